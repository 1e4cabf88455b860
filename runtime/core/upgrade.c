/* A model of version 1 is a prefix of today's. It is copied, and the fields' forms are worked out
 * from which partial derivatives its equations have. Unlike the compiler, this follows a coupling
 * through one other field only, and knows only the rates that the compiler brought in.
 *
 * What holds at its ends depends on the parameters, so that is found when a method asks, by trying
 * the conditions on numbers. Its conserved integrals and its exponents stay absent. */
#include "core/upgrade.h"

#include "core/call.h"

#include <math.h>
#include <string.h>

/* An end's conditions are tried on fields of size +-size_ratio^k, for k up to MOST_POWER either
 * way. The numbers are irregular, so that no condition holds by chance. */
enum { MOST_POWER = 60 };
static const double size_ratio = 1.7, trial_value = 0.4321, trial_spread = 0.1;
static const double sealed_residual = 1e-10; /* relative to that at another slope */

/* The place of the partial of an equation by its highest derivative of a field, or -1. */
static int highest_partial(const struct mmpde_model *model, int equation, int field, int dt) {
    const struct mmpde_function *equations = &model->equations;
    int place = -1;
    int order = -1;
    for (int p = 0; p < equations->partial_count; p++) {
        const struct mmpde_input *input = &equations->inputs[equations->partials[p].input];
        if (equations->partials[p].output == equation && input->kind == MMPDE_INPUT_FIELD &&
            input->index == field && input->dt == dt && input->dx + input->dy > order) {
            place = p;
            order = input->dx + input->dy;
        }
    }
    return place;
}

/* The order of that derivative. One that is absent makes any sum of orders negative. */
static int order_in(const struct mmpde_model *model, int equation, int field, int dt) {
    const int place = highest_partial(model, equation, field, dt);
    if (place < 0) {
        return -4 * MMPDE_MAX_ORDER;
    }
    const struct mmpde_input *input =
        &model->equations.inputs[model->equations.partials[place].input];
    return input->dx + input->dy;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* The order in space of the operator on a field's time derivative: 2 for u_t - u_xxt. */
static int mass_order(const struct mmpde_model *model, int field) {
    return larger(order_in(model, field, field, 1), 0);
}

/* The m for which a field's short waves change as k^m, by its own terms and through the fields that
 * do not evolve. `direct` tells whether its own terms alone decide that. */
static int own_growth(const struct mmpde_model *model, int field, bool *direct) {
    const int own = order_in(model, field, field, 0);
    int through = -1;
    for (int g = 0; g < model->field_count; g++) {
        if (!model->fields[g].evolves) {
            through = larger(through, order_in(model, field, g, 0) + order_in(model, g, field, 0) -
                                          larger(order_in(model, g, g, 0), 0));
        }
    }
    *direct = own > through;
    return larger(larger(own, through) - mass_order(model, field), 0);
}

/* A hidden field is named after the field whose rate it is. */
static int rate_of(const struct mmpde_model *model, int field) {
    const char *name = model->fields[field].name;
    for (int u = 0; model->fields[field].hidden && u < field; u++) {
        const size_t length = strlen(model->fields[u].name);
        if (strncmp(name, model->fields[u].name, length) == 0 && strcmp(name + length, "_t") == 0 &&
            order_in(model, u, u, 1) == 0 && order_in(model, u, field, 0) == 0) {
            return u;
        }
    }
    return -1;
}

static void find_evolving_form(const struct mmpde_model *model, int field,
                               struct mmpde_field_form *form) {
    bool alone = false;
    const int growth = own_growth(model, field, &alone);
    int leader = field;
    if (growth > 0) {
        form->type = growth == 1  ? MMPDE_FIELD_TRANSPORT
                     : growth % 2 ? MMPDE_FIELD_DISPERSIVE
                                  : MMPDE_FIELD_PARABOLIC;
    }
    for (int g = 0; g < model->field_count; g++) {
        /* Waves that pass between two fields change as k^(cycle/2). */
        const int cycle = order_in(model, field, g, 0) + order_in(model, g, field, 0) -
                          mass_order(model, field) - mass_order(model, g);
        bool unused = false;
        if (g == field || !model->fields[g].evolves || cycle <= 0) {
            continue;
        }
        const int fastest = 2 * larger(growth, own_growth(model, g, &unused));
        if (cycle > fastest || (cycle == 2 && fastest == 2)) {
            form->type = cycle == 2 ? MMPDE_FIELD_WAVE : MMPDE_FIELD_DISPERSIVE;
        }
        if (cycle >= fastest) {
            alone = cycle > fastest && g == form->rate_of;
            leader = g;
        }
    }
    if (alone && form->order > 0 && form->order != 3 && mass_order(model, field) == 0 &&
        order_in(model, field, leader, 0) == form->order && (form->order > 1 || leader == field) &&
        model->geometry != MMPDE_GEOMETRY_PLANE) {
        form->mass = highest_partial(model, field, field, 1);
        form->principal = form->mass < 0 ? -1 : highest_partial(model, field, leader, 0);
    }
}

static struct mmpde_field_form form_of(const struct mmpde_model *model, int field) {
    struct mmpde_field_form form = {MMPDE_FIELD_POINTWISE, 0, rate_of(model, field), -1, -1, 0};
    for (int g = 0; g < model->field_count; g++) {
        form.order = larger(form.order, order_in(model, field, g, 0));
        form.order = larger(form.order, order_in(model, field, g, 1));
    }
    if (form.order > 0) {
        form.type = model->fields[field].evolves ? MMPDE_FIELD_BOUNDED : MMPDE_FIELD_ELLIPTIC;
    }
    if (model->fields[field].evolves) {
        find_evolving_form(model, field, &form);
    }
    return form;
}

const struct mmpde_model *mmpde_upgrade(const struct mmpde_model *model, struct mmpde_pool *pool) {
    if (model->version == MMPDE_MODEL_VERSION) {
        return model;
    }
    struct mmpde_model *full = mmpde_pool_take(pool, 1, sizeof *full);
    struct mmpde_field_form *forms = mmpde_pool_take(pool, model->field_count, sizeof *forms);
    if (pool->failed) {
        return NULL;
    }
    memcpy(full, model, offsetof(struct mmpde_model, forms));
    full->version = MMPDE_MODEL_VERSION;
    full->forms = forms;
    for (int f = 0; f < full->field_count; f++) {
        forms[f] = form_of(full, f);
        if (forms[f].rate_of >= 0) {
            forms[forms[f].rate_of].type = forms[f].type;
        }
    }
    return full;
}

/* A function of x and the fields, to be called at one point. */
struct point_call {
    struct mmpde_call call;
    double *inputs;
    double x;
};

/* Returns false where the function is absent or reads anything else, or memory ran out. */
static bool bind_point(struct point_call *point, const struct mmpde_function *function,
                       const double *constants, double x, struct mmpde_pool *pool) {
    for (int k = 0; k < function->input_count; k++) {
        if (mmpde_input_is_uniform(&function->inputs[k])) {
            return false;
        }
    }
    point->x = x;
    point->inputs = mmpde_pool_doubles(pool, function->input_count);
    return function->output_count > 0 &&
           mmpde_call_init(&point->call, function, constants, &(struct mmpde_uniforms){0}, 1, pool);
}

/* The first output, where the odd derivatives are `odd` and the others are about `even`. */
static double try_point(struct point_call *point, double even, double odd) {
    const struct mmpde_function *function = point->call.function;
    for (int k = 0; k < function->input_count; k++) {
        const struct mmpde_input *input = &function->inputs[k];
        const double spread = 1 + trial_spread * sqrt(input->dx + input->dt + 6 * input->index);
        point->inputs[k] = input->kind == MMPDE_INPUT_X ? point->x
                           : input->dx % 2              ? odd
                                                        : even * spread;
        point->call.in[k] = &point->inputs[k];
    }
    mmpde_call_values(&point->call, 1);
    return point->call.values[0][0];
}

/* The conditions must hold for even fields of every size at which they are defined, and must be
 * defined at one ordinary size, 1/size_ratio. */
static bool seems_mirror(const struct mmpde_model *model, struct point_call *conditions) {
    const int count = conditions->call.function->output_count;
    int orders = 0;
    bool holds = true;
    for (int f = 0; f < model->field_count; f++) {
        orders += model->fields[f].order;
        holds &= model->fields[f].order % 2 == 0;
    }
    for (int power = -MOST_POWER; power <= MOST_POWER; power++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            try_point(conditions, sign * pow(size_ratio, power), 0);
            for (int k = 0; k < count; k++) {
                const double residual = conditions->call.values[k][0];
                holds &= residual == 0 || (isnan(residual) && !(power == -1 && sign > 0));
            }
        }
    }
    return holds && 2 * count == orders;
}

/* One second-order field's condition must hold at the slope where its flux vanishes. */
static bool seems_sealed(struct point_call *condition, struct point_call *flux, double length) {
    bool holds = true;
    for (int k = 1; k <= 2; k++) {
        const double u = trial_value * k;
        const double steep = u / length;
        const double drift = try_point(flux, u, 0); /* NaN for |u_x|^-p u_x */
        const double slope =
            fabs(drift) > 0 ? steep * drift / (drift - try_point(flux, u, steep)) : 0;
        const double scale = fabs(try_point(condition, u, slope + steep));
        holds &= fabs(try_point(condition, u, slope)) <= sealed_residual * scale;
    }
    return holds;
}

static struct mmpde_end_facts try_end(const struct mmpde_model *model, const double *constants,
                                      enum mmpde_side side) {
    struct mmpde_end_facts facts = {.sealed = model->ends[side].free};
    struct mmpde_pool pool = {0};
    struct point_call conditions;
    struct point_call flux;
    double ends[2];
    model->domain.value(1, constants, NULL, (double *[]){&ends[0], &ends[1]});
    if (bind_point(&conditions, &model->ends[side].conditions, constants, ends[side], &pool)) {
        facts.mirror = seems_mirror(model, &conditions);
        facts.sealed = model->fields[0].order == 2 &&
                       bind_point(&flux, &model->balance.flux, constants, ends[side], &pool) &&
                       seems_sealed(&conditions, &flux, ends[1] - ends[0]);
    }
    mmpde_pool_release(&pool);
    return facts;
}

struct mmpde_end_facts mmpde_end_facts(const struct mmpde_model *model, const double *constants,
                                       enum mmpde_side side) {
    if (model->end_facts.value) {
        double facts[2][MMPDE_END_FACT_COUNT];
        model->end_facts.value(
            1, constants, NULL,
            (double *[]){&facts[0][0], &facts[0][1], &facts[1][0], &facts[1][1]});
        return (struct mmpde_end_facts){facts[side][MMPDE_END_IS_MIRROR] > 0,
                                        facts[side][MMPDE_END_IS_SEALED] > 0};
    }
    const bool has_ends =
        model->geometry == MMPDE_GEOMETRY_INTERVAL || model->geometry == MMPDE_GEOMETRY_RADIAL;
    return has_ends && model->domain.input_count == 0 ? try_end(model, constants, side)
                                                      : (struct mmpde_end_facts){0};
}
