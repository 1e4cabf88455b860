/* Writes one kernel. A node gets a variable where it is used twice, where it is the same at all
 * points and so can be computed before the loop, or where its text has grown too long to read.
 * Everything else is written in place. What depends on the parameters alone is computed once, by
 * `prepare`. */
#include "backend/writer.h"

#include <math.h>
#include <string.h>

enum { MAX_INLINE_LENGTH = 100 };

enum c_precedence { CHOICE, SUM, PRODUCT, ATOM };

/* How a node is written. A reciprocal that has no variable is written by its product, and a negated
 * product by its sum. */
struct c_phrase {
    const char *text;
    enum c_precedence precedence;
    const char *divisor, *negation;
    int uses;
    bool in_loop; /* something in the loop reads it */
};

struct kernel {
    struct mmpde_writer *writer;
    struct mmpde_arena *arena;
    bool is_prepare;
    struct mmpde_map phrases;
    struct mmpde_exprs nodes;
    struct mmpde_builder before, loop;
    int variables;
};

static bool is_prepared(const struct kernel *kernel, mmpde_expr e) {
    return !kernel->is_prepare && e->count > 0 && mmpde_is_constant(e);
}

static struct c_phrase *phrase_of(const struct kernel *kernel, mmpde_expr e) {
    return mmpde_map_get(&kernel->phrases, (uint64_t)e->id);
}

static void count_use(struct kernel *kernel, mmpde_expr e, bool in_loop) {
    struct c_phrase *phrase = phrase_of(kernel, e);
    if (!phrase) {
        phrase = MMPDE_NEW(kernel->arena, struct c_phrase, 1);
        mmpde_map_put(kernel->arena, &kernel->phrases, (uint64_t)e->id, phrase);
        for (int i = 0; i < e->count && !is_prepared(kernel, e); i++) {
            count_use(kernel, e->args[i], e->depends & MMPDE_ON_POINT);
        }
        MMPDE_APPEND(kernel->arena, kernel->nodes, e);
    }
    phrase->uses++;
    phrase->in_loop |= in_loop;
}

static const char *operand(const struct kernel *kernel, mmpde_expr e, enum c_precedence least) {
    const struct c_phrase *phrase = phrase_of(kernel, e);
    return phrase->precedence < least ? mmpde_format(kernel->arena, "(%s)", phrase->text)
                                      : phrase->text;
}

/* Starts a new line where the present one is long. */
static void join(struct mmpde_builder *text, int *line_start, const char *operator,
                 const char * next) {
    bool wraps = text->size - *line_start > MAX_INLINE_LENGTH / 2 && text->size > MAX_INLINE_LENGTH;
    *line_start = wraps ? text->size : *line_start;
    mmpde_builder_add(text, " %s%s%s", operator, wraps ? "\n            " : " ", next);
}

static void word_sum(const struct kernel *kernel, mmpde_expr e, struct c_phrase *phrase) {
    struct mmpde_builder text = {.arena = kernel->arena};
    int lead = 0;
    while (lead < e->count && phrase_of(kernel, e->args[lead])->negation) {
        lead++;
    }
    lead %= e->count;
    mmpde_builder_add(&text, "%s", operand(kernel, e->args[lead], SUM));
    int line_start = 0;
    for (int i = 0; i < e->count; i++) {
        const char *negation = phrase_of(kernel, e->args[i])->negation;
        if (i != lead) {
            join(&text, &line_start, negation ? "-" : "+",
                 negation ? negation : operand(kernel, e->args[i], PRODUCT));
        }
    }
    *phrase = (struct c_phrase){text.data, SUM, NULL, NULL, phrase->uses, phrase->in_loop};
}

static void word_product(const struct kernel *kernel, mmpde_expr e, struct c_phrase *phrase) {
    struct mmpde_builder text = {.arena = kernel->arena};
    int lead = 0;
    while (lead < e->count && phrase_of(kernel, e->args[lead])->divisor) {
        lead++;
    }
    lead = fabs(e->number) == 1 && lead < e->count ? lead : -1;
    mmpde_builder_add(&text, "%s",
                      lead < 0 ? mmpde_c_number(kernel->arena, fabs(e->number))
                               : operand(kernel, e->args[lead], PRODUCT));
    int line_start = 0;
    for (int i = 0; i < e->count; i++) {
        const char *divisor = phrase_of(kernel, e->args[i])->divisor;
        if (i != lead) {
            join(&text, &line_start, divisor ? "/" : "*",
                 divisor ? divisor : operand(kernel, e->args[i], ATOM));
        }
    }
    phrase->text = text.data;
    phrase->precedence = PRODUCT;
    if (e->number < 0) {
        phrase->negation = text.data;
        phrase->text = mmpde_format(kernel->arena, "-%s", text.data);
        phrase->precedence = SUM;
    }
}

static void word_choice(const struct kernel *kernel, mmpde_expr e, struct c_phrase *phrase) {
    static const char *const tests[][2] = {{">", "<"}, {">=", "<="}, {"==", "=="}};
    const char *negation = phrase_of(kernel, e->args[0])->negation;
    phrase->text = mmpde_format(kernel->arena, "%s %s 0.0 ? %s : %s",
                                negation ? negation : operand(kernel, e->args[0], SUM),
                                tests[e->index][negation != NULL], operand(kernel, e->args[1], SUM),
                                operand(kernel, e->args[2], SUM));
    phrase->precedence = CHOICE;
}

static void word_call(const struct kernel *kernel, mmpde_expr e, struct c_phrase *phrase) {
    const struct c_phrase *first = phrase_of(kernel, e->args[0]);
    if (e->index == MMPDE_GROUP) {
        phrase->text = first->text;
        phrase->precedence = first->precedence;
        return;
    }
    kernel->writer->calls[e->index] = true;
    phrase->text = mmpde_format(kernel->arena, "%s(%s%s%s)", mmpde_builtins[e->index].c_name,
                                first->text, e->count > 1 ? ", " : "",
                                e->count > 1 ? operand(kernel, e->args[1], CHOICE) : "");
}

static void word(const struct kernel *kernel, mmpde_expr e, struct c_phrase *phrase) {
    struct mmpde_arena *arena = kernel->arena;
    phrase->precedence = ATOM;
    switch (e->kind) {
    case MMPDE_NUMBER:
        phrase->text = mmpde_c_number(arena, e->number);
        phrase->negation = e->number < 0 ? phrase->text + 1 : NULL;
        phrase->precedence = e->number < 0 ? SUM : ATOM;
        break;
    case MMPDE_SUM:
        word_sum(kernel, e, phrase);
        break;
    case MMPDE_PRODUCT:
        word_product(kernel, e, phrase);
        break;
    case MMPDE_POWER:
        phrase->divisor = operand(kernel, e->args[0], ATOM);
        phrase->text = mmpde_format(arena, "1.0 / %s", phrase->divisor);
        phrase->precedence = PRODUCT;
        break;
    case MMPDE_CALL:
        word_call(kernel, e, phrase);
        break;
    case MMPDE_IF:
        word_choice(kernel, e, phrase);
        break;
    case MMPDE_TABLE:
        phrase->text = mmpde_format(arena, "interpolate(&table%d, %d, %s)", e->index,
                                    (int)e->number, operand(kernel, e->args[0], CHOICE));
        break;
    default:
        phrase->text = mmpde_format(arena, "c[%d]", e->index);
    }
}

static void assign(struct kernel *kernel, mmpde_expr e, const char *name) {
    struct c_phrase *phrase = phrase_of(kernel, e);
    bool in_loop = e->depends & MMPDE_ON_POINT;
    name = name ? name : mmpde_format(kernel->arena, "w%d", kernel->variables++);
    mmpde_builder_add(in_loop ? &kernel->loop : &kernel->before, "%sconst double %s = %s;\n",
                      in_loop ? "        " : "    ", name, phrase->text);
    *phrase = (struct c_phrase){.text = name, .precedence = ATOM};
}

static int constant_slot(struct mmpde_writer *writer, mmpde_expr e) {
    int *slot = mmpde_map_get(&writer->constant_slots, (uint64_t)e->id);
    if (!slot) {
        slot = MMPDE_NEW(writer->arena, int, 1);
        *slot =
            writer->problem->parameters.count + MMPDE_APPEND(writer->arena, writer->constants, e);
        mmpde_map_put(writer->arena, &writer->constant_slots, (uint64_t)e->id, slot);
    }
    return *slot;
}

/* Words the nodes from `first` on; inputs have been worded already. */
static void word_nodes(struct kernel *kernel, int first) {
    for (int i = first; i < kernel->nodes.count; i++) {
        mmpde_expr e = kernel->nodes.items[i];
        struct c_phrase *phrase = phrase_of(kernel, e);
        if (e->kind == MMPDE_INPUT) {
            continue;
        }
        if (is_prepared(kernel, e)) {
            phrase->text = mmpde_format(kernel->arena, "c[%d]", constant_slot(kernel->writer, e));
            assign(kernel, e, NULL);
            continue;
        }
        word(kernel, e, phrase);
        bool hoists = phrase->in_loop && !(e->depends & MMPDE_ON_POINT);
        bool is_long = strlen(phrase->text) > MAX_INLINE_LENGTH;
        if (e->kind == MMPDE_PARAMETER && !kernel->is_prepare) {
            assign(kernel, e, mmpde_c_identifier(kernel->writer, e));
        } else if (e->count > 0 && (phrase->uses > 1 || hoists || is_long)) {
            assign(kernel, e, NULL);
        }
    }
}

static void bind_inputs(struct kernel *kernel, const struct mmpde_exprs *inputs) {
    for (int i = 0; i < inputs->count; i++) {
        mmpde_expr e = inputs->items[i];
        struct c_phrase *phrase = phrase_of(kernel, e);
        if (!phrase) {
            continue;
        }
        const char *name = mmpde_c_identifier(kernel->writer, e);
        if (!(e->depends & MMPDE_ON_POINT)) {
            phrase->text = mmpde_format(kernel->arena, "*in[%d]", i);
            assign(kernel, e, name);
        } else {
            mmpde_builder_add(&kernel->before, "    const double *%s = in[%d];\n", name, i);
            phrase->text = mmpde_format(kernel->arena, "%s[i]", name);
            phrase->precedence = ATOM;
            if (phrase->uses > 1) {
                assign(kernel, e, mmpde_format(kernel->arena, "%s_", name));
            }
        }
    }
}

static struct kernel start_kernel(struct mmpde_writer *writer, bool is_prepare) {
    return (struct kernel){.writer = writer,
                           .arena = writer->arena,
                           .is_prepare = is_prepare,
                           .before.arena = writer->arena,
                           .loop.arena = writer->arena};
}

void mmpde_write_kernel(struct mmpde_writer *writer, const char *name,
                        const struct mmpde_exprs *inputs, const struct mmpde_exprs *outputs,
                        const char *const *labels) {
    struct kernel kernel = start_kernel(writer, false);
    for (int i = 0; i < outputs->count; i++) {
        count_use(&kernel, outputs->items[i], true);
    }
    bind_inputs(&kernel, inputs);
    word_nodes(&kernel, 0);
    for (int i = 0; i < outputs->count; i++) {
        mmpde_builder_add(&kernel.before, "    double *restrict out%d = out[%d]; /* %s */\n", i, i,
                          mmpde_c_comment(writer->arena, labels[i]));
        mmpde_builder_add(&kernel.loop, "        out%d[i] = %s;\n", i,
                          phrase_of(&kernel, outputs->items[i])->text);
    }
    mmpde_builder_add(&writer->body,
                      "MMPDE_KERNEL(%s) {\n%s    for (int i = 0; i < n; i++) {\n%s    }\n}\n\n",
                      name, kernel.before.data, kernel.loop.data);
}

static const char *word_constant(struct kernel *kernel, mmpde_expr e) {
    int first = kernel->nodes.count;
    count_use(kernel, e, false);
    word_nodes(kernel, first);
    return phrase_of(kernel, e)->text;
}

void mmpde_write_prepare(struct mmpde_writer *writer) {
    const struct mmpde_problem *problem = writer->problem;
    struct kernel kernel = start_kernel(writer, true);
    for (int i = 0; i < problem->parameters.count; i++) {
        const struct mmpde_constant *parameter = &problem->parameters.items[i];
        int index = parameter->symbol->index;
        const char *name = mmpde_c_comment(writer->arena, parameter->name);
        if (problem->options.fold_parameters) {
            mmpde_builder_add(&kernel.before, "    c[%d] = %s; /* %s */\n", index,
                              mmpde_c_number(writer->arena, parameter->symbol->value), name);
        } else {
            const char *value =
                word_constant(&kernel, mmpde_rewrite(&writer->spelling, parameter->definition));
            mmpde_builder_add(&kernel.before,
                              "    c[%d] = given && given[%d] ? c[%d] : %s; /* %s */\n", index,
                              index, index, value, name);
        }
    }
    for (int i = 0; i < writer->constants.count; i++) {
        const char *value = word_constant(&kernel, writer->constants.items[i]);
        mmpde_builder_add(&kernel.before, "    c[%d] = %s;\n", problem->parameters.count + i,
                          value);
    }
    mmpde_builder_add(&writer->body,
                      "/* ---- The parameters, and the constants that follow from them ---- */\n\n"
                      "static void prepare(double *c, const int *given) {\n"
                      "    (void)c;\n    (void)given;\n%s}\n\n",
                      mmpde_builder_string(&kernel.before));
}
