/* One cell's rows of dF/dy + cj dF/dy', exact but for the dependence of g, and of the mesh
 * equation's lag and floor, on the whole solution. That is of the order of one step's change. */
#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "methods/collocation/system/assembly.h"
#include "methods/collocation/system/reductions.h"

/* A cell's columns: their sizes, and where the parts begin. */
struct columns {
    const struct mmpde_system *system;
    const struct mmpde_assembly *assembly;
    const double *scales, *border_scales;
    double width_share; /* the size of the cell's width as an unknown, over that width */
    int cell, pitch;
    int mesh, width, right, border; /* the left node's mesh unknowns; log h; the right node */
};

static double *clear_gradients(const struct mmpde_assembly *assembly, int count) {
    memset(assembly->gradients, 0, (size_t)(count * assembly->chain.length) * sizeof(double));
    return assembly->gradients;
}

/* Turns a field's part of a gradient into entries of a row, and returns its part in log h. A nodal
 * coefficient is h^d times its unknown. */
MMPDE_INLINE double add_field(const struct columns *at, int field, const double *gradient,
                              double *row) {
    const struct mmpde_spline *spline = &at->system->spline;
    const struct mmpde_assembly *assembly = at->assembly;
    const int m = mmpde_field_nodal(spline->scheme, field);
    const double *by_value = gradient + field * MMPDE_MAX_TERMS;
    const double *by_rate = by_value + assembly->chain.rates;
    const double cj = assembly->chain.cj;
    const double stretch = spline->stretch[at->cell];
    const int left = assembly->first_nodal[field];
    const int bubble = assembly->shape.node + assembly->first_bubble[field] - 2 * m;

    const double by_rise = by_value[m] + cj * by_rate[m];
    row[left] += (by_value[0] + cj * by_rate[0] - by_rise) * at->scales[left];
    row[at->right + left] += by_rise * at->scales[at->right + left];
    double by_width = 0;
    double power = 1;
    for (int d = 1; d < m; d++) {
        power *= spline->y[spline->widths + at->cell];
        for (int side = 0; side < 2; side++) {
            const int b = side * m + d;
            const int column = side * at->right + left + d;
            const int term = mmpde_spline_term(spline, field, b) + at->cell;
            const double c = spline->coefficients[term];
            row[column] +=
                (by_value[b] + (cj + d * stretch) * by_rate[b]) * (power * at->scales[column]);
            by_width += d * (by_value[b] * c +
                             by_rate[b] * ((cj - stretch) * c + spline->coefficient_rates[term]));
        }
    }
    for (int b = 2 * m; b < spline->scheme->points + m; b++) {
        row[bubble + b] += (by_value[b] + cj * by_rate[b]) * at->scales[bubble + b];
    }
    return by_width;
}

MMPDE_VECTORISED static void add_gradient(const struct columns *at, const double *gradient,
                                          double *row) {
    const struct mmpde_model *model = at->system->scheme->model;
    const struct mmpde_chain *chain = &at->assembly->chain;
    double by_width = gradient[chain->width];
    for (int f = 0; f < model->field_count; f++) {
        by_width += add_field(at, f, gradient, row);
    }
    if (at->system->moving) {
        const int position = at->mesh + MMPDE_NODE_POSITION;
        row[at->width] += by_width * at->width_share;
        row[position] += gradient[chain->position] * at->scales[position];
    }
    for (int i = 0; i < model->scalar_count; i++) {
        row[at->border + i] += gradient[chain->scalars + i] * at->border_scales[i];
    }
    for (int r = 0; r < model->reduction_count; r++) {
        const int column = at->assembly->reduction_columns[r];
        if (column >= 0) {
            row[at->border + column] += gradient[chain->reductions + r] * at->border_scales[column];
        }
    }
}

/* The gradients of functions with one output for each unknown, times their row factors. */
static double *differentiate(const struct columns *at, const struct mmpde_site *site, int point,
                             const struct mmpde_call *call, const struct mmpde_unknown *unknowns) {
    const struct mmpde_assembly *assembly = at->assembly;
    const int count = call->function->output_count;
    for (int i = 0; i < count; i++) {
        assembly->row_factors[i] = unknowns ? mmpde_system_row_factor(at->system, &unknowns[i]) : 1;
    }
    double *gradients = clear_gradients(assembly, count);
    mmpde_chain_add_call(&assembly->chain, site, point, call, assembly->row_factors, gradients);
    return gradients;
}

static void equation_rows(const struct columns *at, double *rows) {
    const struct mmpde_system *system = at->system;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const struct mmpde_chain *chain = &at->assembly->chain;
    for (int q = 0; q < scheme->points; q++) {
        double *gradient =
            differentiate(at, &system->gauss, q, &system->equations, scheme->model->fields);
        for (int f = 0; f < scheme->fields; f++, gradient += chain->length, rows += at->pitch) {
            if (system->formulation->viscosity[f] != 0) {
                const struct mmpde_input curvature = mmpde_field_input(f, 2, 0);
                mmpde_chain_add_input(
                    chain, &system->gauss, q, &curvature,
                    at->assembly->row_factors[f] * system->formulation->viscosity[f], gradient);
            }
            add_gradient(at, gradient, rows);
        }
    }
}

/* Adds `weight` times the gradient of the cell's raw monitor. */
static void add_monitor(const struct columns *at, double weight, double *row) {
    const struct mmpde_system *system = at->system;
    const struct mmpde_monitor *monitor = &system->monitor;
    const struct mmpde_chain *chain = &at->assembly->chain;
    const double raw = monitor->raw[at->cell];
    double *gradient = clear_gradients(at->assembly, 1);
    for (int q = 0; raw > 0 && q < system->scheme->points; q++) {
        const int i = q * system->spline.cells + at->cell;
        const double part = weight * monitor->gain * system->scheme->weights[q];
        if (monitor->from_model) {
            const double factor = part * (monitor->gain * system->model_monitor.values[0][i] / raw);
            mmpde_chain_add_call(chain, &system->gauss, q, &system->model_monitor, &factor,
                                 gradient);
        }
        for (int f = 0; !monitor->from_model && f < system->scheme->fields; f++) {
            const struct mmpde_input slope = mmpde_field_input(f, 1, 0);
            const double gain = monitor->field_gains[f];
            const double ratio = gain * system->gauss.jets[f].values[1][i] * monitor->gain / raw;
            mmpde_chain_add_input(chain, &system->gauss, q, &slope, part * gain * ratio, gradient);
        }
    }
    add_gradient(at, gradient, row);
}

static void mesh_rows(const struct columns *at, double *row) {
    const struct mmpde_system *system = at->system;
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_mesh_equation *mesh = &system->mesh;
    const int j = at->cell;
    const int left = at->mesh;
    const int right = at->right + at->mesh;
    const double cj = at->assembly->chain.cj;
    const double h = spline->y[spline->widths + j];

    /* h' = x'[j+1] - x'[j] */
    row[at->width] = cj * h * at->width_share;
    row[left + MMPDE_NODE_POSITION] = cj * at->scales[left + MMPDE_NODE_POSITION];
    row[right + MMPDE_NODE_POSITION] = -cj * at->scales[right + MMPDE_NODE_POSITION];

    row += at->pitch; /* the mesh equation */
    const struct mmpde_mesh_row by =
        mmpde_mesh_equation_linearise(mesh, j, h, spline->yp[spline->widths + j]);
    row[at->width] = (by.by_rate * h * cj + by.by_width) * at->width_share;
    row[left + MMPDE_NODE_MONITOR_AFTER] = by.by_smoothed;
    row[left + MMPDE_NODE_COMMON] = by.by_common;

    row += at->pitch; /* both nodes have the same common value */
    if (system->motion.pinned[j]) {
        row[left + MMPDE_NODE_POSITION] = 1;
    } else {
        row[left + MMPDE_NODE_COMMON] = -1;
        row[right + MMPDE_NODE_COMMON] = 1;
    }

    row += at->pitch; /* and see the same P in this cell */
    row[left + MMPDE_NODE_MONITOR_AFTER] = -1;
    row[right + MMPDE_NODE_MONITOR_BEFORE] = 1;

    row += at->pitch; /* (1 - sigma d^2) P = M, over P */
    const double *smoothed = mesh->smoothed;
    const double base = hypot(system->monitor.raw[j], system->monitor.offsets[j]);
    const double power = system->monitor.power;
    row[left + MMPDE_NODE_MONITOR_AFTER] = 1 + 2 * mesh->sigma;
    row[left + MMPDE_NODE_MONITOR_BEFORE] =
        -mesh->sigma * smoothed[mmpde_spline_cell_beside(spline, j, -1)] / smoothed[j];
    row[right + MMPDE_NODE_MONITOR_AFTER] =
        -mesh->sigma * smoothed[mmpde_spline_cell_beside(spline, j + 1, 1)] / smoothed[j];
    add_monitor(at,
                -(power == 1 ? 1 : power * mesh->monitor[j] / base) *
                    (system->monitor.raw[j] / base) / smoothed[j],
                row);
}

static double *condition_rows(const struct columns *at, int side, double *row) {
    const struct mmpde_model *model = at->system->scheme->model;
    const struct mmpde_boundary *boundary = &at->system->boundaries[side];
    const struct mmpde_end *end = &model->ends[side];
    const int length = at->assembly->chain.length;
    const double *gradients = differentiate(at, &boundary->end, 0, &boundary->conditions, NULL);
    for (int i = 0; i < end->conditions.output_count; i++, row += at->pitch) {
        add_gradient(at, gradients + i * length, row);
    }
    if (end->closure_count > 0) {
        gradients = differentiate(at, &boundary->inset, 0, &boundary->closures, model->fields);
    }
    for (int i = 0; i < end->closure_count; i++, row += at->pitch) {
        add_gradient(at, gradients + end->closures[i] * length, row);
    }
    return row;
}

static void end_rows(const struct columns *at, int side, double *row) {
    const struct mmpde_system *system = at->system;
    const struct mmpde_assembly *assembly = at->assembly;
    const int node = side == MMPDE_LEFT ? 0 : at->right;
    const int mesh = node + at->mesh;
    const int seam = at->border + assembly->seam;
    row = condition_rows(at, side, row);
    for (int i = 0; system->scheme->periodic && i < assembly->nodal; i++, row += at->pitch) {
        row[node + i] = at->scales[node + i];
        row[seam + i] = -at->scales[node + i];
    }
    if (!system->moving) {
        return;
    }
    row[mesh + MMPDE_NODE_POSITION] = at->scales[mesh + MMPDE_NODE_POSITION];
    if (system->scheme->ends_move) {
        const double weights[2] = {-1, -1};
        double *gradients = clear_gradients(assembly, 2);
        mmpde_chain_add_call(&assembly->chain, NULL, 0, &system->domain, weights, gradients);
        add_gradient(at, gradients + side * assembly->chain.length, row);
    } else {
        row[mesh + MMPDE_NODE_POSITION] *= assembly->chain.cj;
    }
    row += at->pitch;
    row[mesh + MMPDE_NODE_MONITOR_AFTER] = 1;
    if (system->scheme->periodic) {
        row[seam + assembly->nodal] = -1;
        row += at->pitch;
        row[mesh + MMPDE_NODE_MONITOR_BEFORE] = 1;
        row[seam + assembly->nodal + 1] = -1;
    } else {
        row[mesh + MMPDE_NODE_MONITOR_BEFORE] = -1;
    }
}

static void add_integral(const struct columns *at, const struct mmpde_call *operand,
                         double *gradient) {
    const struct mmpde_system *system = at->system;
    const struct mmpde_chain *chain = &at->assembly->chain;
    const double exponent = system->scheme->task->dimension - 1;
    for (int q = 0; q < system->scheme->points; q++) {
        const int i = q * system->spline.cells + at->cell;
        const double weight = mmpde_quadrature_weight(system, at->cell, q);
        const double part = weight * operand->values[0][i];
        mmpde_chain_add_call(chain, &system->gauss, q, operand, &weight, gradient);
        gradient[chain->width] += part;
        if (exponent != 0) {
            mmpde_chain_add_input(chain, &system->gauss, q,
                                  &(struct mmpde_input){.kind = MMPDE_INPUT_X},
                                  part * exponent / system->gauss.x[i], gradient);
        }
    }
}

/* at(e, x0) changes as x0 moves, and as the cell moves past it. */
static void add_sliding(const struct columns *at, const struct mmpde_reducer *reducer,
                        double *gradient) {
    const struct mmpde_function *operand = reducer->operand.function;
    const struct mmpde_chain *chain = &at->assembly->chain;
    double slope = 0;
    for (int p = 0; p < operand->partial_count; p++) {
        const struct mmpde_input *input = &operand->inputs[operand->partials[p].input];
        if (input->kind == MMPDE_INPUT_X) {
            slope += reducer->operand.partials[p][0];
        } else if (input->kind == MMPDE_INPUT_FIELD && !input->dt) {
            slope += reducer->operand.partials[p][0] *
                     reducer->probe.jets[input->index].values[input->dx + 1][0];
        }
    }
    mmpde_chain_add_input(chain, &reducer->probe, 0, &(struct mmpde_input){.kind = MMPDE_INPUT_X},
                          -slope, gradient);
    mmpde_chain_add_call(chain, NULL, 0, &reducer->position, &slope, gradient);
}

static void border_rows(const struct columns *at, double *rows) {
    const struct mmpde_system *system = at->system;
    const struct mmpde_model *model = system->scheme->model;
    const struct mmpde_chain *chain = &at->assembly->chain;
    if (at->cell == 0) {
        const double *gradients = differentiate(at, NULL, 0, &system->odes, model->scalars);
        for (int i = 0; i < model->scalar_count; i++) {
            add_gradient(at, gradients + i * chain->length, rows + i * at->pitch);
        }
    }
    for (int r = 0; r < model->reduction_count; r++) {
        const struct mmpde_reduction *reduction = &model->reductions[r];
        const struct mmpde_reducer *reducer = &system->reducers[r];
        if (!reduction->coupled) {
            continue;
        }
        double *gradient = clear_gradients(at->assembly, 1);
        if (reduction->kind == MMPDE_REDUCTION_INTEGRAL) {
            add_integral(at, &reducer->operand, gradient);
        } else if (reducer->probe.first == at->cell) {
            mmpde_chain_add_call(chain, &reducer->probe, 0, &reducer->operand, NULL, gradient);
            if (reduction->kind == MMPDE_REDUCTION_AT) {
                add_sliding(at, reducer, gradient);
            }
        }
        gradient[chain->reductions + r] = at->cell == 0 ? -1 : 0;
        add_gradient(at, gradient, rows + at->assembly->reduction_columns[r] * at->pitch);
    }
}

void mmpde_assembly_fill(void *context, int cell, const struct mmpde_block_rows *rows) {
    struct mmpde_system *system = context;
    struct mmpde_assembly *assembly = system->assembly;
    const struct columns at = {
        .system = system,
        .assembly = assembly,
        .scales = assembly->scales + cell * assembly->own,
        .border_scales = assembly->scales + assembly->size - assembly->shape.border,
        .width_share = mmpde_smaller(1, system->motion.held_width /
                                            system->spline.y[system->spline.widths + cell]),
        .cell = cell,
        .pitch = rows->pitch,
        .mesh = assembly->nodal,
        .width = assembly->own - 1,
        .right = assembly->own,
        .border = assembly->own + assembly->shape.node};
    mmpde_chain_enter(&assembly->chain, cell);
    equation_rows(&at, rows->cell);
    if (system->moving) {
        mesh_rows(&at, rows->cell + system->scheme->points * system->scheme->fields * rows->pitch);
    }
    if (rows->left) {
        end_rows(&at, MMPDE_LEFT, rows->left);
    }
    if (rows->right) {
        end_rows(&at, MMPDE_RIGHT, rows->right);
    }
    if (assembly->shape.border_rows > 0) {
        border_rows(&at, rows->border);
    }
}
