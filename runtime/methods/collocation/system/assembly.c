/* Lays out the matrix, sizes its unknowns, and moves vectors in and out of it. */
#include "methods/collocation/system/assembly.h"

#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "methods/collocation/system/reductions.h"

/* Past the last width: zero in every residual, and no unknown. */
static int spare_place(const struct mmpde_spline *spline) {
    return spline->widths + spline->cells;
}

static int end_row_count(const struct mmpde_system *system, int side) {
    const struct mmpde_end *end = &system->scheme->model->ends[side];
    return end->conditions.output_count + end->closure_count;
}

static void find_shape(struct mmpde_assembly *assembly, const struct mmpde_system *system) {
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const struct mmpde_model *model = scheme->model;
    for (int f = 0; f < scheme->fields; f++) {
        assembly->first_nodal[f] = assembly->nodal;
        assembly->first_bubble[f] = assembly->bubbles;
        assembly->nodal += mmpde_field_nodal(scheme, f);
        assembly->bubbles += scheme->points - mmpde_field_nodal(scheme, f);
    }
    assembly->seam = model->scalar_count;
    for (int r = 0; r < model->reduction_count; r++) {
        assembly->reduction_columns[r] = model->reductions[r].coupled ? assembly->seam++ : -1;
    }
    const int moving = system->moving;
    const int seam = scheme->periodic ? assembly->nodal + 2 * moving : 0;
    const int mesh_rows = moving * (scheme->periodic ? 1 : 2);
    assembly->shape = (struct mmpde_block_shape){
        .cells = system->spline.cells,
        .node = assembly->nodal + moving * MMPDE_NODE_MESH,
        .interior = assembly->bubbles + moving,
        .border = assembly->seam + seam,
        .left_rows = end_row_count(system, MMPDE_LEFT) + seam + mesh_rows,
        .right_rows = end_row_count(system, MMPDE_RIGHT) + seam + mesh_rows,
        .border_rows = assembly->seam};
    assembly->own = assembly->shape.node + assembly->shape.interior;
    assembly->size =
        system->spline.cells * assembly->own + assembly->shape.node + assembly->shape.border;
}

static void map_end_rows(const struct mmpde_system *system, int side, int *sources) {
    const struct mmpde_spline *spline = &system->spline;
    const int first =
        spline->end_rows + (side == MMPDE_LEFT ? 0 : 1 + end_row_count(system, MMPDE_LEFT));
    for (int i = 0; i < end_row_count(system, side); i++) {
        *sources++ = first + 1 + i;
    }
    for (int f = 0; system->scheme->periodic && f < system->scheme->fields; f++) {
        for (int d = 0; d < mmpde_field_nodal(system->scheme, f); d++) {
            *sources++ = side == MMPDE_LEFT ? spare_place(spline)
                                            : mmpde_spline_slot(spline, f, d) + spline->cells;
        }
    }
    if (system->moving) {
        *sources = first;
    }
}

static void map_cell(struct mmpde_assembly *assembly, const struct mmpde_system *system, int j) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const bool has_cell = j < spline->cells;
    int *sources = assembly->sources + assembly->shape.left_rows + j * assembly->own;
    int *node = assembly->targets + j * assembly->own;
    int *interior = node + assembly->shape.node;
    for (int f = 0; f < scheme->fields; f++) {
        const int m = mmpde_field_nodal(scheme, f);
        for (int slot = 0; slot < scheme->points; slot++) {
            const int place = mmpde_spline_slot(spline, f, slot) + j;
            if (slot < m) {
                node[assembly->first_nodal[f] + slot] = place;
            } else if (has_cell) {
                interior[assembly->first_bubble[f] + slot - m] = place;
            }
            if (has_cell) {
                sources[slot * scheme->fields + f] = place;
            }
        }
    }
    if (system->moving) {
        node[assembly->nodal + MMPDE_NODE_POSITION] = spline->shifts + j;
    }
    if (system->moving && has_cell) {
        interior[assembly->bubbles] = spline->widths + j;
        sources[scheme->points * scheme->fields] = spline->shifts + j;
        sources[scheme->points * scheme->fields + 1] = spline->widths + j;
    }
}

static void map_places(struct mmpde_assembly *assembly, const struct mmpde_system *system) {
    const struct mmpde_block_shape *shape = &assembly->shape;
    for (int i = 0; i < assembly->size; i++) {
        assembly->sources[i] = assembly->targets[i] = spare_place(&system->spline);
        assembly->scales[i] = 1;
    }
    for (int j = 0; j <= shape->cells; j++) {
        map_cell(assembly, system, j);
    }
    map_end_rows(system, MMPDE_LEFT, assembly->sources);
    map_end_rows(system, MMPDE_RIGHT,
                 assembly->sources + shape->left_rows + shape->cells * assembly->own);
    for (int i = 0; i < system->scheme->model->scalar_count; i++) {
        assembly->sources[assembly->size - shape->border_rows + i] = system->spline.scalars + i;
        assembly->targets[assembly->size - shape->border + i] = system->spline.scalars + i;
    }
}

struct mmpde_assembly *mmpde_assembly_create(struct mmpde_system *system) {
    const struct mmpde_model *model = system->scheme->model;
    struct mmpde_pool *pool = &system->pool;
    struct mmpde_assembly *assembly = mmpde_pool_take(pool, 1, sizeof *assembly);
    if (!assembly) {
        return NULL;
    }
    assembly->first_nodal = mmpde_pool_take(pool, model->field_count, sizeof(int));
    assembly->first_bubble = mmpde_pool_take(pool, model->field_count, sizeof(int));
    assembly->reduction_columns = mmpde_pool_take(pool, model->reduction_count, sizeof(int));
    if (pool->failed) {
        return NULL;
    }
    find_shape(assembly, system);
    mmpde_chain_init(&assembly->chain, system);
    const int outputs = MMPDE_MAX_ORDER * model->field_count + model->scalar_count;
    assembly->blocks = mmpde_blocks_create(&assembly->shape, pool);
    assembly->sources = mmpde_pool_take(pool, assembly->size, sizeof(int));
    assembly->targets = mmpde_pool_take(pool, assembly->size, sizeof(int));
    assembly->scales = mmpde_pool_doubles(pool, assembly->size);
    assembly->b = mmpde_pool_doubles(pool, 2 * assembly->size);
    assembly->gradients = mmpde_pool_doubles(pool, outputs * assembly->chain.length);
    assembly->rescaling.widths = mmpde_pool_doubles(pool, system->spline.cells);
    assembly->rescaling.sizes = mmpde_pool_doubles(pool, model->field_count);
    assembly->row_factors = mmpde_pool_doubles(pool, outputs);
    if (pool->failed) {
        return NULL;
    }
    map_places(assembly, system);
    return assembly;
}

/* The size of an input in a cell, from the sizes of the unknowns. */
static double input_size(const struct mmpde_system *system, const struct mmpde_input *input,
                         int cell) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_assembly *assembly = system->assembly;
    const double per_time = input->dt ? 1 / system->g : 1;
    switch (input->kind) {
    case MMPDE_INPUT_FIELD:
        return system->sizes[input->index * spline->stride + cell] * per_time *
               spline->inverse_powers[input->dx * spline->stride + cell];
    case MMPDE_INPUT_SCALAR:
        return system->scalar_sizes[input->index] * per_time;
    case MMPDE_INPUT_REDUCTION:
        return assembly->scales[assembly->size - assembly->shape.border +
                                assembly->reduction_columns[input->index]];
    default:
        return 0;
    }
}

static double operand_size(const struct mmpde_system *system, const struct mmpde_call *operand,
                           int cell, int index) {
    const struct mmpde_function *function = operand->function;
    double size = fabs(operand->values[0][index]);
    for (int p = 0; p < function->partial_count; p++) {
        size += fabs(operand->partials[p][index]) *
                input_size(system, &function->inputs[function->partials[p].input], cell);
    }
    return size;
}

static double reduction_size(const struct mmpde_system *system, int r) {
    const struct mmpde_reducer *reducer = &system->reducers[r];
    double size = 0;
    if (system->scheme->model->reductions[r].kind == MMPDE_REDUCTION_INTEGRAL) {
        for (int j = 0; j < system->spline.cells; j++) {
            size += system->scheme->points * mmpde_quadrature_weight(system, j, 0) *
                    operand_size(system, &reducer->operand, j, j);
        }
    } else {
        size = operand_size(system, &reducer->operand, reducer->probe.first, 0);
    }
    return size > 0 && size < INFINITY ? size : 1;
}

static void size_node(struct mmpde_assembly *assembly, const struct mmpde_system *system, int j) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const double *widths = spline->y + spline->widths;
    const int before = mmpde_spline_cell_beside(spline, j, -1);
    const int after = mmpde_spline_cell_beside(spline, j, 1);
    const int narrower = widths[before] < widths[after] ? before : after;
    double *node = assembly->scales + j * assembly->own;
    double *interior = node + assembly->shape.node;
    for (int f = 0; f < scheme->fields; f++) {
        const int m = mmpde_field_nodal(scheme, f);
        const double *sizes = system->sizes + f * spline->stride;
        for (int d = 0; d < m; d++) {
            node[assembly->first_nodal[f] + d] =
                mmpde_smaller(sizes[before], sizes[after]) *
                spline->inverse_powers[d * spline->stride + narrower];
        }
        for (int i = 0; j < spline->cells && i < scheme->points - m; i++) {
            interior[assembly->first_bubble[f] + i] = sizes[j];
        }
    }
    /* Rounding on the scale of a held cell would swamp the motion of the core. */
    if (system->moving) {
        node[assembly->nodal + MMPDE_NODE_POSITION] =
            mmpde_smaller(widths[narrower], system->motion.held_width);
    }
    if (system->moving && j < spline->cells) {
        interior[assembly->bubbles] = mmpde_smaller(widths[j], system->motion.held_width);
    }
}

static void differentiate_fluxes(const struct mmpde_system *system) {
    const struct mmpde_function *fluxes = system->fluxes.function;
    const int count = system->lobatto.count;
    mmpde_call_partials(&system->fluxes, count);
    for (int p = 0; p < fluxes->partial_count; p++) {
        const struct mmpde_input *input = &fluxes->inputs[fluxes->partials[p].input];
        if (input->kind == MMPDE_INPUT_FIELD && input->dx == 0 &&
            system->formulation->lifts[input->index] != 0) {
            for (int i = 0; i < count; i++) {
                system->fluxes.partials[p][i] *= system->lift_slopes[input->index * count + i];
            }
        }
    }
}

static void evaluate_partials(struct mmpde_system *system) {
    const struct mmpde_model *model = system->scheme->model;
    mmpde_call_partials(&system->equations, system->gauss.count);
    if (system->formulation->use_fluxes) {
        differentiate_fluxes(system);
    }
    if (system->moving && system->monitor.from_model) {
        mmpde_call_partials(&system->model_monitor, system->gauss.count);
    }
    mmpde_call_partials(&system->odes, 1);
    mmpde_call_partials(&system->domain, 1);
    for (int side = 0; side < 2; side++) {
        mmpde_call_partials(&system->boundaries[side].conditions, 1);
        if (model->ends[side].closure_count > 0) {
            mmpde_call_partials(&system->boundaries[side].closures, 1);
        }
    }
    for (int r = 0; r < model->reduction_count; r++) {
        const struct mmpde_reduction *reduction = &model->reductions[r];
        if (reduction->coupled) {
            mmpde_call_partials(&system->reducers[r].operand,
                                reduction->kind == MMPDE_REDUCTION_INTEGRAL ? system->gauss.count
                                                                            : 1);
        }
        if (reduction->coupled && reduction->kind == MMPDE_REDUCTION_AT) {
            mmpde_call_partials(&system->reducers[r].position, 1);
        }
    }
}

bool mmpde_assembly_factor(struct mmpde_system *system, double cj) {
    struct mmpde_assembly *assembly = system->assembly;
    const struct mmpde_model *model = system->scheme->model;
    double *border = assembly->scales + assembly->size - assembly->shape.border;
    assembly->chain.cj = cj;
    evaluate_partials(system);
    mmpde_rescaling_record(&assembly->rescaling, system);
    for (int j = 0; j <= system->spline.cells; j++) {
        size_node(assembly, system, j);
    }
    for (int i = 0; i < model->scalar_count; i++) {
        border[i] = system->scalar_sizes[i];
    }
    for (int r = 0; r < model->reduction_count; r++) {
        if (model->reductions[r].coupled) {
            border[assembly->reduction_columns[r]] = reduction_size(system, r);
        }
    }
    return mmpde_blocks_factor(assembly->blocks, mmpde_assembly_fill, system);
}

MMPDE_INLINE void gather(const struct mmpde_assembly *assembly, const double *residual,
                         double *restrict rows, int spacing) {
    for (int i = 0; i < assembly->size; i++) {
        rows[spacing * i] = residual[assembly->sources[i]];
    }
}

MMPDE_INLINE void scatter(const struct mmpde_system *system, const double *unknowns, int spacing,
                          double *restrict state) {
    const struct mmpde_assembly *assembly = system->assembly;
    memset(state, 0, (size_t)system->spline.size * sizeof *state);
    for (int i = 0; i < assembly->size; i++) {
        state[assembly->targets[i]] = assembly->scales[i] * unknowns[spacing * i];
    }
    state[spare_place(&system->spline)] = 0;
}

void mmpde_assembly_solve(struct mmpde_system *system, double *b) {
    const struct mmpde_assembly *assembly = system->assembly;
    mmpde_rescaling_rows(&assembly->rescaling, system, b);
    gather(assembly, b, assembly->b, 1);
    mmpde_blocks_solve(assembly->blocks, assembly->b);
    scatter(system, assembly->b, 1, b);
    mmpde_rescaling_unknowns(&assembly->rescaling, system, b);
}

/* The rows are linear in cj, so two real values of it give both parts. */
static void fill_real(void *context, int cell, const struct mmpde_block_rows *rows) {
    struct mmpde_assembly *assembly = ((struct mmpde_system *)context)->assembly;
    assembly->chain.cj = assembly->pair_cj[0];
    mmpde_assembly_fill(context, cell, rows);
}

static void fill_sum(void *context, int cell, const struct mmpde_block_rows *rows) {
    struct mmpde_assembly *assembly = ((struct mmpde_system *)context)->assembly;
    assembly->chain.cj = assembly->pair_cj[0] + assembly->pair_cj[1];
    mmpde_assembly_fill(context, cell, rows);
}

/* The real and the complex solve must be of one matrix, so neither is rescaled. */
bool mmpde_assembly_factor_pair(struct mmpde_system *system, double real, double imaginary) {
    struct mmpde_assembly *assembly = system->assembly;
    assembly->rescaling.core = -1;
    assembly->pair_cj[0] = real;
    assembly->pair_cj[1] = imaginary;
    if (!assembly->pairs) {
        assembly->pairs = mmpde_pairs_create(&assembly->shape, &system->pool);
    }
    return !system->pool.failed && mmpde_pairs_factor(assembly->pairs, fill_real, fill_sum, system);
}

void mmpde_assembly_solve_pair(struct mmpde_system *system, double *real, double *imaginary) {
    const struct mmpde_assembly *assembly = system->assembly;
    gather(assembly, real, assembly->b, 2);
    gather(assembly, imaginary, assembly->b + 1, 2);
    mmpde_pairs_solve(assembly->pairs, assembly->b);
    scatter(system, assembly->b, 2, real);
    scatter(system, assembly->b + 1, 2, imaginary);
}
