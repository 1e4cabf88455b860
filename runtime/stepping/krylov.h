/* Newton-Krylov solves for a DAE whose Jacobian is dense, but is known roughly. */
#ifndef MMPDE_STEPPING_KRYLOV_H
#define MMPDE_STEPPING_KRYLOV_H

#include "core/pool.h"
#include "stepping/dae.h"

/* size[i] is the change in y[i] over which the residual is no longer nearly linear. */
typedef void mmpde_sizes(void *context, const double *y, double *size);

/* Makes `exact` a DAE with the residual and the weights of `rough`, none of which may be 0. It
 * solves by GMRES, with the factors of `rough` as the preconditioner. Returns false where memory
 * ran out. */
bool mmpde_krylov_wrap(struct mmpde_dae *exact, const struct mmpde_dae *rough, mmpde_sizes *sizes,
                       struct mmpde_pool *pool);

#endif
