/* What the free-boundary methods know of their problem, u_t + div(flux) = source: where its
 * support starts, what holds at each end, and how u vanishes at a front. */
#ifndef MMPDE_METHODS_FREE_LAW_H
#define MMPDE_METHODS_FREE_LAW_H

#include "methods/free/points.h"

enum mmpde_end_kind {
    MMPDE_END_FREE,
    MMPDE_END_MIRROR, /* u_x = 0, and nothing flows */
    MMPDE_END_SEALED, /* nothing flows */
    MMPDE_END_OPEN    /* any other condition */
};

struct mmpde_law {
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

/* Refuses a problem that is outside the class of both methods. The law must stay where it is. */
bool mmpde_law_init(struct mmpde_law *law, const struct mmpde_task *task, const char *method);
void mmpde_law_release(struct mmpde_law *law);

double mmpde_law_data(struct mmpde_law *law, double x, double y);
/* Of the plane's region at the start; `law` is the context of a struct mmpde_star. */
double mmpde_law_radius(void *law, double angle);
/* Finds the powers at a point of the first boundary, for data of that height and extent, and
 * refuses an equation that has no fronts. mmpde_law_init has done so on a line. */
bool mmpde_law_find_powers(struct mmpde_law *law, double x, double y, double height, double extent);
/* Refuses data that are not positive at a point within their support. */
bool mmpde_law_refuse_data(const struct mmpde_law *law, double u, double x, double y);
/* Meets the condition at a fixed end, with u_x = (inner - u)/offset. Returns u, or NAN. */
double mmpde_law_end_value(struct mmpde_law *law, enum mmpde_side side, double t, double inner,
                           double offset);
/* On a line. */
double mmpde_law_flux(struct mmpde_law *law, double t, double x, double u, double ux);

/* r^(d - 1) on a line */
double mmpde_law_area(const struct mmpde_law *law, double r);

#endif
