/* The functions of the language: those of a point, the operators that follow the domain's geometry,
 * and the numbers taken over the whole domain. */
#include "problem/scope.h"

#include <string.h>

static const struct mmpde_value mistake = {0};

typedef struct mmpde_value lowering(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                                    int variant);

enum { GRADIENT, DIVERGENCE, LAPLACIAN };
enum { REAL_PART, IMAGINARY_PART, CONJUGATE };

static bool takes(struct mmpde_scope *scope, const struct mmpde_tree *tree, int count,
                  const char *arguments) {
    if (tree->count != count) {
        mmpde_error(scope->report, tree->span, "'%s' takes %d argument%s: %s(%s)", tree->text,
                    count, count == 1 ? "" : "s", tree->text, arguments);
    }
    return tree->count == count;
}

static bool has_domain(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    if (scope->problem->geometry == MMPDE_GEOMETRY_NONE) {
        mmpde_error(scope->report, tree->span, "%s(...) needs a 'domain'", tree->text);
    }
    return scope->problem->geometry != MMPDE_GEOMETRY_NONE;
}

static struct mmpde_value lower_pointwise(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                                          int builtin) {
    struct mmpde_value a = takes(scope, tree, 1, "a") ? mmpde_lower(scope, tree->first) : mistake;
    struct mmpde_value result =
        a.re ? mmpde_value_call(scope->graph, (enum mmpde_builtin)builtin, a) : mistake;
    if (a.re && !result.re) {
        mmpde_error(scope->report, tree->span, "'%s' does not take a %s", tree->text,
                    a.is_vector ? "vector" : "complex number");
    }
    return result;
}

static struct mmpde_value lower_binary(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                                       int builtin) {
    if (builtin > MMPDE_MAX && !takes(scope, tree, 2, "a, b")) {
        return mistake;
    }
    mmpde_expr result = mmpde_lower_real(scope, tree->first);
    for (const struct mmpde_tree *child = tree->first->next; child; child = child->next) {
        mmpde_expr next = mmpde_lower_real(scope, child);
        result = result && next
                     ? mmpde_call2(scope->graph, (enum mmpde_builtin)builtin, result, next)
                     : NULL;
    }
    return mmpde_real(scope->graph, result);
}

/* `args` has the operand's place, then any position. */
static mmpde_expr reduce(struct mmpde_scope *scope, int kind, mmpde_expr operand, mmpde_expr *args,
                         int count) {
    args[0] = mmpde_expand_divergences(scope->graph, operand);
    if (!(args[0]->depends & MMPDE_ON_POINT) &&
        (kind != MMPDE_REDUCTION_INTEGRAL || operand == scope->graph->zero)) {
        return args[0];
    }
    return mmpde_intern(
        scope->graph,
        (struct mmpde_node){.kind = MMPDE_REDUCTION, .index = kind, .count = count, .args = args});
}

static struct mmpde_value lower_extreme(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                                        int kind) {
    if (tree->count > 1) {
        return lower_binary(scope, tree, kind == MMPDE_REDUCTION_MAX ? MMPDE_MAX : MMPDE_MIN);
    }
    mmpde_expr operand = mmpde_lower_real(scope, tree->first);
    return operand ? mmpde_real(scope->graph, reduce(scope, kind, operand, &operand, 1)) : mistake;
}

static struct mmpde_value lower_linear_reduction(struct mmpde_scope *scope,
                                                 const struct mmpde_tree *tree, int kind) {
    static const char *const arguments[] = {"e", "e, x0", "e, x0, y0"};
    int count =
        kind == MMPDE_REDUCTION_AT ? 2 + (scope->problem->geometry == MMPDE_GEOMETRY_PLANE) : 1;
    if (!has_domain(scope, tree) || !takes(scope, tree, count, arguments[count - 1])) {
        return mistake;
    }
    struct mmpde_value value = mmpde_lower(scope, tree->first);
    mmpde_expr args[3] = {0};
    int i = 1;
    for (const struct mmpde_tree *child = tree->first->next; child; child = child->next, i++) {
        args[i] = mmpde_lower_real(scope, child);
        if (!args[i] || !mmpde_check_depends(scope, args[i], ~(unsigned)MMPDE_ON_POINT, child->span,
                                             "the position")) {
            return mistake;
        }
    }
    if (value.re) {
        value.re = reduce(scope, kind, value.re, args, count);
        value.im = reduce(scope, kind, value.im, args, count);
    }
    return value;
}

static struct mmpde_value lower_operator(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                                         int variant) {
    if (!has_domain(scope, tree) || !takes(scope, tree, 1, variant == DIVERGENCE ? "F" : "u")) {
        return mistake;
    }
    struct mmpde_value value = mmpde_lower(scope, tree->first);
    bool plane = scope->problem->geometry == MMPDE_GEOMETRY_PLANE;
    if (value.re && plane &&
        (variant == DIVERGENCE ? !value.is_vector : !mmpde_is_real(scope->graph, value))) {
        mmpde_error(scope->report, tree->first->span, "in the plane, '%s' takes %s", tree->text,
                    variant == DIVERGENCE ? "a vector, such as u*grad(u)" : "a real number");
        return mistake;
    }
    if (value.re && variant != DIVERGENCE) {
        struct mmpde_value along_x =
            mmpde_value_derivative(scope, value, (struct mmpde_input){.dx = 1}, tree->span);
        if (plane) {
            along_x.im =
                mmpde_value_derivative(scope, value, (struct mmpde_input){.dy = 1}, tree->span).re;
            along_x.is_vector = true;
        }
        value = along_x;
    }
    return value.re && variant != GRADIENT ? mmpde_value_divergence(scope, value) : value;
}

static struct mmpde_value lower_part(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                                     int variant) {
    struct mmpde_value a = takes(scope, tree, 1, "z") ? mmpde_lower(scope, tree->first) : mistake;
    if (a.is_vector) {
        mmpde_error(scope->report, tree->span, "'%s' does not take a vector", tree->text);
    }
    if (!a.re || a.is_vector) {
        return mistake;
    }
    if (variant == CONJUGATE) {
        return (struct mmpde_value){a.re, mmpde_scale(scope->graph, -1, a.im), false};
    }
    return mmpde_real(scope->graph, variant == REAL_PART ? a.re : a.im);
}

static struct mmpde_value lower_choice(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                                       int variant) {
    (void)variant;
    return takes(scope, tree, 3, "a < b, c, d") ? mmpde_lower_if(scope, tree) : mistake;
}

static struct mmpde_value lower_table(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                                      int variant) {
    (void)variant;
    return mmpde_real(scope->graph, mmpde_lower_table(scope, tree));
}

/* These come after the builtins of one argument. */
static const struct {
    const char *name;
    lowering *lower;
    int variant;
} specials[] = {
    {"min", lower_extreme, MMPDE_REDUCTION_MIN},
    {"max", lower_extreme, MMPDE_REDUCTION_MAX},
    {"hypot", lower_binary, MMPDE_HYPOT},
    {"atan2", lower_binary, MMPDE_ATAN2},
    {"integral", lower_linear_reduction, MMPDE_REDUCTION_INTEGRAL},
    {"at", lower_linear_reduction, MMPDE_REDUCTION_AT},
    {"grad", lower_operator, GRADIENT},
    {"div", lower_operator, DIVERGENCE},
    {"lap", lower_operator, LAPLACIAN},
    {"re", lower_part, REAL_PART},
    {"im", lower_part, IMAGINARY_PART},
    {"conj", lower_part, CONJUGATE},
    {"if", lower_choice, 0},
    {"table", lower_table, 0},
};

const char *mmpde_function_name(int index) {
    if (index < MMPDE_MIN) {
        return mmpde_builtins[index].name;
    }
    return index - MMPDE_MIN < MMPDE_COUNT(specials) ? specials[index - MMPDE_MIN].name : NULL;
}

struct mmpde_value mmpde_lower_call(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    for (int i = 0; mmpde_function_name(i); i++) {
        if (strcmp(mmpde_function_name(i), tree->text) == 0) {
            return i < MMPDE_MIN ? lower_pointwise(scope, tree, i)
                                 : specials[i - MMPDE_MIN].lower(scope, tree,
                                                                 specials[i - MMPDE_MIN].variant);
        }
    }
    mmpde_report_function(scope, tree);
    return mistake;
}
