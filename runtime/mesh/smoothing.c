/* The inverse of 1 - sigma d^2 is a convolution with r^|j|, where sigma = r/(1 - r)^2. It is taken
 * as two running sums of positive terms, which keep their digits over any range of sizes. */
#include "mesh/smoothing.h"

#include "core/simd.h"
#include "linear/sums.h"
#include "mesh/relaxation.h"

static const double PAPERS_GAMMA = 2;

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
        across = across > MMPDE_TINY ? across * r : 0;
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

struct mmpde_smoothing mmpde_smoothing_for(const struct mmpde_settings *settings, int reach,
                                           bool periodic) {
    return (struct mmpde_smoothing){settings->smoothing < 0 ? reach : settings->smoothing,
                                    mmpde_setting_or(settings->gamma, PAPERS_GAMMA), periodic};
}

void mmpde_smooth_monitor(struct mmpde_tape *tape, struct mmpde_smoothing smoothing, int count,
                          struct mmpde_dual *values, struct mmpde_dual *squares) {
    if (smoothing.reach == 0) {
        return;
    }
    const int reach = smoothing.reach < count ? smoothing.reach : count - 1;
    const double decay = smoothing.gamma / (1 + smoothing.gamma);
    for (int i = 0; i < count; i++) {
        squares[i] = dual_mul(tape, values[i], values[i]);
    }
    for (int i = 0; i < count; i++) {
        struct mmpde_dual sum = squares[i];
        double total = 1;
        double weight = 1;
        for (int distance = 1; distance <= reach; distance++) {
            weight *= decay;
            for (int j = i - distance; j <= i + distance; j += 2 * distance) {
                const int wrapped = j < 0 ? j + count : j - (j >= count ? count : 0);
                if (smoothing.periodic || wrapped == j) {
                    sum = dual_blend(tape, 1, sum, weight, squares[wrapped]);
                    total += weight;
                }
            }
        }
        values[i] = dual_sqrt(tape, dual_scale(tape, 1 / total, sum));
    }
}
