/* What a model was compiled from, beside its text. A run's folder keeps all of it, so that the
 * same model can be compiled again to resume the run. */
#ifndef MMPDE_OUTPUT_INPUTS_H
#define MMPDE_OUTPUT_INPUTS_H

#include "core/bytes.h"
#include "core/pool.h"
#include "mmpde/model.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct mmpde_given {
    const char *name;
    double value;
};

struct mmpde_attachment {
    const char *name; /* of its copy in a run's folder */
    const unsigned char *data;
    size_t size;
};

struct mmpde_inputs {
    bool folded; /* all parameters were built into the kernels */
    int given_count;
    const struct mmpde_given *given; /* the parameters that the user set, each once */
    int table_count;
    const struct mmpde_attachment *tables;
};

void mmpde_inputs_put(struct mmpde_bytes *bytes, const struct mmpde_inputs *inputs);
/* Names and data point into `bytes`, and the lists into `pool`. */
bool mmpde_inputs_get(struct mmpde_bytes *bytes, struct mmpde_inputs *inputs,
                      struct mmpde_pool *pool);

/* A checksum of the problem's text and tables. */
uint64_t mmpde_inputs_fingerprint(const struct mmpde_inputs *inputs,
                                  const struct mmpde_model *model);

#endif
