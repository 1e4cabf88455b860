/* Cell averages on a mesh, and the parts of a finite-volume step. */
#ifndef MMPDE_METHODS_VOLUMES_GRID_H
#define MMPDE_METHODS_VOLUMES_GRID_H

#include "linear/dual.h"
#include "linear/sums.h"
#include "methods/volumes/law.h"

struct mmpde_averages {
    double t;
    double *x; /* [cells + 1]: the faces; a ring's last is its first, one period on */
    double *u; /* [cells] */
};

/* The right-hand side at one state. */
struct mmpde_stage {
    struct mmpde_faces faces;
    double *sources; /* [cells] */
};

struct mmpde_grid {
    struct mmpde_law law;
    struct mmpde_pool pool;
    int cells;
    long evaluations;
    bool sloped;       /* osher, against godunov */
    double outside[2]; /* the latest states beyond the ends */
    double *speeds;    /* [cells + 1]: of the faces, held through a step */
    double *slopes;    /* [cells + 1]: between the centres on either side of each face */
    double *rises;     /* [cells]: from the centre to the right face, after limiting */
    double *density;   /* [cells]: the monitor */
    double *areas, *face_x, *face_u, *face_curvatures; /* [cells + 1] */
    double *centres, *responses; /* [cells]; the latter is the share of its full rate of relaxing */
    double *loads, *cuts;        /* for the first mesh */
    struct mmpde_dual *smoothed; /* [2][cells + 1] */
    struct mmpde_stage stages[2];
};

/* grid.c. A grid must not move, and its pool is to be released even after a failure. */
bool mmpde_grid_init(struct mmpde_grid *grid, const struct mmpde_task *task, bool sloped,
                     int cells);
/* The measure of [a, b], with the radial weight. */
double mmpde_grid_volume(const struct mmpde_grid *grid, double a, double b);
/* A ring's x, brought into the domain. */
double mmpde_grid_wrap(const struct mmpde_grid *grid, double x);
/* Fills outside, slopes and rises. */
void mmpde_grid_reconstruct(struct mmpde_grid *grid, const struct mmpde_averages *state);
/* These two follow a reconstruction of the same state. */
void mmpde_grid_stage(struct mmpde_grid *grid, const struct mmpde_averages *state,
                      struct mmpde_stage *stage);
/* motion.c. Fills the speeds, given the fastest wave's. */
void mmpde_grid_move(struct mmpde_grid *grid, const struct mmpde_averages *state, double fastest);
/* The averages of the initial data, on a mesh fitted to them. */
bool mmpde_grid_start(struct mmpde_grid *grid, struct mmpde_averages *state);

/* update.c. Sets the faces' speeds, and takes the longest safe step up to *dt, which it returns
 * there. *suggested is how long the next might be. False, with the reason in the notes, where there
 * is none. */
bool mmpde_grid_update(struct mmpde_grid *grid, const struct mmpde_averages *from,
                       struct mmpde_averages *to, double *dt, double *suggested);

#endif
