/* A problem read as u_t + div f(u, x, t) = S(u, x, t), and what happens at a face. */
#ifndef MMPDE_METHODS_VOLUMES_LAW_H
#define MMPDE_METHODS_VOLUMES_LAW_H

#include "mesh/data_grid.h"
#include "methods/method.h"

struct mmpde_law {
    const struct mmpde_task *task;
    struct mmpde_data_grid data_grid;
    struct mmpde_uniforms uniforms; /* set its t before any of the calls below */
    bool periodic;
    bool has_value[2]; /* a condition gives u at that end */
    struct mmpde_call flux, probe, source, monitor, conditions[2];
    double *sample_x, *sample_u;
};

/* The states that meet at each face, and what passes through it. */
struct mmpde_faces {
    int count;
    double *x, *speeds, *left, *right;
    double *fluxes;    /* f - speed u */
    double *crossings; /* the fastest wave's speed, relative to the face */
    double fastest;    /* wave, relative to the domain */
    double at_ends[2]; /* the wave speed just inside each end */
};

/* Refuses a problem outside the class. The law must not move afterwards. */
bool mmpde_law_init(struct mmpde_law *law, const struct mmpde_task *task, const char *method,
                    int cells, struct mmpde_pool *pool);
/* Binds x and jet[k], the kth derivative of u, and evaluates. */
void mmpde_law_call(struct mmpde_call *call, const double *x, const double *const *jet, int count);
/* Solves an end's condition for u, from a guess. NAN where there is no solution. */
double mmpde_law_end_value(struct mmpde_law *law, int side, double guess);

enum { MMPDE_RIEMANN_BATCH = 1024 };
/* riemann.c */
void mmpde_law_solve_faces(struct mmpde_law *law, struct mmpde_faces *faces);

#endif
