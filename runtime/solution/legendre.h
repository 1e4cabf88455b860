/* Legendre's polynomials on [-1, 1], and the rules built on their zeros. */
#ifndef MMPDE_SOLUTION_LEGENDRE_H
#define MMPDE_SOLUTION_LEGENDRE_H

/* p[n] = that derivative (0 for the value) of P_n at z, for n < terms. */
void mmpde_legendre(int terms, int derivative, double z, double *p);
/* Gauss's n points, ascending, and their weights, which sum to 2. w may be NULL. */
void mmpde_gauss_rule(int n, double *z, double *w);
/* Lobatto's n >= 2 points, ascending from -1 to 1. */
void mmpde_lobatto_rule(int n, double *z);

#endif
