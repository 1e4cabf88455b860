/* Models that earlier releases emitted, brought up to the present version of mmpde/model.h. */
#ifndef MMPDE_CORE_UPGRADE_H
#define MMPDE_CORE_UPGRADE_H

#include "core/pool.h"
#include "mmpde/model.h"

/* The model itself where it is of the present version, and else a completed copy in the pool.
 * Returns NULL where memory ran out. */
const struct mmpde_model *mmpde_upgrade(const struct mmpde_model *model, struct mmpde_pool *pool);

#endif
