/* Inverts the running sum of the loads, which is piecewise linear in x. */
#include "mesh/deboor.h"

#include <math.h>

static double total_of(int cells, const double *loads) {
    double total = 0;
    for (int j = 0; j < cells; j++) {
        total += loads[j];
    }
    return total;
}

void mmpde_deboor_cut(int cells, const double *x, const double *loads, int parts, double *cuts) {
    const double share = total_of(cells, loads) / parts;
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
    const double mean = total_of(cells, loads) / cells;
    double worst = 0;
    for (int j = 0; j < cells; j++) {
        worst = fmax(worst, fabs(loads[j] / mean - 1));
    }
    return worst;
}
