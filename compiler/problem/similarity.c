/* Searches the sets of relations that fix all the exponents, by elimination one relation at a time,
 * and keeps the best solution that balances. Its formulas in the parameters come from Cramer's
 * rule. */
#include "problem/symmetry.h"

#include <math.h>

enum { MAX_STEPS = 3000, MAX_SYMBOLIC_SIZE = 5 };

static const double slack = 1e-9;

struct balance_search {
    struct mmpde_ansatz *ansatz;
    double rows[MMPDE_MAX_EXPONENTS][MMPDE_MAX_EXPONENTS + 1]; /* each is 1 at its pivot */
    int pivots[MMPDE_MAX_EXPONENTS];
    int steps;
    struct mmpde_dominant_balance trial, best;
};

/* Takes the relation as row `rank`, unless it depends on the rows before. */
static bool eliminate(struct balance_search *search, const struct mmpde_relation *relation,
                      int rank) {
    int size = search->ansatz->size;
    double *row = search->rows[rank];
    for (int k = 0; k <= size; k++) {
        row[k] = relation->row[k];
    }
    for (int i = 0; i < rank; i++) {
        double factor = row[search->pivots[i]];
        for (int k = 0; k <= size; k++) {
            row[k] -= factor * search->rows[i][k];
        }
    }
    int pivot = 0;
    for (int k = 0; k < size; k++) {
        pivot = fabs(row[k]) > fabs(row[pivot]) ? k : pivot;
    }
    double lead = row[pivot];
    if (!(fabs(lead) > slack)) {
        return false;
    }
    for (int k = 0; k <= size; k++) {
        row[k] /= lead;
    }
    search->pivots[rank] = pivot;
    search->trial.relations[rank] = relation;
    return true;
}

static void solve(struct balance_search *search) {
    int size = search->ansatz->size;
    double *exponents = search->trial.exponents;
    for (int i = size - 1; i >= 0; i--) {
        double value = -search->rows[i][size];
        for (int j = i + 1; j < size; j++) {
            value -= search->rows[i][search->pivots[j]] * exponents[search->pivots[j]];
        }
        exponents[search->pivots[i]] = fabs(value) < slack ? 0 : value;
    }
}

static void judge(struct mmpde_ansatz *ansatz, struct mmpde_dominant_balance *trial) {
    bool evolves = false;
    trial->balances = trial->exponents[0] >= 0;
    trial->is_exact = trial->exponents[0] > 0;
    trial->merit = 0;
    for (int k = 0; k + 1 < ansatz->size; k++) {
        trial->is_exact &= ansatz->modes[k].kind != MMPDE_MODE_GAP;
    }
    for (int i = 0; i < ansatz->equations.count; i++) {
        const struct mmpde_weighed *equation = &ansatz->equations.items[i];
        double weights[MMPDE_MAX_GROUPS] = {0};
        double least = INFINITY;
        for (int k = 0; k < equation->count; k++) {
            weights[k] = mmpde_group_weight(&equation->items[k], trial->exponents);
            least = fmin(least, weights[k]);
        }
        int count = 0;
        trial->dominant[i] = 0;
        for (int k = 0; k < equation->count; k++) {
            if (weights[k] < least + slack) {
                bool in_time = equation->items[k].terms->time_order > 0;
                trial->dominant[i] |= 1U << (unsigned)k;
                trial->merit += in_time ? 10 : 1;
                trial->is_exact &= !(equation->items[k].terms->depends & MMPDE_ON_REDUCTION);
                evolves |= in_time;
                count++;
            }
        }
        trial->balances &= count >= 2 || equation->is_condition;
        trial->is_exact &= count == equation->count;
    }
    trial->balances &= evolves;
    trial->is_singular = trial->balances && mmpde_is_singular(ansatz, trial);
    trial->merit += trial->is_singular ? 1000 : 0;
}

static void extend(struct balance_search *search, int rank, int first) {
    struct mmpde_ansatz *ansatz = search->ansatz;
    if (rank == ansatz->size) {
        solve(search);
        judge(ansatz, &search->trial);
        search->steps += 2 * ansatz->size;
        if (search->trial.balances && search->trial.merit > search->best.merit) {
            search->best = search->trial;
        }
        return;
    }
    int last = ansatz->possible.count - (ansatz->size - rank);
    for (int i = first; i <= last && search->steps++ < MAX_STEPS; i++) {
        if (eliminate(search, &ansatz->possible.items[i], rank)) {
            extend(search, rank + 1, i + 1);
        }
    }
}

struct mmpde_dominant_balance mmpde_search_similarity(struct mmpde_ansatz *ansatz) {
    struct balance_search search = {.ansatz = ansatz};
    int rank = 0;
    for (int i = 0; i < ansatz->given.count && rank < ansatz->size; i++) {
        rank += eliminate(&search, &ansatz->given.items[i], rank);
    }
    extend(&search, rank, 0);
    return rank == ansatz->size ? search.trial : search.best;
}

struct matrix {
    struct mmpde_graph *graph;
    int size;
    mmpde_expr entries[MAX_SYMBOLIC_SIZE][MAX_SYMBOLIC_SIZE];
};

/* Of the rows from `row` on and the columns that are not `used`. */
static mmpde_expr determinant(const struct matrix *matrix, int row, unsigned used) {
    struct mmpde_graph *graph = matrix->graph;
    mmpde_expr sum = row == matrix->size ? graph->one : graph->zero;
    double sign = 1;
    for (int k = 0; k < matrix->size; k++) {
        unsigned bit = 1U << (unsigned)k;
        if (!(used & bit) && matrix->entries[row][k] != graph->zero) {
            mmpde_expr factors[] = {matrix->entries[row][k],
                                    determinant(matrix, row + 1, used | bit)};
            sum = mmpde_add(graph, sum, mmpde_product(graph, sign, factors, 2));
        }
        sign = used & bit ? sign : -sign;
    }
    return mmpde_expand(graph, sum);
}

/* Cancels the factors in the parameters on which top/bottom does not depend, by fixing those. */
static void cancel(struct mmpde_graph *graph, mmpde_expr *parts) {
    struct mmpde_exprs nodes = mmpde_nodes(graph, parts, 2);
    double ratio = parts[0]->value / parts[1]->value;
    const double values[] = {2.7182818, 7}; /* one to test, and one to stay */
    for (int i = 0; i < nodes.count; i++) {
        bool same = nodes.items[i]->kind == MMPDE_PARAMETER;
        mmpde_expr fixed[2] = {0};
        for (int k = 0; same && k < 2; k++) {
            for (int side = 0; side < 2; side++) {
                fixed[side] = mmpde_substitute(graph, parts[side], nodes.items[i],
                                               mmpde_number(graph, values[k]));
            }
            same = fabs(fixed[0]->value / fixed[1]->value - ratio) <= 1e-12 * fabs(ratio);
        }
        for (int side = 0; same && side < 2; side++) {
            parts[side] = mmpde_expand(graph, fixed[side]);
        }
    }
}

/* Takes the sign and the common whole factor out of a polynomial, and returns them. */
static double take_content(struct mmpde_graph *graph, mmpde_expr *polynomial) {
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(polynomial, MMPDE_SUM, &count);
    double content = 0;
    for (int i = 0; i < count; i++) {
        double next = fabs(mmpde_coefficient(terms[i]));
        for (next = mmpde_is_whole(next) ? next : 1; next > 0;) {
            double remainder = fmod(content, next);
            content = next;
            next = remainder;
        }
    }
    content = copysign(content > 0 ? content : 1, (*polynomial)->value);
    mmpde_expr *divided = MMPDE_NEW(graph->arena, mmpde_expr, count);
    for (int i = 0; i < count; i++) {
        divided[i] = mmpde_scale(graph, mmpde_coefficient(terms[i]) / content,
                                 mmpde_without_coefficient(graph, terms[i]));
    }
    *polynomial = mmpde_sum(graph, divided, count);
    return content;
}

mmpde_expr mmpde_exponent_formula(const struct mmpde_ansatz *ansatz,
                                  const struct mmpde_dominant_balance *similarity, int index) {
    struct mmpde_graph *graph = ansatz->graph;
    double value = similarity->exponents[index];
    int denominator = mmpde_denominator(value);
    mmpde_expr number =
        mmpde_number(graph, denominator ? round(value * denominator) / denominator : value);
    if (ansatz->size > MAX_SYMBOLIC_SIZE) {
        return number;
    }
    struct matrix matrices[2] = {{graph, ansatz->size, {{0}}}, {graph, ansatz->size, {{0}}}};
    for (int i = 0; i < ansatz->size; i++) {
        mmpde_expr weight = similarity->relations[i]->weight;
        mmpde_expr constant = weight;
        for (int k = 0; k < ansatz->size; k++) {
            mmpde_expr exponent = mmpde_exponent_input(ansatz, k);
            matrices[0].entries[i][k] = mmpde_partial(graph, weight, exponent);
            matrices[1].entries[i][k] = matrices[0].entries[i][k];
            constant = mmpde_substitute(graph, constant, exponent, graph->zero);
        }
        matrices[0].entries[i][index] = mmpde_scale(graph, -1, constant);
    }
    mmpde_expr parts[] = {determinant(&matrices[0], 0, 0), determinant(&matrices[1], 0, 0)};
    cancel(graph, parts);
    double content = take_content(graph, &parts[0]) / take_content(graph, &parts[1]);
    parts[1] = mmpde_raise(graph, parts[1], -1);
    mmpde_expr formula = mmpde_product(graph, content, parts, 2);
    return formula->depends && fabs(formula->value - value) < slack ? formula : number;
}
