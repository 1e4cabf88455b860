/* The process's dealings with its user: messages, the progress line, signals and the clock. */
#ifndef MMPDE_COMMANDS_TERMINAL_H
#define MMPDE_COMMANDS_TERMINAL_H

#include "commands/command.h"
#include "core/bytes.h"

const char *mmpde_program_name(const struct mmpde_request *request);

/* Memory that lasts as long as the call. Where it runs out, the program says so and exits. */
void *mmpde_request_take(struct mmpde_request *request, int count, size_t size);
char *mmpde_request_text(struct mmpde_request *request, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each prints one message on standard error. The first two return the exit status to pass on. */
enum mmpde_exit mmpde_complain(const struct mmpde_request *request, enum mmpde_exit status,
                               const char *format, ...) __attribute__((format(printf, 3, 4)));
enum mmpde_exit mmpde_wrong_call(const struct mmpde_request *request, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void mmpde_remark(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Writes the text to standard output, and releases it. */
enum mmpde_exit mmpde_print_text(const struct mmpde_request *request, struct mmpde_bytes *text);

/* A line that is redrawn in place, where standard error is a terminal and the work is long. */
bool mmpde_progress_due(void);
void mmpde_progress_show(const char *format, ...) __attribute__((format(printf, 1, 2)));
void mmpde_progress_clear(void);

/* After this, Ctrl-C, SIGTERM, SIGHUP and SIGXCPU only ask for a stop. Another of them, a second
 * or more later, ends the process at once. */
void mmpde_catch_signals(void);
/* The signal that has asked, or 0. */
int mmpde_stop_signal(void);
enum mmpde_exit mmpde_signal_status(void);

/* Seconds of wall time, from an arbitrary origin. */
double mmpde_wall_seconds(void);

#endif
