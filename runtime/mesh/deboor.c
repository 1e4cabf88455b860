/* Inverts the running sum of the loads, which is piecewise linear in x. */
#include "mesh/deboor.h"

#include "linear/sums.h"

void mmpde_deboor_cut(int cells, const double *x, const double *loads, int parts, double *cuts) {
    const double share = mmpde_total(loads, cells) / parts;
    double behind = 0;
    int j = 0;
    for (int k = 1; k < parts; k++) {
        while (j < cells - 1 && behind + loads[j] < k * share) {
            behind += loads[j++];
        }
        cuts[k] = x[j] + (x[j + 1] - x[j]) * fmin(1, (k * share - behind) / loads[j]);
    }
    cuts[0] = x[0];
    cuts[parts] = x[cells];
}

double mmpde_deboor_imbalance(int cells, const double *loads) {
    const double mean = mmpde_total(loads, cells) / cells;
    double worst = 0;
    for (int j = 0; j < cells; j++) {
        worst = fmax(worst, fabs(loads[j] / mean - 1));
    }
    return worst;
}
