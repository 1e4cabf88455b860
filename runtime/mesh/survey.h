/* Where and when a problem's known expressions do something sudden, found before a mesh or a step
 * can miss it. */
#ifndef MMPDE_MESH_SURVEY_H
#define MMPDE_MESH_SURVEY_H

#include "core/call.h"

struct mmpde_survey {
    const struct mmpde_model *model;
    struct mmpde_uniforms uniforms; /* the start time and the initial scalars */
    struct mmpde_call data, landmarks, switches;
    double left, right;
    /* A fine mesh of the domain, graded towards each zero of a landmark. */
    int cells, capacity;
    double *x;
    double *scratch;
};

/* Data may then be taken at up to `points` places at once. False where memory ran out. The survey
 * must not move afterwards. */
bool mmpde_survey_init(struct mmpde_survey *survey, const struct mmpde_model *model,
                       const double *constants, double start, int points, struct mmpde_pool *pool);
/* The initial fields, [field][count]. Where they are 0/0, their value close by. */
double *const *mmpde_survey_data(struct mmpde_survey *survey, const double *x, int count);
/* The first time in (from, to] at which a switch has changed its sign, or `to`. */
double mmpde_survey_next_switch(struct mmpde_survey *survey, double from, double to);

#endif
