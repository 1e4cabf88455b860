/* What a new mesh should be, from the spatial errors on the old. */
#ifndef MMPDE_METHODS_COLLOCATION_ADAPTIVITY_DEMAND_H
#define MMPDE_METHODS_COLLOCATION_ADAPTIVITY_DEMAND_H

#include "mesh/regrid.h"
#include "methods/collocation/system/system.h"

enum { MMPDE_MOST_FEATURES = 256 };

/* Stretches in which a source or a coefficient varies quickly. Each keeps at least two cells across
 * it, whether it acts yet or not. */
struct mmpde_known_features {
    int count;
    double left[MMPDE_MOST_FEATURES], right[MMPDE_MOST_FEATURES];
};

/* Adds a stretch, unless one much like it is there. */
void mmpde_add_feature(struct mmpde_known_features *features, double left, double right);

/* Fills the shares, [cell], that would meet the tolerance, and returns their sum. `held_width` is
 * the width beyond which cells will be held. */
double mmpde_find_shares(const struct mmpde_system *system,
                         const struct mmpde_known_features *features, bool near_singularity,
                         double held_width, double *shares);
/* Lays that many cells over the system's present mesh, by their shares. A ring that `may_turn` has
 * its seam put where least happens. Returns false where memory ran out. */
bool mmpde_lay_mesh(struct mmpde_regrid *regrid, const struct mmpde_system *system, double *shares,
                    int cells, bool may_turn, struct mmpde_pool *pool);

#endif
