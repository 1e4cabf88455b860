/* The rules of collocation's error control, as pure functions: what is allowed, what an error is
 * measured against, how it is estimated, and how many cells it calls for. */
#ifndef MMPDE_METHODS_COLLOCATION_ADAPTIVITY_ACCURACY_H
#define MMPDE_METHODS_COLLOCATION_ADAPTIVITY_ACCURACY_H

#include <stdbool.h>

/* Relative errors. */
struct mmpde_tolerances {
    double space, step;
    double loosest_step; /* deep in a singularity */
    double decay; /* from one Legendre coefficient to the next, in a cell that just meets `space` */
};

/* `sensitivity` is the factor by which the singular time errs more than the fields do. */
struct mmpde_tolerances mmpde_choose_tolerances(double tol, double sensitivity, int terms);

/* What is remembered of how large an unknown has been. */
struct mmpde_magnitude {
    double now;      /* its largest size, let fall only slowly as it passes through zero */
    double peak;     /* the most that `now` has been */
    double base;     /* follows `now` from below, and stops rising once a singularity is forecast */
    double expected; /* the size that it is about to have, where it starts from zero */
    double variation; /* the most that (max - min)/now has been */
    double depth;     /* the fraction of its peak down to which it is followed as it decays */
};

/* The magnitude after a step that leaves the unknown with that largest size and that range. */
struct mmpde_magnitude mmpde_follow_magnitude(struct mmpde_magnitude magnitude, double largest,
                                              double range, bool near_singularity);
/* The magnitude once a look ahead has shown that the unknown will change by so much. */
struct mmpde_magnitude mmpde_expect_change(struct mmpde_magnitude magnitude, double change);
/* Before any data. A `driven` unknown is coupled to others, or to data in t. */
struct mmpde_magnitude mmpde_first_magnitude(bool driven);

/* The least size against which a field's errors count. `bulk` is the size that it reaches over a
 * good part of the domain. */
double mmpde_size_floor(const struct mmpde_magnitude *magnitude, double bulk, bool degenerate);
/* The largest size against which errors in its shape count. */
double mmpde_shape_ceiling(const struct mmpde_magnitude *magnitude, double floor);
/* Whether, near a singularity, it is a derivative of the field that diverges and not the field. */
bool mmpde_stays_bounded(const struct mmpde_magnitude *magnitude);

/* The variation of a feature, over the bend of one of the cells that resolve it. A cell's bend is
 * its departure from a straight line. */
double mmpde_size_over_bend(const struct mmpde_tolerances *tolerances, double step_tol);

/* The factor from the tail of a cell's series, over its size, to its error over what is allowed. */
double mmpde_error_factor(const struct mmpde_tolerances *tolerances, double step_tol);
/* The error over what is allowed, of a cell in which a field is near an unstable value. The cell is
 * `width` of the instability's lengths wide, and `harm` is its variation over the least that could
 * grow to matter. */
double mmpde_unstable_error(double width, double harm, int terms);

/* What will happen to a cell, which sets how much room a new mesh leaves for its error to grow. */
enum mmpde_cell_role { MMPDE_CELL_ORDINARY, MMPDE_CELL_IN_CORE, MMPDE_CELL_HELD };

/* The number of new cells that a cell should become, from its error and its worse neighbour's. */
double mmpde_cell_share(double error, double beside, enum mmpde_cell_role role, int terms);
/* Whether a mesh has so many more cells than it needs that a new one is worth its cost. */
bool mmpde_mesh_is_wasteful(int cells, double needed);

#endif
