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

enum { MMPDE_LANES = 4 };

/* Four doubles that are worked on at once, at any alignment. */
typedef double mmpde_lanes __attribute__((vector_size(32), aligned(8)));
typedef long long mmpde_lane_bits __attribute__((vector_size(32)));

#define MMPDE_LANES_AT(place) (*(mmpde_lanes *)(place))
#define MMPDE_LANES_ABS(lanes) ((mmpde_lanes)((mmpde_lane_bits)(lanes)&0x7fffffffffffffffLL))

static inline int mmpde_whole_lanes(int count) {
    return (count + MMPDE_LANES - 1) / MMPDE_LANES * MMPDE_LANES;
}

/* Unlike fmax and fmin, these are single instructions and do not stop a loop being vectorised. */
static inline double mmpde_larger(double a, double b) {
    return a > b ? a : b;
}

static inline double mmpde_smaller(double a, double b) {
    return a < b ? a : b;
}

#endif
