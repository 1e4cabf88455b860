/* The inverse of 1 - sigma d^2 is a convolution with r^|j|, where sigma = r/(1 - r)^2. It is taken
 * as two running sums of positive terms, which keep their digits over any range of sizes. */
#include "mesh/mover.h"

#include <math.h>

#include "core/simd.h"

bool mmpde_mover_init(struct mmpde_mover *mover, int cells, struct mmpde_pool *pool) {
    mover->cells = cells;
    mover->weights = mmpde_pool_doubles(pool, cells);
    mover->holds = mmpde_pool_doubles(pool, cells);
    mover->monitor = mmpde_pool_doubles(pool, cells + MMPDE_LANES);
    mover->smoothed = mmpde_pool_doubles(pool, cells);
    for (int j = 0; !pool->failed && j < cells; j++) {
        mover->weights[j] = 1;
    }
    return !pool->failed;
}

MMPDE_VECTORISED void mmpde_mover_smooth(struct mmpde_mover *mover, const double *widths) {
    const int n = mover->cells;
    const double *monitor = mover->monitor;
    double *smoothed = mover->smoothed;
    const double sigma = mover->sigma;
    const double r = 2 * sigma / (1 + 2 * sigma + sqrt(1 + 4 * sigma));

    /* What flows in at each end comes from the mesh's mirror images, or from round the ring. */
    double at_right = 0;
    double at_left = 0;
    double across = 1;
    for (int j = 0; j < n; j++) {
        at_right = monitor[j] + r * at_right;
        at_left = monitor[n - 1 - j] + r * at_left;
        across = across > 1e-290 ? across * r : 0;
    }
    double forward = mover->periodic ? at_right / (1 - across)
                                     : (at_left + across * at_right) / (1 - across * across);
    double backward = mover->periodic ? at_left / (1 - across) : at_right + across * forward;

    for (int j = 0; j < n; j++) {
        forward = monitor[j] + r * forward;
        smoothed[j] = forward;
    }
    const double norm = (1 - r) / (1 + r);
    double total = 0;
    for (int j = n - 1; j >= 0; j--) {
        smoothed[j] = norm * (smoothed[j] + r * backward);
        backward = monitor[j] + r * backward;
        total += mover->weights[j] * smoothed[j] * widths[j];
    }
    mover->mean = total / n;
}

MMPDE_VECTORISED void mmpde_mover_rows(const struct mmpde_mover *mover, const double *widths,
                                       const double *rates, double *restrict rows) {
    const double by_density = mover->mmpde == 4 ? mover->lag : 0;
    const double plain = mover->lag - by_density;
    const double unit = 1 / mover->mean;
    for (int j = 0; j < mover->cells; j++) {
        const double density = mover->weights[j] * mover->smoothed[j] * unit;
        const double free = (plain + by_density * density) * rates[j] + (density * widths[j] - 1);
        rows[j] = mover->holds[j] != 0 ? mover->holds[j] * rates[j] : free;
    }
}

struct mmpde_mover_row mmpde_mover_linearise(const struct mmpde_mover *mover, int cell,
                                             double width, double rate) {
    const double density = mover->weights[cell] * mover->smoothed[cell] / mover->mean;
    const double mass = density * width;
    if (mover->holds[cell] != 0) {
        return (struct mmpde_mover_row){.by_rate = mover->holds[cell]};
    }
    if (mover->mmpde == 4) {
        const double by_rate = mover->lag * density;
        return (struct mmpde_mover_row){by_rate, mass, -1, mass + by_rate * rate};
    }
    return (struct mmpde_mover_row){mover->lag, mass, -1, mass};
}

void mmpde_mover_balance(struct mmpde_mover *mover, const double *widths, const double *rates) {
    int peak = 0;
    for (int j = 0; j < mover->cells; j++) {
        peak = mover->smoothed[j] > mover->smoothed[peak] ? j : peak;
    }
    const double mean = mover->smoothed[peak] * widths[peak];
    for (int j = 0; j < mover->cells; j++) {
        const double drag = mover->lag * rates[j] / (mover->mmpde == 4 ? widths[j] : 1);
        const double held = fmax(-0.5, fmin(drag, 0.5));
        const double mass = mover->mmpde == 4 ? 1 / (1 + held) : 1 - held;
        mover->weights[j] = mean * mass / (mover->smoothed[j] * widths[j]);
    }
    mmpde_mover_smooth(mover, widths);
}
