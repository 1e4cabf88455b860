/* Writes a problem as one C file: the contract, the helpers, each function's kernels and tables,
 * and the model that ties them together. Reductions are numbered here and become inputs. */
#include "backend/emit.h"

#include "backend/writer.h"

extern const char mmpde_model_header[];

static const struct {
    const char *name, *member, *title;
} roles[MMPDE_ROLE_COUNT] = {
    {"facts", "facts", "The start, the end time and the dimension"},
    {"domain", "domain", "The domain"},
    {"equations", "equations", "The equations"},
    {"odes", "odes", "The equations of the scalars"},
    {"left", "ends[MMPDE_LEFT].conditions", "The conditions at the left end"},
    {"right", "ends[MMPDE_RIGHT].conditions", "The conditions at the right end"},
    {"flux_equations", "flux_equations", "The equations in flux form"},
    {"fluxes", "fluxes", "The fluxes"},
    {"balance_flux", "balance.flux", "The flux of u_t + div(flux) = source"},
    {"balance_source", "balance.source", "The source of u_t + div(flux) = source"},
    {"front_velocity", "front.velocity", "The velocity of the mass, flux/u"},
    {"front_powers", "front.powers", "k and s, where that goes as ((u^k)_x)^s"},
    {"initial_fields", "initial_fields", "The initial data"},
    {"initial_scalars", "initial_scalars", "The initial data of the scalars"},
    {"exact_fields", "exact_fields", "The exact solution"},
    {"exact_scalars", "exact_scalars", "The exact solution for the scalars"},
    {"monitor", "monitor", "The monitor"},
    {"sundman", "sundman", "The Sundman transform, dt/ds"},
    {"stops", "stops", "The stop conditions"},
    {"tracks", "tracks", "The tracks"},
    {"guards", "guards", "The guards"},
    {"landmarks", "landmarks", "The landmarks"},
    {"switches", "switches", "The switches"},
    {"premises", "premises", "What the parameters must keep"},
    {"end_facts", "end_facts", "Whether each end is a mirror, and is sealed"},
    {"conserved", "conserved", "The densities whose integrals are conserved"},
    {"exponents", "exponents", "The exponents of the scaling"},
};

static const char *const input_kinds[] = {"X", "Y", "FIELD", "FLUX", "T", "SCALAR", "REDUCTION"};
static const char *const reduction_kinds[] = {"INTEGRAL", "MAX",     "MIN",
                                              "AT",       "AT_LEFT", "AT_RIGHT"};
static const char *const geometries[] = {"NONE", "INTERVAL", "PERIODIC", "RADIAL", "PLANE"};
static const char *const guard_kinds[] = {"POLE", "ROOT", "DEGENERATE", "EXPONENT"};
static const char *const choices[] = {"GENERAL", "DERIVED", "USER"};
static const char *const parts[] = {"WHOLE", "REAL", "IMAGINARY"};
static const char *const field_types[] = {"POINTWISE", "ELLIPTIC",   "PARABOLIC", "TRANSPORT",
                                          "WAVE",      "DISPERSIVE", "BOUNDED"};

struct emitter {
    struct mmpde_writer writer;
    struct mmpde_problem *problem;
    struct mmpde_arena *arena;
    struct mmpde_rewriter numbering;
    struct mmpde_source_span span; /* of the formula being numbered */
    bool coupled;                  /* that formula is an equation or a condition */
    struct mmpde_builder reductions, model;
    int reduction_count;
    struct mmpde_field_form *forms; /* [field] */
};

static void write_descriptions(struct emitter *emitter, const char *name,
                               const struct mmpde_exprs *inputs,
                               const struct mmpde_located_exprs *formulas, const char **texts) {
    struct mmpde_builder *body = &emitter->writer.body;
    const struct mmpde_source_text *source = &emitter->problem->report->source;
    if (inputs->count > 0) {
        mmpde_builder_add(body, "static const struct mmpde_input %s_inputs[] = {\n", name);
        for (int i = 0; i < inputs->count; i++) {
            const struct mmpde_input *input = &inputs->items[i]->input;
            mmpde_builder_add(body, "    {MMPDE_INPUT_%s, %d, %d, %d, %d},\n",
                              input_kinds[input->kind], input->index, input->dx, input->dy,
                              input->dt);
        }
        mmpde_builder_add(body, "};\n");
    }
    mmpde_builder_add(body, "static const struct mmpde_origin %s_origins[] = {\n", name);
    for (int i = 0; i < formulas->count; i++) {
        const struct mmpde_located_expr *formula = &formulas->items[i];
        mmpde_arena_spend(emitter->arena, (size_t)mmpde_source_column(source, formula->span));
        texts[i] =
            formula->text ? formula->text : mmpde_quote(emitter->problem->report, formula->span);
        mmpde_builder_add(body, "    {%d, %d, %s},\n", mmpde_source_line(source, formula->span),
                          mmpde_source_column(source, formula->span),
                          mmpde_c_string(emitter->arena, texts[i]));
    }
    mmpde_builder_add(body, "};\n\n");
}

/* Notes the place of a partial of the equations, if a field's form refers to it. */
static void place_partial(struct emitter *emitter, int field, mmpde_expr input, int place) {
    if (input == emitter->problem->forms[field].mass) {
        emitter->forms[field].mass = place;
    } else if (input == emitter->problem->forms[field].principal) {
        emitter->forms[field].principal = place;
    }
}

/* Returns the number of partials. */
static int write_jacobian(struct emitter *emitter, const char *name,
                          const struct mmpde_exprs *inputs, const struct mmpde_exprs *outputs) {
    struct mmpde_writer *writer = &emitter->writer;
    struct mmpde_exprs partials = {0};
    struct mmpde_strings labels = {0};
    struct mmpde_builder pairs = {.arena = emitter->arena};
    mmpde_arena_spend(emitter->arena, (size_t)outputs->count * (size_t)inputs->count);
    for (int o = 0; o < outputs->count; o++) {
        for (int i = 0; i < inputs->count; i++) {
            mmpde_expr input = inputs->items[i];
            mmpde_expr partial = mmpde_is_input(input, MMPDE_INPUT_T)
                                     ? writer->graph->zero
                                     : mmpde_partial(writer->graph, outputs->items[o], input);
            if (partial != writer->graph->zero) {
                if (name == roles[MMPDE_ROLE_EQUATIONS].name) {
                    place_partial(emitter, o, input, partials.count);
                }
                partial = mmpde_spell_partial(&writer->spelling, partial);
                MMPDE_APPEND(emitter->arena, partials, partial);
                MMPDE_APPEND(emitter->arena, labels,
                             mmpde_format(emitter->arena, "d %s[%d] / d %s", name, o,
                                          mmpde_print(writer->graph, input)));
                mmpde_builder_add(&pairs, "%s{%d, %d},", partials.count % 8 == 1 ? "\n    " : " ",
                                  o, i);
            }
        }
    }
    if (partials.count > 0) {
        mmpde_builder_add(&writer->body,
                          "static const struct mmpde_partial %s_partials[] = {%s\n};\n\n", name,
                          pairs.data);
        mmpde_write_kernel(writer, mmpde_format(emitter->arena, "%s_jacobian", name), inputs,
                           &partials, labels.items);
    }
    return partials.count;
}

static const char *member_or_null(struct emitter *emitter, bool present, const char *name,
                                  const char *suffix) {
    return present ? mmpde_format(emitter->arena, "%s_%s", name, suffix) : "0";
}

/* Writes the function's kernels and tables, and returns its initialiser. */
static const char *write_function(struct emitter *emitter, const char *name, const char *title,
                                  const struct mmpde_located_exprs *formulas) {
    struct mmpde_writer *writer = &emitter->writer;
    struct mmpde_exprs outputs = {0};
    struct mmpde_exprs spelt = {0};
    for (int i = 0; i < formulas->count; i++) {
        emitter->span = formulas->items[i].span;
        emitter->problem->report->focus = emitter->span;
        mmpde_expr output = mmpde_rewrite(&emitter->numbering, formulas->items[i].expr);
        MMPDE_APPEND(emitter->arena, outputs, output);
        output = mmpde_rewrite(&writer->spelling, output);
        MMPDE_APPEND(emitter->arena, spelt, output);
    }
    struct mmpde_exprs inputs = mmpde_inputs(writer->graph, outputs.items, outputs.count);
    const char **texts = MMPDE_NEW(emitter->arena, const char *, formulas->count);
    mmpde_builder_add(&writer->body, "/* ---- %s ---- */\n\n",
                      mmpde_c_comment(emitter->arena, title));
    write_descriptions(emitter, name, &inputs, formulas, texts);
    mmpde_write_kernel(writer, mmpde_format(emitter->arena, "%s_value", name), &inputs, &spelt,
                       texts);
    int partials = write_jacobian(emitter, name, &inputs, &outputs);
    return mmpde_format(emitter->arena, "{%d, %d, %d, %s, %s, %s_origins,\n        %s_value, %s}",
                        inputs.count, outputs.count, partials,
                        member_or_null(emitter, inputs.count > 0, name, "inputs"),
                        member_or_null(emitter, partials > 0, name, "partials"), name, name,
                        member_or_null(emitter, partials > 0, name, "jacobian"));
}

static int kind_of_reduction(const struct mmpde_problem *problem, mmpde_expr e) {
    for (int side = 0; e->count == 2 && side < 2; side++) {
        if (e->args[1] == problem->roles[MMPDE_ROLE_DOMAIN].items[side].expr &&
            !problem->free[side]) {
            return MMPDE_REDUCTION_AT_LEFT + side;
        }
    }
    return e->index;
}

/* Writes a reduction, after those inside it, and returns the input that stands for it. */
static mmpde_expr number_reduction(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    struct emitter *emitter = rewriter->context;
    if (e->kind != MMPDE_REDUCTION) {
        return NULL;
    }
    struct mmpde_located_expr args[3];
    for (int i = 0; i < e->count; i++) {
        mmpde_rewrite(rewriter, e->args[i]);
        args[i] = (struct mmpde_located_expr){e->args[i], emitter->span,
                                              mmpde_print(rewriter->graph, e->args[i])};
    }
    int index = emitter->reduction_count++;
    int kind = kind_of_reduction(emitter->problem, e);
    const char *title =
        mmpde_format(emitter->arena, "Reduction %d: %s", index, mmpde_print(rewriter->graph, e));
    mmpde_builder_add(&emitter->reductions,
                      "    {.kind = MMPDE_REDUCTION_%s,\n     .operand = %s,\n",
                      reduction_kinds[kind],
                      write_function(emitter, mmpde_format(emitter->arena, "operand%d", index),
                                     title, &(struct mmpde_located_exprs){args, 1, 1}));
    if (kind == MMPDE_REDUCTION_AT) {
        mmpde_builder_add(&emitter->reductions, "     .position = %s,\n",
                          write_function(emitter, mmpde_format(emitter->arena, "position%d", index),
                                         "Its position",
                                         &(struct mmpde_located_exprs){args + 1, e->count - 1, 2}));
    }
    mmpde_builder_add(&emitter->reductions, "     .coupled = %d},\n", emitter->coupled);
    return mmpde_input(rewriter->graph,
                       (struct mmpde_input){MMPDE_INPUT_REDUCTION, index, 0, 0, 0});
}

/* Writes an array of `rows`, and the model's members that point to it and count it. */
static void write_array(struct emitter *emitter, const char *type, const char *name,
                        const char *member, const char *count_member, int count,
                        const struct mmpde_builder *rows) {
    if (count == 0) {
        return;
    }
    mmpde_builder_add(&emitter->writer.body, "static %s model_%s[] = {\n%s};\n", type, name,
                      rows->data);
    if (count_member) {
        mmpde_builder_add(&emitter->model, "    .%s = %d,\n", count_member, count);
    }
    mmpde_builder_add(&emitter->model, "    .%s = model_%s,\n", member ? member : name, name);
}

static void write_strings(struct emitter *emitter, const char *name, const char *count_member,
                          const struct mmpde_strings *strings) {
    struct mmpde_builder rows = {.arena = emitter->arena};
    for (int i = 0; i < strings->count; i++) {
        mmpde_builder_add(&rows, "    %s,\n", mmpde_c_string(emitter->arena, strings->items[i]));
    }
    write_array(emitter, "const char *const", name, NULL, count_member, strings->count, &rows);
}

static void write_members(struct emitter *emitter, const char *name, const char *count_member,
                          const struct mmpde_members *members) {
    struct mmpde_builder rows = {.arena = emitter->arena};
    for (int i = 0; i < members->count; i++) {
        const struct mmpde_unknown *unknown = &members->items[i].unknown;
        mmpde_builder_add(&rows,
                          "    {.name = %s, .part = MMPDE_PART_%s, .order = %d, .evolves = %d, "
                          ".hidden = %d},\n",
                          mmpde_c_string(emitter->arena, unknown->name), parts[unknown->part],
                          unknown->order, unknown->evolves, unknown->hidden);
    }
    write_array(emitter, "const struct mmpde_unknown", name, NULL, count_member, members->count,
                &rows);
}

static struct mmpde_field_form *unplaced_forms(const struct mmpde_problem *problem) {
    struct mmpde_field_form *forms =
        MMPDE_NEW(problem->arena, struct mmpde_field_form, problem->fields.count);
    for (int i = 0; i < problem->fields.count; i++) {
        const struct mmpde_symbolic_form *form = &problem->forms[i];
        forms[i] = (struct mmpde_field_form){form->type, form->order, form->rate_of,
                                             -1,         -1,          form->opposed};
    }
    return forms;
}

static void write_forms(struct emitter *emitter) {
    int count = emitter->problem->fields.count;
    struct mmpde_builder rows = {.arena = emitter->arena};
    for (int i = 0; i < count; i++) {
        const struct mmpde_field_form *form = &emitter->forms[i];
        mmpde_builder_add(&rows,
                          "    {.type = MMPDE_FIELD_%s, .order = %d, .rate_of = %d, .mass = %d, "
                          ".principal = %d%s},\n",
                          field_types[form->type], form->order, form->rate_of, form->mass,
                          form->principal, form->opposed ? ", .opposed = 1" : "");
    }
    write_array(emitter, "const struct mmpde_field_form", "forms", NULL, NULL, count, &rows);
}

static void write_end(struct emitter *emitter, int side) {
    const struct mmpde_indices *closures = &emitter->problem->closures[side];
    const char *end = side == MMPDE_LEFT ? "ends[MMPDE_LEFT]" : "ends[MMPDE_RIGHT]";
    struct mmpde_builder rows = {.arena = emitter->arena};
    for (int i = 0; i < closures->count; i++) {
        mmpde_builder_add(&rows, "    %d,\n", closures->items[i]);
    }
    write_array(emitter, "const int", side == MMPDE_LEFT ? "left_closures" : "right_closures",
                mmpde_format(emitter->arena, "%s.closures", end),
                mmpde_format(emitter->arena, "%s.closure_count", end), closures->count, &rows);
    if (emitter->problem->free[side]) {
        mmpde_builder_add(&emitter->model, "    .%s.free = 1,\n", end);
    }
}

static void write_lists(struct emitter *emitter) {
    const struct mmpde_problem *problem = emitter->problem;
    struct mmpde_arena *arena = emitter->arena;
    struct mmpde_builder rows = {.arena = arena};
    for (int i = 0; i < problem->parameters.count; i++) {
        mmpde_builder_add(&rows, "    {.name = %s, .folded = %d},\n",
                          mmpde_c_string(arena, problem->graph->parameter_names.items[i]),
                          problem->options.fold_parameters);
    }
    write_array(emitter, "const struct mmpde_parameter", "parameters", NULL, "parameter_count",
                problem->parameters.count, &rows);
    rows = (struct mmpde_builder){.arena = arena};
    for (int i = 0; i < problem->guard_kinds.count; i++) {
        mmpde_builder_add(&rows, "    MMPDE_GUARD_%s,\n",
                          guard_kinds[problem->guard_kinds.items[i]]);
    }
    write_array(emitter, "const enum mmpde_guard_kind", "guard_kinds", NULL, NULL,
                problem->guard_kinds.count, &rows);
    rows = (struct mmpde_builder){.arena = arena};
    for (int i = 0; i < problem->settings.count; i++) {
        mmpde_builder_add(&rows, "    {%s, %s},\n",
                          mmpde_c_string(arena, problem->settings.items[i].name),
                          mmpde_c_string(arena, problem->settings.items[i].value));
    }
    write_array(emitter, "const struct mmpde_setting", "settings", NULL, "setting_count",
                problem->settings.count, &rows);
    write_array(emitter, "const struct mmpde_reduction", "reductions", NULL, "reduction_count",
                emitter->reduction_count, &emitter->reductions);
    write_members(emitter, "fields", "field_count", &problem->fields);
    write_members(emitter, "scalars", "scalar_count", &problem->scalars);
    write_forms(emitter);
    write_strings(emitter, "track_names", NULL, &problem->track_names);
    write_end(emitter, MMPDE_LEFT);
    write_end(emitter, MMPDE_RIGHT);
}

static void write_model(struct emitter *emitter) {
    const struct mmpde_problem *problem = emitter->problem;
    struct mmpde_arena *arena = emitter->arena;
    const char *coordinates[] = {"0", "0"};
    for (int i = 0; i < (problem->geometry != 0) + (problem->geometry == MMPDE_GEOMETRY_PLANE);
         i++) {
        coordinates[i] = mmpde_c_string(arena, problem->graph->coordinates[i]);
    }
    mmpde_builder_add(&emitter->writer.body,
                      "\nconst struct mmpde_model MMPDE_MODEL_NAME = {\n"
                      "    .version = MMPDE_MODEL_VERSION,\n"
                      "    .file_name = %s,\n"
                      "    .source =\n        %s,\n"
                      "    .constant_count = %d,\n"
                      "    .prepare = prepare,\n"
                      "    .geometry = MMPDE_GEOMETRY_%s,\n"
                      "    .coordinates = {%s, %s},\n"
                      "    .monitor_choice = MMPDE_CHOICE_%s,\n"
                      "    .sundman_choice = MMPDE_CHOICE_%s,\n"
                      "%s};\n",
                      mmpde_c_string(arena, problem->report->source.path),
                      mmpde_c_string(arena, problem->report->source.text),
                      problem->parameters.count + emitter->writer.constants.count,
                      geometries[problem->geometry], coordinates[0], coordinates[1],
                      choices[problem->monitor_choice], choices[problem->sundman_choice],
                      emitter->model.data);
}

const char *mmpde_emit(struct mmpde_problem *problem, const struct mmpde_strings *warnings) {
    struct mmpde_arena *arena = problem->arena;
    struct emitter emitter = {.writer = {.problem = problem,
                                         .graph = problem->graph,
                                         .arena = arena,
                                         .body.arena = arena,
                                         .spelling = mmpde_speller(problem->graph)},
                              .problem = problem,
                              .arena = arena,
                              .reductions.arena = arena,
                              .model.arena = arena,
                              .forms = unplaced_forms(problem)};
    emitter.numbering = (struct mmpde_rewriter){
        problem->graph, MMPDE_ON_REDUCTION, number_reduction, &emitter, {0}};
    for (int role = 0; role < MMPDE_ROLE_COUNT; role++) {
        emitter.coupled = role <= MMPDE_ROLE_BALANCE_SOURCE;
        if (problem->roles[role].count > 0) {
            mmpde_builder_add(&emitter.model, "    .%s = %s,\n", roles[role].member,
                              write_function(&emitter, roles[role].name, roles[role].title,
                                             &problem->roles[role]));
        }
    }
    mmpde_write_prepare(&emitter.writer);
    mmpde_builder_add(&emitter.writer.body, "/* ---- The model ---- */\n\n");
    write_lists(&emitter);
    write_strings(&emitter, "warnings", "warning_count", warnings);
    write_model(&emitter);

    struct mmpde_builder text = {.arena = arena};
    mmpde_builder_add(&text,
                      "/* Written by mmpde from %s. It needs only libm. The interface comes first, "
                      "then the kernels. */\n\n%s\n",
                      mmpde_c_comment(arena, problem->report->source.path), mmpde_model_header);
    mmpde_write_support(&emitter.writer, &text);
    mmpde_builder_put(&text, emitter.writer.body.data, emitter.writer.body.size);
    return text.data;
}
