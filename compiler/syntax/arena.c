/* The arena hands out pieces of large blocks from a pool. Maps are open hash tables. */
#include "syntax/arena.h"

#include <stdio.h>
#include <string.h>

enum { BLOCK_SIZE = 1 << 16, BUDGET = 1 << 28, ALIGNMENT = 16 };

_Noreturn void mmpde_arena_escape(struct mmpde_arena *arena, enum mmpde_escape reason) {
    arena->reason = reason;
    longjmp(arena->escape, 1);
}

void mmpde_arena_spend(struct mmpde_arena *arena, size_t bytes) {
    arena->spent += bytes;
    if (arena->spent > BUDGET) {
        mmpde_arena_escape(arena, MMPDE_ESCAPE_SIZE);
    }
}

static char *take_block(struct mmpde_arena *arena, size_t size) {
    char *block = mmpde_pool_take(&arena->pool, 1, size);
    if (!block) {
        mmpde_arena_escape(arena, MMPDE_ESCAPE_MEMORY);
    }
    return block;
}

void *mmpde_arena_take(struct mmpde_arena *arena, int count, size_t size) {
    size_t bytes = ((size_t)(count > 0 ? count : 1) * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    mmpde_arena_spend(arena, bytes);
    if (bytes > BLOCK_SIZE / 4) {
        return take_block(arena, bytes);
    }
    if (bytes > arena->left) {
        arena->next = take_block(arena, BLOCK_SIZE);
        arena->left = BLOCK_SIZE;
    }
    char *piece = arena->next;
    arena->next += bytes;
    arena->left -= bytes;
    return piece;
}

void *mmpde_arena_grow(struct mmpde_arena *arena, void *items, int count, int *capacity,
                       size_t size) {
    if (items && count < *capacity) {
        return items;
    }
    void *larger = mmpde_arena_take(arena, 2 * count + 4, size);
    *capacity = 2 * count + 4;
    return items ? memcpy(larger, items, (size_t)count * size) : larger;
}

struct mmpde_map_entry {
    uint64_t key;
    const char *name;
    const void *value;
};

uint64_t mmpde_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 32U);
}

static uint64_t hash_name(const char *name) {
    uint64_t hash = 1;
    for (; *name; name++) {
        hash = mmpde_mix(hash, (unsigned char)*name);
    }
    return hash;
}

static struct mmpde_map_entry *find(const struct mmpde_map *map, uint64_t key, const char *name) {
    uint64_t mask = (uint64_t)map->capacity - 1;
    for (uint64_t slot = mmpde_mix(0, mmpde_mix(0, key));; slot++) {
        struct mmpde_map_entry *entry = &map->entries[slot & mask];
        if (!entry->value || (entry->key == key && (!name || strcmp(entry->name, name) == 0))) {
            return entry;
        }
    }
}

static void put(struct mmpde_arena *arena, struct mmpde_map *map, struct mmpde_map_entry entry) {
    if (2 * map->count >= map->capacity) {
        struct mmpde_map old = *map;
        int capacity = old.capacity ? 4 * old.capacity : 16;
        map->entries = MMPDE_NEW(arena, struct mmpde_map_entry, capacity);
        map->capacity = capacity;
        for (int i = 0; i < old.capacity; i++) {
            if (old.entries[i].value) {
                *find(map, old.entries[i].key, old.entries[i].name) = old.entries[i];
            }
        }
    }
    struct mmpde_map_entry *slot = find(map, entry.key, entry.name);
    map->count += !slot->value;
    *slot = entry;
}

void *mmpde_map_get(const struct mmpde_map *map, uint64_t key) {
    return map->count ? (void *)find(map, key, NULL)->value : NULL;
}

void mmpde_map_put(struct mmpde_arena *arena, struct mmpde_map *map, uint64_t key,
                   const void *value) {
    put(arena, map, (struct mmpde_map_entry){key, NULL, value});
}

void *mmpde_map_get_name(const struct mmpde_map *map, const char *name) {
    return map->count ? (void *)find(map, hash_name(name), name)->value : NULL;
}

void mmpde_map_put_name(struct mmpde_arena *arena, struct mmpde_map *map, const char *name,
                        const void *value) {
    put(arena, map, (struct mmpde_map_entry){hash_name(name), name, value});
}

static void reserve(struct mmpde_builder *text, int extra) {
    if (text->size + extra >= text->capacity) {
        int capacity = 2 * text->size + extra + 48;
        char *larger = MMPDE_NEW(text->arena, char, capacity);
        text->data = text->data ? memcpy(larger, text->data, (size_t)text->size) : larger;
        text->capacity = capacity;
    }
}

void mmpde_builder_put(struct mmpde_builder *text, const char *bytes, int size) {
    reserve(text, size);
    memcpy(text->data + text->size, bytes, (size_t)size);
    text->size += size;
    text->data[text->size] = '\0';
}

__attribute__((format(printf, 2, 0))) static void add_list(struct mmpde_builder *text,
                                                           const char *format, va_list arguments) {
    reserve(text, 0);
    va_list first;
    va_copy(first, arguments);
    int room = text->capacity - text->size;
    int size = vsnprintf(text->data + text->size, (size_t)room, format, first);
    va_end(first);
    if (size >= room) {
        reserve(text, size);
        size = vsnprintf(text->data + text->size, (size_t)size + 1, format, arguments);
    }
    text->size += size > 0 ? size : 0;
}

void mmpde_builder_add(struct mmpde_builder *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_list(text, format, arguments);
    va_end(arguments);
}

const char *mmpde_builder_string(const struct mmpde_builder *text) {
    return text->data ? text->data : "";
}

const char *mmpde_format_list(struct mmpde_arena *arena, const char *format, va_list arguments) {
    struct mmpde_builder text = {.arena = arena};
    add_list(&text, format, arguments);
    return mmpde_builder_string(&text);
}

const char *mmpde_format(struct mmpde_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = mmpde_format_list(arena, format, arguments);
    va_end(arguments);
    return text;
}

char *mmpde_copy(struct mmpde_arena *arena, const char *bytes, int size) {
    return memcpy(MMPDE_NEW(arena, char, size + 1), bytes, (size_t)size);
}
