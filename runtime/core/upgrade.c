/* A model of version 1 is a prefix of today's. It is copied, and the fields' forms are worked out
 * from which partial derivatives its equations have. Unlike the compiler, this follows a coupling
 * through one other field only, and knows only the rates that the compiler brought in. */
#include "core/upgrade.h"

#include <string.h>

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
    struct mmpde_field_form form = {MMPDE_FIELD_POINTWISE, 0, rate_of(model, field), -1, -1};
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
