/* The log that `trace = on` asks for: a line for each decision of the solver, of the form
 *
 *     event name=value name=value ...
 *
 * The runtime only formats the lines; whoever runs the solver says where they go. */
#ifndef MMPDE_CORE_TRACE_H
#define MMPDE_CORE_TRACE_H

struct mmpde_trace {
    void (*write)(void *context, const char *line); /* the line has no newline */
    void *context;
};

/* Does nothing where `trace` is NULL. */
void mmpde_trace(const struct mmpde_trace *trace, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
