/* De Boor's step towards a mesh on which each cell holds the same share of a monitor. */
#ifndef MMPDE_MESH_DEBOOR_H
#define MMPDE_MESH_DEBOOR_H

/* Spreads loads[j] evenly over cell j of x[0 .. cells], and cuts the whole into `parts` equal
 * shares, at cuts[0 .. parts]. The loads are not negative, and not all zero. */
void mmpde_deboor_cut(int cells, const double *x, const double *loads, int parts, double *cuts);

/* The largest relative departure of a load from the mean. */
double mmpde_deboor_imbalance(int cells, const double *loads);

#endif
