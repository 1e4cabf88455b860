/* The inverse of 1 - sigma d^2 is a convolution with r^|j|, where sigma = r/(1 - r)^2. It is taken
 * as two running sums of positive terms, which keep their digits over any range of sizes. */
#include "mesh/smoothing.h"

#include "core/simd.h"

#include <math.h>

MMPDE_VECTORISED void mmpde_smooth_implicitly(double sigma, bool periodic, int n,
                                              const double *monitor, double *smoothed) {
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
    double forward =
        periodic ? at_right / (1 - across) : (at_left + across * at_right) / (1 - across * across);
    double backward = periodic ? at_left / (1 - across) : at_right + across * forward;

    for (int j = 0; j < n; j++) {
        forward = monitor[j] + r * forward;
        smoothed[j] = forward;
    }
    const double norm = (1 - r) / (1 + r);
    for (int j = n - 1; j >= 0; j--) {
        smoothed[j] = norm * (smoothed[j] + r * backward);
        backward = monitor[j] + r * backward;
    }
}

void mmpde_smooth_monitor(struct mmpde_tape *tape, struct mmpde_smoothing smoothing, int count,
                          struct mmpde_dual *values, struct mmpde_dual *work) {
    if (smoothing.reach == 0) {
        return;
    }
    const int reach = smoothing.reach < count ? smoothing.reach : count - 1;
    const double decay = smoothing.gamma / (1 + smoothing.gamma);
    for (int i = 0; i < count; i++) {
        work[i] = dual_mul(tape, values[i], values[i]);
    }
    for (int i = 0; i < count; i++) {
        struct mmpde_dual sum = work[i];
        double total = 1;
        double weight = 1;
        for (int distance = 1; distance <= reach; distance++) {
            weight *= decay;
            for (int j = i - distance; j <= i + distance; j += 2 * distance) {
                const int wrapped = j < 0 ? j + count : j - (j >= count ? count : 0);
                if (smoothing.periodic || wrapped == j) {
                    sum = dual_blend(tape, 1, sum, weight, work[wrapped]);
                    total += weight;
                }
            }
        }
        values[i] = dual_sqrt(tape, dual_scale(tape, 1 / total, sum));
    }
}
