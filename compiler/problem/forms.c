/* The type of each field, from how fast its short waves change.
 *
 * Put exp(s t + i k x) into the linearised equations. Their determinant is a sum over the matchings
 * of equations with fields, and it has a root s ~ k^m where two matchings with different powers of
 * s lead it together. So for m = 1, 2, ... a term weighs dx + m dt, and we take the heaviest
 * matching, with the most time derivatives among equals. Any other matching differs from it by
 * cycles, and longest paths find the cycles that lose no weight. These join the fields into blocks.
 *
 * A block with such a cycle that loses a time derivative has waves that change as k^m. For odd m
 * they travel. For even m they are damped if the sum of the roots s is not zero, which takes a
 * cycle that loses just one. A field has the type of its fastest block. */
#include "problem/problem.h"

enum {
    MOST_GROWTH = 16,        /* the highest m that is tried */
    MOST_EXPANDED_FIELDS = 4 /* in a block whose determinant is multiplied out */
};

/* An equation's dependence on one derivative of a field. */
struct linear_term {
    int equation, field;
    mmpde_expr input, coefficient;
    int loss; /* the fewest time derivatives lost by a cycle through it; -1 unless it leads */
};

/* The linearised equations, and what leads them for one m. */
struct linearisation {
    struct mmpde_problem *problem;
    int size;
    struct {
        MMPDE_LIST(struct linear_term);
    } terms;
    int *weights;  /* [equation][field] */
    int *paths;    /* [field][field]: the weight of the longest path */
    int *field_of; /* [equation]: in the heaviest matching */
    bool *by_rate; /* [field]: that matching takes its time derivative */
    int *block_of; /* [field]: the first field of its block */
    int *growth;   /* [field]: the m of its fastest block so far, or 0 */
};

static void linearise(struct linearisation *linear) {
    struct mmpde_problem *problem = linear->problem;
    for (int i = 0; i < linear->size; i++) {
        mmpde_expr equation = problem->roles[MMPDE_ROLE_EQUATIONS].items[i].expr;
        struct mmpde_exprs inputs = mmpde_inputs(problem->graph, &equation, 1);
        for (int k = 0; k < inputs.count; k++) {
            mmpde_expr input = inputs.items[k];
            mmpde_expr coefficient = mmpde_is_input(input, MMPDE_INPUT_FIELD)
                                         ? mmpde_partial(problem->graph, equation, input)
                                         : problem->graph->zero;
            if (coefficient != problem->graph->zero) {
                MMPDE_APPEND(problem->arena, linear->terms,
                             (struct linear_term){i, input->input.index, input, coefficient, -1});
                int *order = &problem->forms[i].order;
                *order = input->space_order > *order ? input->space_order : *order;
            }
        }
    }
}

/* The unit is large enough for the time derivatives only to break ties. */
static int weight_of(const struct linearisation *linear, mmpde_expr input, int growth) {
    int unit = 2 * linear->size + 2;
    return unit * (input->space_order + growth * input->time_order) + input->time_order;
}

/* Returns false where some equation is left without a field. */
static bool match(struct linearisation *linear, int growth) {
    int size = linear->size;
    for (int i = 0; i < size * size; i++) {
        linear->weights[i] = MMPDE_NO_MATCH;
    }
    for (int k = 0; k < linear->terms.count; k++) {
        const struct linear_term *term = &linear->terms.items[k];
        int *entry = &linear->weights[term->equation * size + term->field];
        int weight = weight_of(linear, term->input, growth);
        *entry = weight > *entry ? weight : *entry;
    }
    linear->field_of = mmpde_best_matching(linear->problem->arena, linear->weights, size);
    bool complete = true;
    for (int i = 0; i < size; i++) {
        int weight = linear->weights[i * size + linear->field_of[i]];
        linear->by_rate[linear->field_of[i]] = weight % 2 == 1;
        complete &= weight != MMPDE_NO_MATCH;
    }
    return complete;
}

/* A step from field j to field l gives j's equation to l. By Floyd and Warshall's method. */
static void find_paths(struct linearisation *linear) {
    int size = linear->size;
    int *paths = linear->paths;
    for (int i = 0; i < size; i++) {
        const int *row = linear->weights + i * size;
        int j = linear->field_of[i];
        for (int l = 0; l < size; l++) {
            paths[j * size + l] = row[l] == MMPDE_NO_MATCH ? MMPDE_NO_MATCH : row[l] - row[j];
        }
    }
    for (int via = 0; via < size; via++) {
        for (int j = 0; j < size; j++) {
            int first = paths[j * size + via];
            for (int l = 0; first != MMPDE_NO_MATCH && l < size; l++) {
                int second = paths[via * size + l];
                if (second != MMPDE_NO_MATCH && first + second > paths[j * size + l]) {
                    paths[j * size + l] = first + second;
                }
            }
        }
    }
}

static void find_blocks(struct linearisation *linear, int growth) {
    int size = linear->size;
    const int *paths = linear->paths;
    find_paths(linear);
    for (int j = 0; j < size; j++) {
        int first = 0;
        while (paths[j * size + first] + paths[first * size + j] < -size) {
            first++;
        }
        linear->block_of[j] = first;
    }
    for (int k = 0; k < linear->terms.count; k++) {
        struct linear_term *term = &linear->terms.items[k];
        int j = linear->field_of[term->equation];
        int loss = linear->weights[term->equation * size + j] -
                   weight_of(linear, term->input, growth) - paths[term->field * size + j];
        term->loss = loss <= size ? loss : -1;
    }
}

/* The leading terms of one block. */
struct leading_block {
    struct mmpde_graph *graph;
    struct mmpde_indices equations;
    struct {
        MMPDE_LIST(const struct linear_term *);
    } terms;
    int rates;   /* the time derivatives in its heaviest matching */
    bool moves;  /* some cycle loses one or more of them */
    bool decays; /* some cycle loses just one */
};

static struct leading_block gather_block(const struct linearisation *linear, int first) {
    struct mmpde_arena *arena = linear->problem->arena;
    struct leading_block block = {.graph = linear->problem->graph};
    for (int i = 0; i < linear->size; i++) {
        if (linear->block_of[linear->field_of[i]] == first) {
            MMPDE_APPEND(arena, block.equations, i);
            block.rates += linear->by_rate[linear->field_of[i]];
        }
    }
    for (int k = 0; k < linear->terms.count; k++) {
        const struct linear_term *term = &linear->terms.items[k];
        if (term->loss >= 0 && linear->block_of[term->field] == first) {
            MMPDE_APPEND(arena, block.terms, term);
            block.moves |= term->loss > 0;
            block.decays |= term->loss == 1;
        }
    }
    return block;
}

/* The coefficient of s^power in the determinant of the block's rows from `row` on, where the rows
 * before it have taken these fields. */
static mmpde_expr minor_of(const struct leading_block *block, int row, int *taken, int power) {
    struct mmpde_graph *graph = block->graph;
    if (row == block->equations.count) {
        return power == 0 ? graph->one : graph->zero;
    }
    mmpde_expr sum = graph->zero;
    for (int k = 0; k < block->terms.count; k++) {
        const struct linear_term *term = block->terms.items[k];
        double sign = term->equation == block->equations.items[row];
        for (int before = 0; before < row; before++) {
            sign *= (term->field > taken[before]) - (term->field < taken[before]);
        }
        if (sign != 0) {
            taken[row] = term->field;
            mmpde_expr factors[] = {term->coefficient, minor_of(block, row + 1, taken,
                                                                power - term->input->time_order)};
            sum = mmpde_add(graph, sum, mmpde_product(graph, sign, factors, 2));
        }
    }
    return sum;
}

/* The terms that would damp may cancel, as in Schrodinger's equation times 1 + i. */
static bool is_damped(const struct leading_block *block) {
    if (!block->decays || block->rates == 1 || block->equations.count > MOST_EXPANDED_FIELDS) {
        return block->decays;
    }
    int *taken = MMPDE_NEW(block->graph->arena, int, block->equations.count);
    mmpde_expr trace = minor_of(block, 0, taken, block->rates - 1);
    return mmpde_expand(block->graph, trace) != block->graph->zero;
}

static enum mmpde_field_type type_of(const struct leading_block *block, int growth) {
    if (growth == 1) {
        return block->rates == 1 ? MMPDE_FIELD_TRANSPORT : MMPDE_FIELD_WAVE;
    }
    return growth % 2 == 0 && is_damped(block) ? MMPDE_FIELD_PARABOLIC : MMPDE_FIELD_DISPERSIVE;
}

/* One term leads where the block is the field alone, or its rate pair, with two terms a row.
 * The pair's coefficient decides alone only if the sign of v/u_t is known. */
static void find_principal(const struct leading_block *block, int field, int rate_sign,
                           struct mmpde_symbolic_form *form) {
    int rows = block->equations.count;
    mmpde_expr mass = NULL;
    mmpde_expr principal = NULL;
    for (int k = 0; k < block->terms.count; k++) {
        const struct linear_term *term = block->terms.items[k];
        if (term->equation != field) {
            continue;
        }
        if (term->input == mmpde_field(block->graph, field, 0, 1)) {
            mass = term->input;
        } else if (term->field == (rows == 1 ? field : form->rate_of) &&
                   term->input->time_order == 0 && term->input->space_order == form->order) {
            principal = term->input;
        }
    }
    bool leads = mass && principal && (rows == 1 || (rows == 2 && rate_sign != 0)) &&
                 block->terms.count == 2 * rows && (form->order % 2 == 0 || form->order == 1);
    form->mass = leads ? mass : NULL;
    form->principal = leads ? principal : NULL;
    form->opposed = leads && rows == 2 && rate_sign < 0;
}

static void classify_blocks(struct linearisation *linear, int growth) {
    struct mmpde_problem *problem = linear->problem;
    find_blocks(linear, growth);
    for (int first = 0; first < linear->size; first++) {
        if (linear->block_of[first] != first) {
            continue;
        }
        struct leading_block block = gather_block(linear, first);
        enum mmpde_field_type type = type_of(&block, growth);
        for (int j = first; block.moves && j < linear->size; j++) {
            if (linear->block_of[j] == first && problem->fields.items[j].time_order > 0) {
                linear->growth[j] = growth;
                problem->forms[j].type = type;
                find_principal(&block, j, mmpde_rate_sign(&problem->fields.items[j]),
                               &problem->forms[j]);
            }
        }
    }
}

/* Faster waves may remain until the heaviest matching takes every time derivative. */
static bool lacks_a_rate(const struct linearisation *linear) {
    bool lacks = false;
    for (int j = 0; j < linear->size; j++) {
        lacks |= linear->problem->fields.items[j].time_order > 0 && !linear->by_rate[j];
    }
    return lacks;
}

/* The type of a field whose short waves change no faster than its long ones. */
static enum mmpde_field_type slow_type(const struct mmpde_member *field, int order) {
    if (order == 0) {
        return MMPDE_FIELD_POINTWISE;
    }
    return field->time_order > 0 ? MMPDE_FIELD_BOUNDED : MMPDE_FIELD_ELLIPTIC;
}

void mmpde_find_forms(struct mmpde_problem *problem) {
    struct mmpde_arena *arena = problem->arena;
    int size = problem->fields.count;
    struct mmpde_symbolic_form *forms = MMPDE_NEW(arena, struct mmpde_symbolic_form, size);
    struct linearisation linear = {.problem = problem,
                                   .size = size,
                                   .weights = MMPDE_NEW(arena, int, size *size),
                                   .paths = MMPDE_NEW(arena, int, size *size),
                                   .by_rate = MMPDE_NEW(arena, bool, size),
                                   .block_of = MMPDE_NEW(arena, int, size),
                                   .growth = MMPDE_NEW(arena, int, size)};
    problem->forms = forms;
    linearise(&linear);
    for (int j = 0; j < size; j++) {
        forms[j].type = slow_type(&problem->fields.items[j], forms[j].order);
        forms[j].rate_of = -1;
    }
    for (int j = 0; j < size; j++) {
        if (problem->fields.items[j].rate >= 0) {
            forms[problem->fields.items[j].rate].rate_of = j;
        }
    }
    for (int m = 1; m <= MOST_GROWTH && lacks_a_rate(&linear) && match(&linear, m); m++) {
        classify_blocks(&linear, m);
    }
    for (int j = 0; j < size; j++) {
        int u = forms[j].rate_of;
        if (u >= 0) {
            forms[j].type = forms[u].type = forms[linear.growth[u] > linear.growth[j] ? u : j].type;
        }
    }
}
