/* The compiler's memory, and the lists, maps and texts that live in it. Nothing is freed until the
 * program is. A request never fails: past a limit it jumps to `escape`, so that the budget of
 * memory also bounds the time that any input can take. */
#ifndef MMPDE_SYNTAX_ARENA_H
#define MMPDE_SYNTAX_ARENA_H

#include "core/pool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

enum mmpde_escape { MMPDE_ESCAPE_NONE, MMPDE_ESCAPE_MEMORY, MMPDE_ESCAPE_SIZE, MMPDE_ESCAPE_DEPTH };

struct mmpde_arena {
    struct mmpde_pool pool;
    char *next;
    size_t left, spent;
    enum mmpde_escape reason;
    jmp_buf escape;
};

_Noreturn void mmpde_arena_escape(struct mmpde_arena *arena, enum mmpde_escape reason);
/* Charges work that takes no memory, as if it took `bytes`. */
void mmpde_arena_spend(struct mmpde_arena *arena, size_t bytes);
/* Zeroed room for `count` items. */
void *mmpde_arena_take(struct mmpde_arena *arena, int count, size_t size)
    __attribute__((returns_nonnull));
/* `items`, or a copy of them, with room for one more. */
void *mmpde_arena_grow(struct mmpde_arena *arena, void *items, int count, int *capacity,
                       size_t size) __attribute__((returns_nonnull));

#define MMPDE_NEW(arena, type, count) ((type *)mmpde_arena_take(arena, count, sizeof(type)))
#define MMPDE_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* The members of a list. The item to append must not itself append to the same list. */
#define MMPDE_LIST(type)                                                                           \
    type *items;                                                                                   \
    int count, capacity
#define MMPDE_APPEND(arena, list, ...)                                                             \
    ((list).items = mmpde_arena_grow(arena, (list).items, (list).count, &(list).capacity,          \
                                     sizeof(__typeof__(*(list).items))),                           \
     (list).items[(list).count] = (__VA_ARGS__), (list).count++)

struct mmpde_strings {
    MMPDE_LIST(const char *);
};

/* From numbers or from strings, not both, to pointers. A zeroed map is empty. */
struct mmpde_map {
    struct mmpde_map_entry *entries;
    int count, capacity;
};

void *mmpde_map_get(const struct mmpde_map *map, uint64_t key);
void mmpde_map_put(struct mmpde_arena *arena, struct mmpde_map *map, uint64_t key,
                   const void *value);
void *mmpde_map_get_name(const struct mmpde_map *map, const char *name);
void mmpde_map_put_name(struct mmpde_arena *arena, struct mmpde_map *map, const char *name,
                        const void *value);
uint64_t mmpde_mix(uint64_t hash, uint64_t word);

/* A growing string. Start it as {.arena = arena}. */
struct mmpde_builder {
    struct mmpde_arena *arena;
    char *data;
    int size, capacity;
};

void mmpde_builder_put(struct mmpde_builder *text, const char *bytes, int size);
void mmpde_builder_add(struct mmpde_builder *text, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
const char *mmpde_builder_string(const struct mmpde_builder *text);

const char *mmpde_format(struct mmpde_arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
const char *mmpde_format_list(struct mmpde_arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
char *mmpde_copy(struct mmpde_arena *arena, const char *bytes, int size);

#endif
