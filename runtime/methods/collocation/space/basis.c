/* Nodal shapes are Hermite's. Bubbles are Legendre polynomials integrated m times, which vanish
 * with m - 1 derivatives at both nodes. All are held as Legendre series. */
#include "methods/collocation/space/basis.h"

#include <math.h>
#include <string.h>

#include "solution/legendre.h"

/* Over half of a cell, which is enough: a bubble is even or odd. */
enum { HEIGHT_SAMPLES = 16 };

/* theta^d/d! (1 - theta)^m times the first m - d terms of the series of (1 - theta)^-m. */
static double hermite(int m, int d, double theta) {
    double sum = 0;
    double term = 1;
    for (int i = 0; i < m - d; i++) {
        sum += term;
        term *= theta * (m + i) / (i + 1);
    }
    for (int i = 0; i < m; i++) {
        sum *= (1 - theta) * (i < d ? theta / (i + 1) : 1);
    }
    return sum;
}

static void add_nodal_shapes(struct mmpde_basis *basis) {
    const int m = basis->nodal;
    double z[MMPDE_MAX_TERMS];
    double w[MMPDE_MAX_TERMS];
    mmpde_gauss_rule(2 * m, z, w);
    for (int q = 0; q < 2 * m; q++) {
        double p[MMPDE_MAX_TERMS];
        mmpde_legendre(2 * m, 0, z[q], p);
        for (int d = 0; d < m; d++) {
            const double value = hermite(m, d, (1 + z[q]) / 2);
            basis->heights[d] = fmax(basis->heights[d], value);
            for (int n = 0; n < 2 * m; n++) {
                const double part = (n + 0.5) * w[q] * p[n] * value;
                basis->series[n][d] += part;
                basis->series[n][m + d] += (n + d) % 2 ? -part : part;
            }
        }
    }
    for (int n = 0; n < 2 * m; n++) {
        basis->series[n][0] = n == 0;
    }
}

static double height(const double *series, int terms) {
    double largest = 0;
    for (int i = 0; i < HEIGHT_SAMPLES; i++) {
        double p[MMPDE_MAX_TERMS];
        mmpde_legendre(terms, 0, (double)i / HEIGHT_SAMPLES, p);
        double value = 0;
        for (int n = 0; n < terms; n++) {
            value += series[n] * p[n];
        }
        largest = fmax(largest, fabs(value));
    }
    return largest;
}

static void add_bubble(struct mmpde_basis *basis, int shape) {
    double series[MMPDE_MAX_TERMS] = {0};
    series[shape - basis->nodal] = 1;
    for (int times = 0; times < basis->nodal; times++) {
        /* The integral of P_n is (P_n+1 - P_n-1)/(2n + 1). */
        double integral[MMPDE_MAX_TERMS] = {0};
        for (int n = 1; n < shape; n++) {
            integral[n + 1] += series[n] / (2 * n + 1);
            integral[n - 1] -= series[n] / (2 * n + 1);
        }
        memcpy(series, integral, sizeof series);
    }
    const double size = height(series, shape + 1);
    for (int n = 0; n <= shape; n++) {
        basis->series[n][shape] = series[n] / size;
    }
}

/* Sets column `shape` of a matrix to the coefficients of a series. */
static void set_column(const struct mmpde_basis *basis, const double *series, int shape,
                       double matrix[MMPDE_MAX_TERMS][MMPDE_MAX_TERMS]) {
    const int m = basis->nodal;
    double c[MMPDE_MAX_TERMS] = {0};
    for (int b = 0; b < 2 * m; b++) {
        double p[MMPDE_MAX_TERMS];
        mmpde_legendre(basis->terms, b % m, b < m ? -1 : 1, p);
        for (int n = 0; n < basis->terms; n++) {
            c[b] += (1 << b % m) * p[n] * series[n];
        }
    }
    c[m] -= c[0];
    mmpde_basis_fit_bubbles(basis, series, c);
    for (int b = 0; b < basis->terms; b++) {
        matrix[b][shape] = c[b];
    }
}

/* Fills a shape's columns of `shift` and `stretch`. */
static void add_motion(struct mmpde_basis *basis, int shape) {
    double slope[MMPDE_MAX_TERMS] = {0};
    double moment[MMPDE_MAX_TERMS] = {0};
    double sums[2] = {0, 0};
    for (int n = basis->terms - 2; n >= 0; n--) {
        /* theta = (1 + z)/2, and z P_n = ((n + 1) P_n+1 + n P_n-1)/(2n + 1). */
        sums[n % 2] += basis->series[n + 1][shape];
        slope[n] = 2 * (2 * n + 1) * sums[n % 2];
        moment[n] += slope[n] / 2;
        moment[n + 1] += (n + 1) * sums[n % 2];
        moment[n > 0 ? n - 1 : 0] += n * sums[n % 2];
    }
    set_column(basis, slope, shape, basis->shift);
    set_column(basis, moment, shape, basis->stretch);
}

void mmpde_basis_init(struct mmpde_basis *basis, int points, int nodal) {
    *basis = (struct mmpde_basis){.nodal = nodal, .terms = points + nodal};
    add_nodal_shapes(basis);
    for (int shape = 2 * nodal; shape < basis->terms; shape++) {
        add_bubble(basis, shape);
    }
    for (int shape = 0; shape < basis->terms; shape++) {
        add_motion(basis, shape);
    }
}

void mmpde_basis_fit_bubbles(const struct mmpde_basis *basis, const double *series, double *c) {
    /* Bubble n starts at degree n. */
    for (int shape = 2 * basis->nodal; shape < basis->terms; shape++) {
        const int n = shape - 2 * basis->nodal;
        double rest = series[n];
        for (int b = 0; b < shape; b++) {
            rest -= basis->series[n][b] * c[b];
        }
        c[shape] = rest / basis->series[n][shape];
    }
}

void mmpde_stencil_fill(struct mmpde_stencil *stencil, const struct mmpde_basis *bases,
                        int highest) {
    for (int kind = 0; kind < MMPDE_BASES; kind++) {
        const struct mmpde_basis *basis = &bases[kind];
        for (int q = 0; basis->terms > 0 && q < stencil->points; q++) {
            for (int d = 0; d <= highest; d++) {
                double p[MMPDE_MAX_TERMS];
                mmpde_legendre(basis->terms, d, 2 * stencil->theta[q] - 1, p);
                double *shapes = stencil->shapes[kind][d][q];
                memset(shapes, 0, MMPDE_MAX_TERMS * sizeof *shapes);
                for (int n = d; n < basis->terms; n++) {
                    for (int b = 0; b < MMPDE_MAX_TERMS; b++) {
                        shapes[b] += (1 << d) * p[n] * basis->series[n][b];
                    }
                }
            }
        }
    }
}
