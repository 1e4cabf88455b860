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
    notes->warning_count++;
}

void mmpde_warn(struct mmpde_notes *notes, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_warning(notes, format, arguments);
    va_end(arguments);
}

/* A saved warning is only a text, so its format is recognised by its longest stretch of words. */
static bool has_format(const char *text, const char *format) {
    const char *longest = format;
    size_t most = 0;
    while (*format) {
        const size_t length = strcspn(format, "%");
        if (length > most) {
            longest = format;
            most = length;
        }
        format += length;
        if (*format) {
            format += 1 + strspn(format + 1, "0123456789.*l");
            format += *format != '\0';
        }
    }
    while (*text && strncmp(text, longest, most) != 0) {
        text++;
    }
    return *text != '\0';
}

void mmpde_warn_once(struct mmpde_notes *notes, const char *format, ...) {
    for (int i = 0; i < notes->warning_count; i++) {
        if (has_format(notes->warnings[i], format)) {
            return;
        }
    }
    va_list arguments;
    va_start(arguments, format);
    add_warning(notes, format, arguments);
    va_end(arguments);
}
