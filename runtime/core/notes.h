/* What a run has to tell its user: warnings, and the reason why it failed. */
#ifndef MMPDE_CORE_NOTES_H
#define MMPDE_CORE_NOTES_H

#include <stdbool.h>

enum { MMPDE_NOTE_LENGTH = 512, MMPDE_MAX_WARNINGS = 16 };

enum mmpde_fault {
    MMPDE_FAULT_NONE,
    MMPDE_FAULT_INPUT,  /* a mistake in the problem or the settings */
    MMPDE_FAULT_SOLVER, /* the method could not go on */
    MMPDE_FAULT_RANGE   /* the solution has used up the range or the digits of a double */
};

struct mmpde_notes {
    enum mmpde_fault fault;
    char failure[MMPDE_NOTE_LENGTH];
    int warning_count;
    char warnings[MMPDE_MAX_WARNINGS][MMPDE_NOTE_LENGTH];
};

/* Records the first failure, and returns false for the caller to pass on. */
bool mmpde_fail(struct mmpde_notes *notes, enum mmpde_fault fault, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool mmpde_fail_memory(struct mmpde_notes *notes);

/* Adds a warning, unless the same text is there. */
void mmpde_warn(struct mmpde_notes *notes, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Adds a warning, unless one with the same format is there, even from before a resume. */
void mmpde_warn_once(struct mmpde_notes *notes, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
