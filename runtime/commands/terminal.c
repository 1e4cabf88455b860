/* A process has one terminal and one set of signal handlers, so their state is static here. Any
 * message first wipes the progress line. */
#include "commands/terminal.h"

#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const double first_progress = 0.5, between_progress = 0.1; /* seconds */

static double next_progress;
static bool progress_shown;
static volatile sig_atomic_t stop_signal;
static atomic_long stop_millisecond;

const char *mmpde_program_name(const struct mmpde_request *request) {
    const char *slash = strrchr(request->program, '/');
    return slash ? slash + 1 : request->program;
}

void *mmpde_request_take(struct mmpde_request *request, int count, size_t size) {
    void *room = mmpde_pool_take(&request->pool, count + 1, size);
    if (!room) {
        exit((int)mmpde_complain(request, MMPDE_EXIT_SOLVER, "out of memory"));
    }
    return room;
}

char *mmpde_request_text(struct mmpde_request *request, const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, arguments);
    char *text = mmpde_request_take(request, length, 1);
    vsnprintf(text, (size_t)length + 1, format, again);
    va_end(again);
    va_end(arguments);
    return text;
}

static void print_line(const struct mmpde_request *culprit, const char *format, va_list arguments) {
    mmpde_progress_clear();
    if (culprit) {
        fprintf(stderr, "%s: error: ", mmpde_program_name(culprit));
    }
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

enum mmpde_exit mmpde_complain(const struct mmpde_request *request, enum mmpde_exit status,
                               const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(request, format, arguments);
    va_end(arguments);
    return status;
}

enum mmpde_exit mmpde_wrong_call(const struct mmpde_request *request, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(request, format, arguments);
    va_end(arguments);
    fprintf(stderr, "See '%s%s%s --help'.\n", mmpde_program_name(request),
            request->command ? " " : "", request->command ? request->command->name : "");
    return MMPDE_EXIT_WRONG_CALL;
}

void mmpde_remark(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(NULL, format, arguments);
    va_end(arguments);
}

enum mmpde_exit mmpde_print_text(const struct mmpde_request *request, struct mmpde_bytes *text) {
    bool failed = text->failed;
    mmpde_progress_clear();
    if (!failed && text->size) {
        fwrite(text->data, 1, text->size, stdout);
    }
    mmpde_bytes_release(text);
    return failed ? mmpde_complain(request, MMPDE_EXIT_SOLVER, "out of memory") : MMPDE_EXIT_OK;
}

double mmpde_wall_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool mmpde_progress_due(void) {
    double now = mmpde_wall_seconds();
    if (next_progress == 0) {
        next_progress = now + first_progress;
    }
    if (now < next_progress) {
        return false;
    }
    next_progress = now + between_progress;
    return isatty(STDERR_FILENO);
}

void mmpde_progress_show(const char *format, ...) {
    char line[80];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\r%s\033[K", line);
    progress_shown = true;
}

void mmpde_progress_clear(void) {
    if (progress_shown) {
        fputs("\r\033[K", stderr);
    }
    progress_shown = false;
}

/* A signal often comes twice at once, to the process and to its group; that is not impatience. */
static void note_signal(int number) {
    long now = (long)(1e3 * mmpde_wall_seconds());
    if (!stop_signal) {
        stop_millisecond = now;
        stop_signal = number;
    } else if (now - stop_millisecond >= 1000 && number != SIGXCPU) {
        _exit(MMPDE_EXIT_SIGNAL + number);
    }
}

void mmpde_catch_signals(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART}, hangup;
    sigfillset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGXCPU, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) { /* as by nohup */
        sigaction(SIGHUP, &action, NULL);
    }
}

int mmpde_stop_signal(void) {
    return stop_signal;
}

enum mmpde_exit mmpde_signal_status(void) {
    return (enum mmpde_exit)(MMPDE_EXIT_SIGNAL + stop_signal);
}
