/* Formats one line of the trace, and hands it on. */
#include "core/trace.h"

#include "core/notes.h"

#include <stdarg.h>
#include <stdio.h>

void mmpde_trace(const struct mmpde_trace *trace, const char *format, ...) {
    if (!trace) {
        return;
    }
    char line[2 * MMPDE_NOTE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    trace->write(trace->context, line);
}
