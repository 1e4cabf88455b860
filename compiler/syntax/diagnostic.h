/* An error or a warning, as the compiler's callers see it. */
#ifndef MMPDE_SYNTAX_DIAGNOSTIC_H
#define MMPDE_SYNTAX_DIAGNOSTIC_H

enum mmpde_severity { MMPDE_SEVERITY_ERROR, MMPDE_SEVERITY_WARNING };

struct mmpde_diagnostic {
    enum mmpde_severity severity;
    int line, column;    /* from 1; 0 where it has no place */
    const char *message; /* the sentence alone */
    const char *text;    /* "file:line:column: error: sentence", the line and the caret */
};

#endif
