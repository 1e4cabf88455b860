/* Each cell shows the polynomial through the nodes nearest to it: four, or six where the problem
 * reads a third or fourth derivative. Its derivatives are then second-order accurate throughout
 * the cell. Nodes beyond a sharp change of width are left out, since they would make it swing. */
#include "methods/differences/view.h"

enum { MOST_NODES = 6 };
static const double SHARP_RATIO = 4; /* to a narrower cell; its square, to a wider one */

static bool reads_high_derivatives(const struct mmpde_model *model) {
    bool high = mmpde_function_order(&model->equations) > 2;
    for (int r = 0; r < model->reduction_count; r++) {
        high |= mmpde_function_order(&model->reductions[r].operand) > 2;
    }
    return high;
}

void mmpde_view_init(struct mmpde_view *view, struct mmpde_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    struct mmpde_pool *pool = &scheme->pool;
    const int terms = reads_high_derivatives(model) ? MOST_NODES : 4;
    const size_t bytes = sizeof(double) * (size_t)scheme->cells;
    MMPDE_POOL_ARRAYS(pool, scheme->cells + 1, &view->x, &view->widths);
    view->values = mmpde_pool_take(pool, model->field_count * terms, bytes);
    view->rates = scheme->base.task->wants_rates
                      ? mmpde_pool_take(pool, model->field_count * terms, bytes)
                      : NULL;
    MMPDE_POOL_ARRAYS(pool, model->scalar_count, &view->scalars, &view->scalar_rates);
    view->line = (struct mmpde_line){.cells = scheme->cells,
                                     .terms = terms,
                                     .stride = scheme->cells,
                                     .x = view->x,
                                     .widths = view->widths,
                                     .values = view->values,
                                     .rates = view->rates,
                                     .known = MMPDE_KNOWN_AT_NODES};
}

struct stencil {
    int count;
    int nodes[MOST_NODES];
    double z[MOST_NODES]; /* the cell is [-1, 1] */
};

/* The width of cell k in units of cell j's, or 0 where a stencil may not cross it. */
static double crossing(const struct mmpde_scheme *scheme, int j, int k) {
    if (!scheme->periodic && (k < 0 || k >= scheme->cells)) {
        return 0;
    }
    const double ratio =
        scheme->widths[mmpde_scheme_wrap(scheme, k)].value / scheme->widths[j].value;
    return ratio * SHARP_RATIO >= 1 && ratio <= SHARP_RATIO * SHARP_RATIO ? ratio : 0;
}

static struct stencil stencil_of(const struct mmpde_scheme *scheme, int j, int terms) {
    struct stencil stencil = {2, {j, mmpde_scheme_wrap(scheme, j + 1)}, {-1, 1}};
    int reach[2] = {j, j};
    double z[2] = {-1, 1};
    for (int turn = 0; turn < 2 * (terms - 2) && stencil.count < terms; turn++) {
        const int side = turn % 2;
        const int direction = 2 * side - 1;
        const double ratio = crossing(scheme, j, reach[side] + direction);
        if (ratio > 0) {
            reach[side] += direction;
            z[side] += 2 * direction * ratio;
            stencil.nodes[stencil.count] = mmpde_scheme_wrap(scheme, reach[side] + side);
            stencil.z[stencil.count++] = z[side];
        }
    }
    return stencil;
}

/* Newton's form, multiplied out by z P_n = ((n + 1) P_(n+1) + n P_(n-1))/(2n + 1). */
static void interpolate(const struct stencil *stencil, const struct mmpde_dual *u,
                        const struct mmpde_line *line, double *cell) {
    static const double up[MOST_NODES] = {0, 1, 2.0 / 3, 3.0 / 5, 4.0 / 7, 5.0 / 9};
    static const double down[MOST_NODES] = {1.0 / 3, 2.0 / 5, 3.0 / 7, 4.0 / 9, 5.0 / 11, 0};
    double newton[MOST_NODES] = {0};
    double legendre[MOST_NODES + 1] = {0};
    for (int k = 0; k < stencil->count; k++) {
        newton[k] = u[stencil->nodes[k]].value;
    }
    for (int order = 1; order < stencil->count; order++) {
        for (int k = stencil->count - 1; k >= order; k--) {
            newton[k] = (newton[k] - newton[k - 1]) / (stencil->z[k] - stencil->z[k - order]);
        }
    }
    for (int k = stencil->count - 1; k >= 0; k--) {
        double lower = 0;
        for (int n = 0; n < stencil->count - k; n++) {
            const double own = legendre[n];
            legendre[n] = up[n] * lower + down[n] * legendre[n + 1] - stencil->z[k] * own;
            lower = own;
        }
        legendre[0] += newton[k];
    }
    for (int n = 0; n < line->terms; n++) {
        cell[(ptrdiff_t)n * line->stride] = legendre[n];
    }
}

void mmpde_view_fill(struct mmpde_view *view, struct mmpde_scheme *scheme,
                     struct mmpde_solution *solution) {
    solution->line = &view->line;
    solution->scalars = view->scalars;
    solution->scalar_rates = view->scalar_rates;
    const struct mmpde_line *line = &view->line;
    for (int j = 0; j < scheme->cells; j++) {
        const struct stencil stencil = stencil_of(scheme, j, line->terms);
        view->x[j] = scheme->x[j].value;
        view->widths[j] = scheme->widths[j].value;
        for (int f = 0; f < scheme->model->field_count; f++) {
            const ptrdiff_t first = (ptrdiff_t)f * line->terms * line->stride + j;
            interpolate(&stencil, scheme->jets[f].tables[0].values, line, view->values + first);
            if (view->rates) {
                interpolate(&stencil, mmpde_scheme_jet(scheme, f, 1)->tables[0].values, line,
                            view->rates + first);
            }
        }
    }
    view->x[scheme->cells] =
        scheme->periodic ? view->x[0] + scheme->length : scheme->x[scheme->cells].value;
    for (int k = 0; k < scheme->model->scalar_count; k++) {
        view->scalars[k] = scheme->scalars[k].value;
        view->scalar_rates[k] = mmpde_scheme_scalar_rates(scheme)[k].value;
    }
}
