/* Notes are formatted into fixed buffers, so that reporting a failure cannot itself fail. */
#include "core/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool mmpde_fail(struct mmpde_notes *notes, enum mmpde_fault fault, const char *format, ...) {
    if (notes->fault == MMPDE_FAULT_NONE) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(notes->failure, sizeof notes->failure, format, arguments);
        va_end(arguments);
        notes->fault = fault;
    }
    return false;
}

bool mmpde_fail_memory(struct mmpde_notes *notes) {
    return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                      "There is not enough memory; try fewer cells or a larger tol.");
}

__attribute__((format(printf, 2, 0))) static void
add_warning(struct mmpde_notes *notes, const char *format, va_list arguments) {
    if (notes->warning_count == MMPDE_MAX_WARNINGS) {
        return;
    }
    char *text = notes->warnings[notes->warning_count];
    vsnprintf(text, MMPDE_NOTE_LENGTH, format, arguments);
    for (int i = 0; i < notes->warning_count; i++) {
        if (strcmp(notes->warnings[i], text) == 0) {
            return;
        }
    }
    notes->formats[notes->warning_count++] = format;
}

void mmpde_warn(struct mmpde_notes *notes, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_warning(notes, format, arguments);
    va_end(arguments);
}

void mmpde_warn_once(struct mmpde_notes *notes, const char *format, ...) {
    for (int i = 0; i < notes->warning_count; i++) {
        if (notes->formats[i] == format) {
            return;
        }
    }
    va_list arguments;
    va_start(arguments, format);
    add_warning(notes, format, arguments);
    va_end(arguments);
}
