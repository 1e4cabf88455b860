/* The fingerprint leaves out the file's name and the parameters, which do not make it another
 * problem. */
#include "output/inputs.h"

#include "output/hash.h"

uint64_t mmpde_inputs_fingerprint(const struct mmpde_inputs *inputs,
                                  const struct mmpde_model *model) {
    uint64_t hash = mmpde_hash_string(0, model->source ? model->source : "");
    for (int i = 0; i < inputs->table_count; i++) {
        hash = mmpde_hash(hash, inputs->tables[i].data, inputs->tables[i].size);
    }
    return hash;
}
