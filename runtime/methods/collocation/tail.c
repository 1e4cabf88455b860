/* Far from the core the solution has all but stopped changing. Cells that streamed through it
 * would only blur it, and their advection would hold IDA's steps down. */
#include "methods/collocation/tail.h"

#include <math.h>

#include "methods/collocation/steering.h"

static const double REACH = 300; /* the widest cell that moves, over the narrowest */

double mmpde_tail_reach(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    const double *widths = system->y + spline->widths;
    const double *speeds = system->yp + spline->shifts;
    if (!mmpde_steering_is_focused(run) || run->scheme.classic || run->scheme.own_tau) {
        return INFINITY;
    }
    const int core = mmpde_system_narrowest(system);
    /* The moving cells also take up the travel of the core, and of the ends. */
    const double travel =
        (fabs(speeds[core] - speeds[0]) + fabs(speeds[core] - speeds[spline->cells])) *
        (run->course.time_left / system->clock.g);
    return fmax(REACH * widths[core], 30 * travel);
}

void mmpde_tail_hold(struct mmpde_collocation *run, bool only_still) {
    struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    const double *widths = system->y + spline->widths;
    const double reach = system->steering.reach = mmpde_tail_reach(run);
    double *rates = system->yp + spline->widths;
    int last_free = -1;
    for (int j = 0; j < spline->cells; j++) {
        const bool still = fabs(rates[j]) < 1e-10 * reach;
        const bool held = widths[j] > reach && (still || !only_still);
        system->mover.holds[j] = held ? 1 / reach : 0;
        rates[j] = held && still ? 0 : rates[j];
        /* Two peaks do not trade cells: what lies between them stays where it is. */
        if (!held && !only_still && last_free >= 0 && last_free < j - 1) {
            const int middle = (last_free + j) / 2;
            system->steering.pinned[middle] = true;
            system->yp[spline->shifts + middle] = system->yp[spline->shifts];
        }
        last_free = held ? last_free : j;
    }
}
