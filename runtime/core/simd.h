/* Marks a function to be compiled for several instruction sets, of which the loader picks one,
 * so that a binary is both fast and portable. */
#ifndef MMPDE_CORE_SIMD_H
#define MMPDE_CORE_SIMD_H

#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) &&                             \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define MMPDE_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define MMPDE_VECTORISED
#endif

/* For the body of such a function: it must be inlined to be compiled for each instruction set. */
#define MMPDE_INLINE static inline __attribute__((always_inline))

#endif
