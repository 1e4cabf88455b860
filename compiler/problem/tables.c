/* table("file.csv") and table("file.csv", a): each file is read once and becomes a spline. */
#include "algebra/spline.h"
#include "problem/scope.h"
#include "syntax/table.h"

#include <string.h>

static const char *path_beside(const struct mmpde_diagnostics *report, const char *path) {
    const char *slash = strrchr(report->source.path, '/');
    int length = slash && path[0] != '/' ? (int)(slash + 1 - report->source.path) : 0;
    return mmpde_format(report->arena, "%.*s%s", length, report->source.path, path);
}

static const struct mmpde_table_spline *read_spline(struct mmpde_diagnostics *report,
                                                    const char *path, struct mmpde_source_span span,
                                                    const char *argument) {
    struct mmpde_builder bytes = {.arena = report->arena};
    int failure = mmpde_read_file(path, MMPDE_MAX_TABLE_SIZE, &bytes);
    if (failure || bytes.size > MMPDE_MAX_TABLE_SIZE) {
        mmpde_error(report, span, "cannot read %s: %s", path,
                    failure ? strerror(failure) : "it is larger than the limit of 8 MiB");
        return NULL;
    }
    struct mmpde_columns table = mmpde_parse_table(report->arena, bytes.data, bytes.size, argument);
    if (table.mistake) {
        mmpde_error(report, span, "%s%s: %s", path,
                    table.line ? mmpde_format(report->arena, ":%d", table.line) : "",
                    table.mistake);
        return NULL;
    }
    return mmpde_table_spline(report->arena, table.x, table.y, table.count);
}

/* The table's index, or -1 after a mistake. */
static int find_table(struct mmpde_scope *scope, const struct mmpde_tree *name,
                      const char *argument) {
    struct mmpde_problem *problem = scope->problem;
    int *index = mmpde_map_get_name(&scope->tables, name->text);
    if (index) {
        return *index;
    }
    struct mmpde_table_file file = {
        path_beside(scope->report, name->text),
        mmpde_format(problem->arena, "table-%d.csv", problem->tables.count + 1)};
    if (problem->options.table_folder) {
        file.path =
            mmpde_format(problem->arena, "%s/%s", problem->options.table_folder, file.copy_name);
    }
    const struct mmpde_table_spline *spline =
        read_spline(scope->report, file.path, name->span, argument);
    index = MMPDE_NEW(problem->arena, int, 1);
    *index = -1;
    if (spline) {
        *index = MMPDE_APPEND(problem->arena, problem->tables, file);
        MMPDE_APPEND(problem->arena, scope->graph->tables, spline);
    }
    mmpde_map_put_name(problem->arena, &scope->tables, name->text, index);
    return *index;
}

mmpde_expr mmpde_lower_table(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    enum mmpde_geometry geometry = scope->problem->geometry;
    bool is_uniform = scope->word == MMPDE_WORD_LEFT || scope->word == MMPDE_WORD_RIGHT ||
                      scope->word == MMPDE_WORD_ODE;
    if (tree->first->kind != MMPDE_TREE_STRING || tree->count > 2) {
        mmpde_error(scope->report, tree->span,
                    "'table' takes a file's name in quotes: table(\"u0.csv\")");
        return NULL;
    }
    if (tree->count == 1 && geometry && (is_uniform || geometry == MMPDE_GEOMETRY_PLANE)) {
        mmpde_error(scope->report, tree->span,
                    "say what the first column is here, as in table(%s, t)",
                    mmpde_quote(scope->report, tree->first->span));
        return NULL;
    }
    mmpde_expr argument =
        tree->count == 2 ? mmpde_lower_real(scope, tree->last)
                         : mmpde_variable(scope->graph, geometry ? MMPDE_INPUT_X : MMPDE_INPUT_T);
    int index = argument ? find_table(scope, tree->first, mmpde_print(scope->graph, argument)) : -1;
    if (index < 0) {
        return NULL;
    }
    return mmpde_rebuild(scope->graph,
                         &(struct mmpde_node){.kind = MMPDE_TABLE, .index = index, .count = 1},
                         &argument);
}
