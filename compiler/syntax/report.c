/* Diagnostics are formatted when they are made, and kept in the order of the file. */
#include "syntax/report.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

enum { MAX_DIAGNOSTICS = 50, CONTEXT = 100, MAX_WORD = 40 };

bool mmpde_diagnostics_full(const struct mmpde_diagnostics *report) {
    return report->error_count >= MAX_DIAGNOSTICS;
}

const char *mmpde_diagnostics_place(const struct mmpde_diagnostics *report,
                                    const struct mmpde_diagnostic *diagnostic) {
    return diagnostic->line ? mmpde_format(report->arena, "%s:%d:%d", report->source.path,
                                           diagnostic->line, diagnostic->column)
                            : report->source.path;
}

const char *mmpde_quote(const struct mmpde_diagnostics *report, struct mmpde_source_span span) {
    return mmpde_source_quote(report->arena, &report->source, span);
}

/* The line, or the part of a long one about the place, and the caret below it. */
static void add_excerpt(struct mmpde_builder *text, const struct mmpde_source_text *source,
                        struct mmpde_source_span span, int line) {
    const char *bytes = source->text;
    int first = source->lines.items[line - 1];
    bool cut = span.start - first > CONTEXT;
    first = cut ? span.start - CONTEXT / 2 : first;
    while (mmpde_utf8_continues(bytes[first])) {
        first++;
    }
    struct mmpde_builder caret = {.arena = text->arena};
    mmpde_builder_add(text, "    %s", cut ? "..." : "");
    mmpde_builder_add(&caret, "    %s", cut ? "   " : "");
    int i = first;
    for (; bytes[i] && bytes[i] != '\n'; i++) {
        if (i > span.start + CONTEXT && !mmpde_utf8_continues(bytes[i])) {
            mmpde_builder_add(text, "...");
            break;
        }
        bool control = (unsigned char)bytes[i] < ' ' && bytes[i] != '\t';
        mmpde_builder_put(text, control ? "?" : bytes + i, 1);
        if (i < span.start && !mmpde_utf8_continues(bytes[i])) {
            mmpde_builder_put(&caret, bytes[i] == '\t' ? "\t" : " ", 1);
        }
    }
    mmpde_builder_add(text, "\n%s^\n", caret.data);
}

static bool comes_after(const struct mmpde_diagnostic *a, const struct mmpde_diagnostic *b) {
    int line_a = a->line ? a->line : INT_MAX;
    int line_b = b->line ? b->line : INT_MAX;
    return line_a > line_b || (line_a == line_b && a->column > b->column);
}

static void add(struct mmpde_diagnostics *report, enum mmpde_severity severity,
                struct mmpde_source_span span, const char *message) {
    struct mmpde_diagnostic added = {severity, mmpde_source_line(&report->source, span),
                                     mmpde_source_column(&report->source, span), message, NULL};
    for (int i = 0; i < report->diagnostics.count; i++) {
        const struct mmpde_diagnostic *old = &report->diagnostics.items[i];
        if (old->line == added.line && strcmp(old->message, message) == 0) {
            return;
        }
    }
    struct mmpde_builder text = {.arena = report->arena};
    mmpde_builder_add(&text, "%s: %s: %s\n", mmpde_diagnostics_place(report, &added),
                      severity == MMPDE_SEVERITY_ERROR ? "error" : "warning", message);
    if (added.line) {
        add_excerpt(&text, &report->source, span, added.line);
    }
    added.text = text.data;
    int slot = MMPDE_APPEND(report->arena, report->diagnostics, added);
    struct mmpde_diagnostic *items = report->diagnostics.items;
    for (; slot > 0 && comes_after(&items[slot - 1], &added); slot--) {
        items[slot] = items[slot - 1];
    }
    items[slot] = added;
}

void mmpde_error(struct mmpde_diagnostics *report, struct mmpde_source_span span,
                 const char *format, ...) {
    if (mmpde_diagnostics_full(report)) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    add(report, MMPDE_SEVERITY_ERROR, span, mmpde_format_list(report->arena, format, arguments));
    va_end(arguments);
    report->error_count++;
    if (mmpde_diagnostics_full(report)) {
        add(report, MMPDE_SEVERITY_ERROR, (struct mmpde_source_span){0},
            "there are too many mistakes to list the rest");
    }
}

void mmpde_warning(struct mmpde_diagnostics *report, struct mmpde_source_span span,
                   const char *format, ...) {
    if (report->diagnostics.count >= MAX_DIAGNOSTICS) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    add(report, MMPDE_SEVERITY_WARNING, span, mmpde_format_list(report->arena, format, arguments));
    va_end(arguments);
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, without regard to case. */
static int edit_distance(const char *a, int m, const char *b, int n) {
    int cost[MAX_WORD + 1][MAX_WORD + 1] = {{0}};
    for (int i = 0; i <= m; i++) {
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            cost[i][j] =
                least(cost[i - 1][j - 1] + differ, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[m][n];
}

void mmpde_slip_offer(struct mmpde_slip *guess, const char *candidate) {
    int m = (int)strnlen(guess->word, MAX_WORD + 1);
    int n = (int)strnlen(candidate, MAX_WORD + 1);
    int longer = m + n - least(m, n);
    int allowed = least(longer / 3, 2);
    if (longer > MAX_WORD || longer - least(m, n) > allowed) {
        return;
    }
    int distance = edit_distance(guess->word, m, candidate, n);
    if (distance <= allowed && (!guess->best || distance < guess->distance)) {
        guess->best = candidate;
        guess->distance = distance;
    }
}
