/* What the free-boundary methods know of their problem, u_t + div(flux) = source: where its
 * support starts, what holds at each end, and how u vanishes at a front. */
#ifndef MMPDE_METHODS_FREE_DIFFUSION_H
#define MMPDE_METHODS_FREE_DIFFUSION_H

#include "methods/free/points.h"

#include <math.h>

enum mmpde_end_kind {
    MMPDE_END_FREE,
    MMPDE_END_MIRROR, /* u_x = 0, and nothing flows */
    MMPDE_END_SEALED, /* nothing flows */
    MMPDE_END_OPEN    /* any other condition */
};

struct mmpde_diffusion {
    const struct mmpde_task *task;
    const char *method;
    const char *field; /* its name */
    bool plane;
    double ends[2]; /* on a line: of the data's support */
    enum mmpde_end_kind kinds[2];
    /* The pressure u^power has a finite slope at a moving front, whose speed goes as that slope
     * to slope_power. */
    double power, slope_power;

    struct mmpde_points probe; /* one point */
    struct mmpde_call data, domain, flux, source, powers, conditions[2];
};

/* Refuses a problem that is outside the class of both methods. It must stay where it is. */
bool mmpde_diffusion_init(struct mmpde_diffusion *problem, const struct mmpde_task *task,
                          const char *method, struct mmpde_pool *pool);

double mmpde_diffusion_data(struct mmpde_diffusion *problem, double x, double y);
/* Of the plane's region at the start; `problem` is the context of a struct mmpde_star. */
double mmpde_diffusion_radius(void *problem, double angle);
/* Finds the powers at a point of the first boundary, for data of that height and extent, and
 * refuses an equation that has no fronts. mmpde_diffusion_init has done so on a line. */
bool mmpde_diffusion_find_powers(struct mmpde_diffusion *problem, double x, double y, double height,
                                 double extent);
/* Refuses data that are not positive at a point within their support. */
bool mmpde_diffusion_refuse_data(const struct mmpde_diffusion *problem, double u, double x,
                                 double y);
/* Meets the condition at a fixed end, with u_x = (inner - u)/offset. Returns u, or NAN. */
double mmpde_diffusion_end_value(struct mmpde_diffusion *problem, enum mmpde_side side, double t,
                                 double inner, double offset);
/* On a line. */
double mmpde_diffusion_flux(struct mmpde_diffusion *problem, double t, double x, double u,
                            double ux);

/* A point, in words for a message. */
struct mmpde_place_name {
    char text[MMPDE_NOTE_LENGTH / 4];
};
struct mmpde_place_name mmpde_name_place(const struct mmpde_model *model, double x, double y);

/* r^(d - 1) */
static inline double mmpde_radial_weight(double d, double r) {
    if (d == 1 || d == 2) {
        return d == 1 ? 1 : r;
    }
    return d == 3 ? r * r : pow(r, d - 1);
}

#endif
