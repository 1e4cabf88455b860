/* Errors and warnings, each with its place, its line and a caret. */
#ifndef MMPDE_SYNTAX_REPORT_H
#define MMPDE_SYNTAX_REPORT_H

#include "syntax/diagnostic.h"
#include "syntax/source.h"

struct mmpde_diagnostics {
    struct mmpde_arena *arena;
    struct mmpde_source_text source;
    struct {
        MMPDE_LIST(struct mmpde_diagnostic);
    } diagnostics; /* in the order of the file */
    int error_count;
    struct mmpde_source_span focus; /* what is being worked on, to blame where a limit is passed */
};

void mmpde_error(struct mmpde_diagnostics *report, struct mmpde_source_span span,
                 const char *format, ...) __attribute__((format(printf, 3, 4)));
void mmpde_warning(struct mmpde_diagnostics *report, struct mmpde_source_span span,
                   const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Whether so many errors have been given that no more will be. */
bool mmpde_diagnostics_full(const struct mmpde_diagnostics *report);
/* "file:line:column", or the file alone. */
const char *mmpde_diagnostics_place(const struct mmpde_diagnostics *report,
                                    const struct mmpde_diagnostic *diagnostic);
const char *mmpde_quote(const struct mmpde_diagnostics *report, struct mmpde_source_span span);

/* Finds the likeliest spelling of `word` among the candidates offered, if any is close. */
struct mmpde_slip {
    const char *word, *best;
    int distance;
};

void mmpde_slip_offer(struct mmpde_slip *guess, const char *candidate);

#endif
