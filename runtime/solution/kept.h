/* A copy of a solution that outlives the step, in room that is used again for the next copy. */
#ifndef MMPDE_SOLUTION_KEPT_H
#define MMPDE_SOLUTION_KEPT_H

#include "core/archive.h"
#include "solution/formula.h"
#include "solution/solution.h"

/* A zeroed one is empty. It points into itself, so it must not be moved. Fields' rates are left
 * out. */
struct mmpde_kept {
    struct mmpde_solution solution;
    struct mmpde_line line;
    struct mmpde_plane plane;
    struct mmpde_buffer numbers;
    int *corners;
};

/* Returns false where memory ran out. */
bool mmpde_kept_copy(struct mmpde_kept *kept, const struct mmpde_model *model,
                     const struct mmpde_solution *solution);
/* Reading fails where the bytes are not a solution of this model. */
void mmpde_kept_archive(struct mmpde_kept *kept, const struct mmpde_model *model,
                        const struct mmpde_archive *archive);
void mmpde_kept_release(struct mmpde_kept *kept);

#endif
