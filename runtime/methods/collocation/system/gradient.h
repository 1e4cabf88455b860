/* The chain rule from a kernel's partial derivatives to one cell's unknowns.
 *
 * A gradient is a row of `length` numbers: with respect to each field's coefficients, then to
 * their rates, then to log h, to the left node's position, to each scalar and to each reduction.
 * Rates of the mesh and of scalars are already folded in, as cj times their unknown. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_GRADIENT_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_GRADIENT_H

#include "methods/collocation/system/system.h"

struct mmpde_chain {
    const struct mmpde_system *system;
    int rates, width, position, scalars, reductions, length; /* where each part begins */
    double cj;
    int cell;
    double *fluxes; /* [Lobatto point][flux]: their gradients in this cell */
};

void mmpde_chain_init(struct mmpde_chain *chain, struct mmpde_system *system);
/* Moves to a cell. The partials of the fluxes must have been evaluated. */
void mmpde_chain_enter(struct mmpde_chain *chain, int cell);
/* Adds `weight` times the gradient of an input at a site's point. A uniform input needs no site. */
void mmpde_chain_add_input(const struct mmpde_chain *chain, const struct mmpde_site *site,
                           int point, const struct mmpde_input *input, double weight,
                           double *gradient);
/* Adds weights[o] times the gradient of each output o to gradients[o]; with no weights, 1. */
void mmpde_chain_add_call(const struct mmpde_chain *chain, const struct mmpde_site *site, int point,
                          const struct mmpde_call *call, const double *weights, double *gradients);

#endif
