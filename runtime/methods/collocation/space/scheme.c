/* Chooses the degree, and builds the tables of the reference cell. */
#include "methods/collocation/space/scheme.h"

#include <math.h>

#include "solution/legendre.h"

/* Fields of order below 2 have a continuous slope too: the mesh carries them past its nodes. An
 * odd number of nodal unknowns suits only a term of one sign, so it is used only where ends need
 * it. */
static int nodal_unknowns(const struct mmpde_model *model, int field) {
    const int order = model->fields[field].order;
    if (order <= MMPDE_LEAST_NODAL) {
        return MMPDE_LEAST_NODAL;
    }
    return model->geometry == MMPDE_GEOMETRY_PERIODIC ? MMPDE_MAX_ORDER : order;
}

/* A field has k unknowns for each cell, and on an interval those of the last node too. */
long mmpde_gauss_scheme_unknowns(const struct mmpde_model *model,
                                 const struct mmpde_solution *solution) {
    int most = 0;
    long last_node = 0;
    for (int f = 0; f < model->field_count; f++) {
        most = nodal_unknowns(model, f) > most ? nodal_unknowns(model, f) : most;
        last_node += model->geometry == MMPDE_GEOMETRY_PERIODIC ? 0 : nodal_unknowns(model, f);
    }
    const int points = solution->line->terms - most;
    return (long)model->field_count * solution->line->cells * points + last_node;
}

/* A polynomial gains three terms for every four digits that are wanted. */
static const double LEAST_TERMS = 5.5, TERMS_PER_DIGIT = 0.75;

int mmpde_choose_points(double tol, int given, int nodal) {
    const int wanted =
        given > 0 ? given : (int)lround(LEAST_TERMS - TERMS_PER_DIGIT * log10(tol)) - nodal;
    const int least = given > 0 ? nodal : nodal + 1;
    return wanted < least ? least : wanted > MMPDE_MAX_POINTS ? MMPDE_MAX_POINTS : wanted;
}

static void build_stencil(const struct mmpde_gauss_scheme *scheme, struct mmpde_stencil *stencil,
                          const double *z, int points) {
    stencil->points = points;
    for (int q = 0; q < points; q++) {
        stencil->theta[q] = (1 + z[q]) / 2;
    }
    mmpde_stencil_fill(stencil, scheme->bases, MMPDE_DERIVATIVES - 1);
}

/* P_0 .. P_k are orthogonal on Lobatto's points, whose weights go as 1/P_k^2. */
static void build_lobatto_tables(struct mmpde_gauss_scheme *scheme, const double *z) {
    const int k = scheme->points;
    double p[MMPDE_MAX_POINTS + 1][MMPDE_MAX_TERMS];
    for (int l = 0; l <= k; l++) {
        mmpde_legendre(k + 1, 0, z[l], p[l]);
    }
    for (int n = 0; n <= k; n++) {
        const double norm = n < k ? k * (k + 1.0) / (2 * n + 1) : k + 1.0;
        for (int l = 0; l <= k; l++) {
            scheme->lobatto_series[n][l] = p[l][n] / (p[l][k] * p[l][k] * norm);
        }
    }
    for (int dx = 0; dx < 2; dx++) {
        for (int q = 0; q < k; q++) {
            mmpde_legendre(k + 1, dx, 2 * scheme->gauss.theta[q] - 1, p[0]);
            for (int i = 0; i < (k + 1) * (k + 1); i++) {
                const int n = i / (k + 1);
                const int l = i % (k + 1);
                scheme->lobatto_to_gauss[dx][q][l] +=
                    (1 + dx) * p[0][n] * scheme->lobatto_series[n][l];
            }
        }
    }
}

static void build_tables(struct mmpde_gauss_scheme *scheme) {
    const int k = scheme->points;
    double z[MMPDE_MAX_TERMS];
    double w[MMPDE_MAX_TERMS];
    for (int f = 0; f < scheme->fields; f++) {
        const int nodal = mmpde_field_nodal(scheme, f);
        if (scheme->bases[nodal - MMPDE_LEAST_NODAL].terms == 0) {
            mmpde_basis_init(&scheme->bases[nodal - MMPDE_LEAST_NODAL], k, nodal);
        }
    }
    mmpde_gauss_rule(k, z, w);
    build_stencil(scheme, &scheme->gauss, z, k);
    for (int q = 0; q < k; q++) {
        scheme->weights[q] = w[q] / 2;
    }
    mmpde_lobatto_rule(k + 1, z);
    build_stencil(scheme, &scheme->lobatto, z, k + 1);
    build_lobatto_tables(scheme, z);

    mmpde_gauss_rule(scheme->terms, z, w);
    for (int q = 0; q < scheme->terms; q++) {
        double p[MMPDE_MAX_TERMS];
        mmpde_legendre(scheme->terms, 0, z[q], p);
        scheme->sample_theta[q] = (1 + z[q]) / 2;
        for (int n = 0; n < scheme->terms; n++) {
            scheme->sample_series[n][q] = (n + 0.5) * w[q] * p[n];
        }
    }
}

bool mmpde_gauss_scheme_init(struct mmpde_gauss_scheme *scheme, const struct mmpde_task *task,
                             int given_points, struct mmpde_pool *pool) {
    const struct mmpde_model *model = task->model;
    scheme->task = task;
    scheme->model = model;
    scheme->fields = model->field_count;
    scheme->periodic = model->geometry == MMPDE_GEOMETRY_PERIODIC;
    scheme->ends_move = model->domain.input_count > 0;
    scheme->nodal = mmpde_pool_take(pool, scheme->fields, sizeof *scheme->nodal);
    if (!scheme->nodal) {
        return false;
    }
    int nodal = MMPDE_LEAST_NODAL;
    for (int f = 0; f < scheme->fields; f++) {
        scheme->nodal[f] = nodal_unknowns(model, f);
        nodal = scheme->nodal[f] > nodal ? scheme->nodal[f] : nodal;
    }
    scheme->points = mmpde_choose_points(task->settings.tol, given_points, nodal);
    scheme->terms = scheme->points + nodal;
    if (given_points > 0 && given_points < nodal) {
        mmpde_warn(task->notes,
                   "An equation of order %d needs at least %d points in a cell, so that many are "
                   "used in place of %d.",
                   nodal, nodal, given_points);
    }
    build_tables(scheme);
    return true;
}
