/* Models that earlier releases emitted, brought up to the present version of mmpde/model.h. */
#ifndef MMPDE_CORE_UPGRADE_H
#define MMPDE_CORE_UPGRADE_H

#include "core/pool.h"
#include "mmpde/model.h"

/* The model itself where it is of the present version, and else a completed copy in the pool.
 * Returns NULL where memory ran out. */
const struct mmpde_model *mmpde_upgrade(const struct mmpde_model *model, struct mmpde_pool *pool);

struct mmpde_end_facts {
    bool mirror, sealed; /* see enum mmpde_end_fact */
};

/* What holds at an end of an upgraded model, for these constants. */
struct mmpde_end_facts mmpde_end_facts(const struct mmpde_model *model, const double *constants,
                                       enum mmpde_side side);

#endif
