/* What the free-boundary methods know of their problem, u_t + div(flux) = source: where its
 * support starts, what holds at each end, and how u vanishes at a front. */
#ifndef MMPDE_METHODS_FREE_SPREAD_H
#define MMPDE_METHODS_FREE_SPREAD_H

#include "methods/free/points.h"

enum mmpde_end_kind {
    MMPDE_END_FREE,
    MMPDE_END_MIRROR, /* u_x = 0, and nothing flows */
    MMPDE_END_SEALED, /* nothing flows */
    MMPDE_END_OPEN    /* any other condition */
};

struct mmpde_spread {
    const struct mmpde_task *task;
    const char *method;
    const char *field; /* its name */
    bool plane;
    double ends[2]; /* on a line: of the data's support */
    enum mmpde_end_kind kinds[2];
    /* The pressure u^power has a finite slope at a moving front, whose speed goes as that slope
     * to slope_power. */
    double power, slope_power;

    struct mmpde_pool pool;
    struct mmpde_points probe; /* one point */
    struct mmpde_call data, domain, flux, source, powers, conditions[2];
};

/* Refuses a problem that is outside the class of both methods. The spread must stay where it is. */
bool mmpde_spread_init(struct mmpde_spread *spread, const struct mmpde_task *task,
                       const char *method);
void mmpde_spread_release(struct mmpde_spread *spread);

double mmpde_spread_data(struct mmpde_spread *spread, double x, double y);
/* Of the plane's region at the start; `spread` is the context of a struct mmpde_star. */
double mmpde_spread_radius(void *spread, double angle);
/* Finds the powers at a point of the first boundary, for data of that height and extent, and
 * refuses an equation that has no fronts. mmpde_spread_init has done so on a line. */
bool mmpde_spread_find_powers(struct mmpde_spread *spread, double x, double y, double height,
                              double extent);
/* Refuses data that are not positive at a point within their support. */
bool mmpde_spread_refuse_data(const struct mmpde_spread *spread, double u, double x, double y);
/* Meets the condition at a fixed end, with u_x = (inner - u)/offset. Returns u, or NAN. */
double mmpde_spread_end_value(struct mmpde_spread *spread, enum mmpde_side side, double t,
                              double inner, double offset);
/* On a line. */
double mmpde_spread_flux(struct mmpde_spread *spread, double t, double x, double u, double ux);

/* r^(d - 1) on a line */
double mmpde_spread_area(const struct mmpde_spread *spread, double r);

#endif
