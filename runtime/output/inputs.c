/* Stored inputs are the flag `folded`, the given parameters (a count, then names and values) and
 * the tables (a count, then names and data). A name or data is its size and then its bytes. */
#include "output/inputs.h"

#include "output/hash.h"

#include <limits.h>
#include <string.h>

enum { MOST_ITEMS = 1 << 16 };

static void put_block(struct mmpde_bytes *bytes, const void *data, size_t size) {
    mmpde_bytes_put_int(bytes, (int)size);
    mmpde_bytes_put(bytes, data, size);
}

void mmpde_inputs_put(struct mmpde_bytes *bytes, const struct mmpde_inputs *inputs) {
    mmpde_bytes_put_int(bytes, inputs->folded);
    mmpde_bytes_put_int(bytes, inputs->given_count);
    for (int i = 0; i < inputs->given_count; i++) {
        put_block(bytes, inputs->given[i].name, strlen(inputs->given[i].name) + 1);
        mmpde_bytes_put_double(bytes, inputs->given[i].value);
    }
    mmpde_bytes_put_int(bytes, inputs->table_count);
    for (int i = 0; i < inputs->table_count; i++) {
        put_block(bytes, inputs->tables[i].name, strlen(inputs->tables[i].name) + 1);
        put_block(bytes, inputs->tables[i].data, inputs->tables[i].size);
    }
}

static const unsigned char *get_block(struct mmpde_bytes *bytes, size_t *size) {
    *size = (size_t)mmpde_bytes_get_int(bytes, 0, INT_MAX);
    if (bytes->failed || *size > bytes->size - bytes->cursor) {
        bytes->failed = true;
        *size = 0;
    }
    bytes->cursor += *size;
    return bytes->data + bytes->cursor - *size;
}

static const char *get_name(struct mmpde_bytes *bytes) {
    size_t size = 0;
    const unsigned char *name = get_block(bytes, &size);
    bytes->failed |= !size || name[size - 1];
    return bytes->failed ? "" : (const char *)name;
}

bool mmpde_inputs_get(struct mmpde_bytes *bytes, struct mmpde_inputs *inputs,
                      struct mmpde_pool *pool) {
    inputs->folded = mmpde_bytes_get_int(bytes, 0, 1);
    inputs->given_count = mmpde_bytes_get_int(bytes, 0, MOST_ITEMS);
    struct mmpde_given *given = mmpde_pool_take(pool, inputs->given_count + 1, sizeof *given);
    for (int i = 0; given && i < inputs->given_count; i++) {
        given[i].name = get_name(bytes);
        given[i].value = mmpde_bytes_get_double(bytes);
    }
    inputs->table_count = mmpde_bytes_get_int(bytes, 0, MOST_ITEMS);
    struct mmpde_attachment *tables =
        mmpde_pool_take(pool, inputs->table_count + 1, sizeof *tables);
    for (int i = 0; tables && i < inputs->table_count; i++) {
        tables[i].name = get_name(bytes);
        tables[i].data = get_block(bytes, &tables[i].size);
    }
    inputs->given = given;
    inputs->tables = tables;
    return given && tables && !bytes->failed;
}

/* The file's name and the parameters are left out: they do not make it another problem. */
uint64_t mmpde_inputs_fingerprint(const struct mmpde_inputs *inputs,
                                  const struct mmpde_model *model) {
    uint64_t hash = mmpde_hash_string(0, model->source ? model->source : "");
    for (int i = 0; i < inputs->table_count; i++) {
        hash = mmpde_hash(hash, inputs->tables[i].data, inputs->tables[i].size);
    }
    return hash;
}
