/* Prints with as few brackets as precedence allows, simple fractions as such, and a positive term
 * first. */
#include "algebra/print.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_LENGTH = 240 };

enum precedence { IN_SUM, IN_PRODUCT, IN_POWER };

struct printer {
    struct mmpde_graph *graph;
    struct mmpde_builder text;
};

static void print(struct printer *printer, mmpde_expr e, enum precedence context);

const char *mmpde_print_exact(struct mmpde_arena *arena, double number) {
    char digits[32];
    int size = 0;
    for (int precision = 15; precision <= 17; precision++) {
        size = snprintf(digits, sizeof digits, "%.*g", precision, number);
        if (strtod(digits, NULL) == number) {
            break;
        }
    }
    return mmpde_copy(arena, digits, size);
}

int mmpde_denominator(double number) {
    for (int denominator = 1; denominator <= 1000 && fabs(number) < 1e6; denominator++) {
        double scaled = number * denominator;
        if (fabs(scaled - round(scaled)) <= 1e-13 * fabs(scaled)) {
            return denominator;
        }
    }
    return 0;
}

static void put(struct printer *printer, const char *string) {
    mmpde_builder_add(&printer->text, "%s", string);
}

static void print_input(struct printer *printer, const struct mmpde_input *input) {
    const struct mmpde_graph *graph = printer->graph;
    if (input->kind == MMPDE_INPUT_FIELD || input->kind == MMPDE_INPUT_SCALAR) {
        bool is_field = input->kind == MMPDE_INPUT_FIELD;
        put(printer, (is_field ? graph->field_names : graph->scalar_names).items[input->index]);
    } else if (input->kind == MMPDE_INPUT_FLUX || input->kind == MMPDE_INPUT_REDUCTION) {
        mmpde_builder_add(&printer->text, "%s%d",
                          input->kind == MMPDE_INPUT_FLUX ? "flux" : "reduction", input->index);
    } else {
        put(printer,
            input->kind == MMPDE_INPUT_T ? "t" : graph->coordinates[input->kind == MMPDE_INPUT_Y]);
    }
    int in_space = input->dx + input->dy;
    put(printer, in_space + input->dt ? "_" : "");
    for (int i = 0; i < in_space + input->dt; i++) {
        put(printer, i < in_space ? graph->coordinates[i >= input->dx] : "t");
    }
}

static bool is_divisor(mmpde_expr e) {
    return e->kind == MMPDE_POWER && mmpde_coefficient(e->args[1]) < 0 &&
           e->args[1]->kind == MMPDE_NUMBER;
}

/* The factors above the line or below it, led by a number. */
static void print_side(struct printer *printer, double number, mmpde_expr e, bool below) {
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&e, MMPDE_PRODUCT, &count);
    count = e->kind == MMPDE_NUMBER ? 0 : count;
    int shown = 0;
    for (int i = 0; i < count; i++) {
        shown += is_divisor(factors[i]) == below;
    }
    bool has_number = number != 1 || (shown == 0 && !below);
    shown += has_number;
    put(printer, below && shown ? "/" : "");
    put(printer, below && shown > 1 ? "(" : "");
    if (has_number) {
        mmpde_builder_add(&printer->text, "%.10g", number);
    }
    const char *separator = has_number ? "*" : "";
    for (int k = 0; k < 2 * count && printer->text.size < MAX_LENGTH; k++) {
        int i = k % count; /* the constants go first */
        if (is_divisor(factors[i]) == below && mmpde_is_constant(factors[i]) == (k < count)) {
            put(printer, separator);
            print(printer, below ? mmpde_raise(printer->graph, factors[i], -1) : factors[i],
                  IN_PRODUCT);
            separator = "*";
        }
    }
    put(printer, below && shown > 1 ? ")" : "");
}

/* A number, a product or a reciprocal, without its sign. */
static void print_magnitude(struct printer *printer, mmpde_expr e) {
    double size = fabs(mmpde_coefficient(e));
    int denominator = mmpde_denominator(size);
    if (denominator == 0 || (denominator > 10 && 1000 % denominator == 0)) {
        denominator = 1;
    }
    print_side(printer, denominator > 1 ? round(size * denominator) : size, e, false);
    print_side(printer, denominator, e, true);
}

/* The constant goes last, unless it is the only positive term. */
static void print_sum(struct printer *printer, mmpde_expr e) {
    int shift = e->args[0]->kind == MMPDE_NUMBER;
    int lead = 0;
    while (lead < e->count && mmpde_coefficient(e->args[(lead + shift) % e->count]) < 0) {
        lead++;
    }
    lead %= e->count;
    print(printer, e->args[(lead + shift) % e->count], IN_SUM);
    for (int i = 0; i < e->count && printer->text.size < MAX_LENGTH; i++) {
        mmpde_expr term = e->args[(i + shift) % e->count];
        if (i != lead) {
            put(printer, mmpde_coefficient(term) < 0 ? " - " : " + ");
            print_magnitude(printer, term);
        }
    }
}

static void print_call(struct printer *printer, const char *name, mmpde_expr e, int count) {
    static const char *const tests[] = {" > 0", " >= 0", " == 0"};
    mmpde_builder_add(&printer->text, "%s(", name);
    for (int i = 0; i < count; i++) {
        put(printer, i ? ", " : "");
        print(printer, e->args[i], IN_SUM);
        put(printer, e->kind == MMPDE_IF && i == 0 ? tests[e->index] : "");
    }
    put(printer, ")");
}

static void print_power(struct printer *printer, mmpde_expr e) {
    if (is_divisor(e)) {
        print_magnitude(printer, e);
    } else if (mmpde_is_number(e->args[1], 0.5)) {
        print_call(printer, "sqrt", e, 1);
    } else {
        print(printer, e->args[0], IN_POWER);
        put(printer, "^");
        print(printer, e->args[1], IN_POWER);
    }
}

static bool is_complex_modulus(mmpde_expr e) {
    return mmpde_is_call(e, MMPDE_HYPOT) && e->args[0]->kind == MMPDE_INPUT &&
           e->args[1]->kind == MMPDE_INPUT &&
           e->args[0]->space_order + e->args[0]->time_order == 0 &&
           e->args[1]->input.index == e->args[0]->input.index + 1;
}

/* abs(psi), for the hypot of re(psi) and im(psi). */
static bool print_modulus(struct printer *printer, mmpde_expr e) {
    const char *part = is_complex_modulus(e) ? mmpde_print(printer->graph, e->args[0]) : "";
    bool is_real_part = part[0] == 'r' && part[1] == 'e' && part[2] == '(';
    if (is_real_part) {
        mmpde_builder_add(&printer->text, "abs%s", part + 2);
    }
    return is_real_part;
}

static void print_node(struct printer *printer, mmpde_expr e) {
    static const char *const reductions[] = {"integral", "max", "min", "at", "at", "at"};
    switch (e->kind) {
    case MMPDE_NUMBER:
    case MMPDE_PRODUCT:
        put(printer, e->number < 0 ? "-" : "");
        print_magnitude(printer, e);
        break;
    case MMPDE_PARAMETER:
        put(printer, printer->graph->parameter_names.items[e->index]);
        break;
    case MMPDE_INPUT:
        print_input(printer, &e->input);
        break;
    case MMPDE_SUM:
        print_sum(printer, e);
        break;
    case MMPDE_POWER:
        print_power(printer, e);
        break;
    case MMPDE_CALL:
        if (!print_modulus(printer, e)) {
            print_call(printer, mmpde_builtins[e->index].name, e, e->count);
        }
        break;
    case MMPDE_REDUCTION:
        print_call(printer, reductions[e->index], e, e->count);
        break;
    case MMPDE_DIVERGENCE:
        print_call(printer, "", e, 1);
        break;
    default:
        print_call(printer, e->kind == MMPDE_IF ? "if" : "table", e, e->count);
    }
}

static bool needs_brackets(mmpde_expr e, enum precedence context) {
    if (context != IN_POWER) {
        return context == IN_PRODUCT && e->kind == MMPDE_SUM;
    }
    if (e->kind == MMPDE_NUMBER) {
        return e->number < 0 || !mmpde_is_whole(e->number);
    }
    return e->kind == MMPDE_SUM || e->kind == MMPDE_PRODUCT || e->kind == MMPDE_POWER;
}

static void print(struct printer *printer, mmpde_expr e, enum precedence context) {
    if (printer->text.size < MAX_LENGTH) {
        put(printer, needs_brackets(e, context) ? "(" : "");
        print_node(printer, e);
        put(printer, needs_brackets(e, context) ? ")" : "");
    }
}

const char *mmpde_print(struct mmpde_graph *graph, mmpde_expr e) {
    struct printer printer = {graph, {.arena = graph->arena}};
    print(&printer, e, IN_SUM);
    if (printer.text.size >= MAX_LENGTH) {
        printer.text.size = MAX_LENGTH - 1;
        while (((unsigned char)printer.text.data[printer.text.size] & 0xC0U) == 0x80U) {
            printer.text.size--;
        }
        put(&printer, "...");
    }
    return mmpde_builder_string(&printer.text);
}
