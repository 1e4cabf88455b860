/* Values come from Bonnet's recurrence, and each derivative from the one below it. The rules'
 * points are found by Newton's method from Chebyshev's, and mirrored so that they are symmetric. */
#include "solution/legendre.h"

#include <math.h>

static const double pi = 3.14159265358979323846;

/* n/(n + 1) */
enum { TABLED = 12 };
static const double ratios[TABLED] = {0,      1 / 2., 2 / 3., 3 / 4.,  4 / 5.,   5 / 6.,
                                      6 / 7., 7 / 8., 8 / 9., 9 / 10., 10 / 11., 11 / 12.};

void mmpde_legendre(int terms, int derivative, double z, double *p) {
    double before = 0;
    double value = 1;
    for (int n = 0; n < terms; n++) {
        p[n] = value;
        const double moved = z * value;
        value = moved + (n < TABLED ? ratios[n] : n / (n + 1.0)) * (moved - before);
        before = p[n];
    }
    for (int d = 0; d < derivative; d++) {
        /* P'_n = P'_(n-2) + (2n - 1) P_(n-1) */
        double below = 0;
        for (int n = 0; n < terms; n++) {
            const double own = p[n];
            p[n] = (n >= 2 ? p[n - 2] : 0) + (2 * n - 1) * below;
            below = own;
        }
    }
}

struct jet {
    double value, slope, curvature;
};

/* P_n at |z| < 1, for n >= 1. */
static struct jet jet_of(int n, double z) {
    double before = 1;
    double value = z;
    for (int k = 2; k <= n; k++) {
        const double next = ((2 * k - 1) * z * value - (k - 1) * before) / k;
        before = value;
        value = next;
    }
    const double gap = (1 - z) * (1 + z);
    const double slope = n * (before - z * value) / gap;
    return (struct jet){value, slope, (2 * z * slope - n * (n + 1.0) * value) / gap};
}

/* The zero of P_n, or of its slope, nearest to z. */
static double zero_near(int n, int derivative, double z) {
    for (int iteration = 0; iteration < 50; iteration++) {
        const struct jet jet = jet_of(n, z);
        const double step = derivative ? jet.slope / jet.curvature : jet.value / jet.slope;
        z -= step;
        if (fabs(step) < 1e-12) {
            break;
        }
    }
    return z;
}

void mmpde_gauss_rule(int n, double *z, double *w) {
    for (int i = 0; 2 * i < n; i++) {
        const double zero = 2 * i + 1 == n ? 0 : zero_near(n, 0, cos(pi * (i + 0.75) / (n + 0.5)));
        z[i] = -zero;
        z[n - 1 - i] = zero;
        if (w) {
            const double slope = jet_of(n, zero).slope;
            w[i] = w[n - 1 - i] = 2 / ((1 - zero) * (1 + zero) * slope * slope);
        }
    }
}

void mmpde_lobatto_rule(int n, double *z) {
    z[0] = -1;
    z[n - 1] = 1;
    for (int i = 1; 2 * i < n; i++) {
        const double guess = cos(pi * (i + 0.25) / (n - 0.5));
        const double zero = 2 * i + 1 == n ? 0 : zero_near(n - 1, 1, guess);
        z[i] = -zero;
        z[n - 1 - i] = zero;
    }
}
