/* Each case is solved in a process of its own, forked after the model is loaded, which sends its
 * row back through a pipe. So a case that crashes, or that the system kills for its memory, costs
 * one row, and no case can affect another. */
#include "commands/sweep.h"

#include "commands/case.h"
#include "commands/terminal.h"
#include "output/file.h"
#include "output/text.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 100 };

struct worker {
    pid_t process; /* 0 where it is idle */
    int index;
    struct mmpde_bytes row;
};

struct crew {
    struct mmpde_sweep *sweep;
    int size, busy;
    struct worker *workers;
    struct pollfd *pipes; /* [size] */
    int next;             /* no case before this is left to start */
    int left, solved;
    double began;
};

static _Noreturn void work(const struct mmpde_sweep *sweep, int index, int output, pid_t parent) {
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) {
        _exit(1);
    }
    struct mmpde_given *given =
        mmpde_request_take(sweep->request, sweep->axis_count, sizeof *given);
    mmpde_sweep_case(sweep, index, given);
    struct mmpde_case one;
    struct mmpde_bytes row = {0};
    if (mmpde_case_prepare(&one, sweep->request, &sweep->job, given, sweep->axis_count)) {
        mmpde_sweep_failed_row(&row, sweep, index,
                               "The problem cannot be set up with these values.");
    } else {
        mmpde_sweep_row(&row, sweep, index, mmpde_solver_solve(one.solver, NULL, NULL));
    }
    _exit(!mmpde_file_write(output, &row));
}

static bool start(struct crew *crew, int slot) {
    int ends[2];
    if (pipe(ends) != 0) {
        return false;
    }
    pid_t parent = getpid(), process = fork();
    if (process == 0) {
        work(crew->sweep, crew->next, ends[1], parent);
    }
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return false;
    }
    crew->workers[slot] = (struct worker){.process = process, .index = crew->next++};
    crew->pipes[slot] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    crew->busy++;
    return true;
}

/* Where the system allows no more processes, those that run are enough. */
static bool start_idle(struct crew *crew) {
    const struct mmpde_sweep *sweep = crew->sweep;
    for (int slot = 0; slot < crew->size; slot++) {
        while (crew->next < sweep->end && sweep->rows[crew->next]) {
            crew->next++;
        }
        if (crew->next < sweep->end && !crew->workers[slot].process && !start(crew, slot)) {
            return crew->busy > 0;
        }
    }
    return true;
}

/* Returns the process's status, as from wait. */
static int reap(struct crew *crew, int slot) {
    int status = -1;
    waitpid(crew->workers[slot].process, &status, 0);
    close(crew->pipes[slot].fd);
    crew->pipes[slot].fd = -1;
    crew->workers[slot].process = 0;
    crew->busy--;
    return status;
}

/* Reads what a worker has sent, and records its row once it has ended. */
static bool hear(struct crew *crew, int slot) {
    struct mmpde_sweep *sweep = crew->sweep;
    struct worker *worker = &crew->workers[slot];
    char block[4096];
    ssize_t count = read(crew->pipes[slot].fd, block, sizeof block);
    if (count > 0) {
        mmpde_bytes_put(&worker->row, block, (size_t)count);
        return true;
    }
    int status = reap(crew, slot);
    if (status != 0) {
        const char *how = WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "no result";
        worker->row.size = 0;
        mmpde_sweep_failed_row(
            &worker->row, sweep, worker->index,
            mmpde_request_text(sweep->request, "The process that solved it died (%s).", how));
    }
    bool ok = mmpde_journal_add(sweep, worker->index, mmpde_text_string(&worker->row));
    mmpde_bytes_release(&worker->row);
    crew->left--;
    crew->solved++;
    return ok;
}

static void show_progress(const struct crew *crew) {
    int total = crew->sweep->end - crew->sweep->first;
    if (!crew->solved) {
        mmpde_progress_show("%d of %d cases", total - crew->left, total);
        return;
    }
    double seconds = (mmpde_wall_seconds() - crew->began) * crew->left / crew->solved;
    mmpde_progress_show("%d of %d cases, about %.0f s to go", total - crew->left, total, seconds);
}

static enum mmpde_exit supervise(struct crew *crew) {
    const struct mmpde_sweep *sweep = crew->sweep;
    while (crew->left && !mmpde_stop_signal()) {
        if (!start_idle(crew)) {
            return mmpde_complain(sweep->request, MMPDE_EXIT_SOLVER, "cannot start a process: %s",
                                  strerror(errno));
        }
        int ready = poll(crew->pipes, (nfds_t)crew->size, POLL_MILLISECONDS);
        for (int slot = 0; ready > 0 && slot < crew->size; slot++) {
            if (crew->pipes[slot].revents && !hear(crew, slot)) {
                return mmpde_complain(sweep->request, MMPDE_EXIT_MISTAKE,
                                      "cannot write in '%s': %s", sweep->path, strerror(errno));
            }
        }
        if (mmpde_progress_due()) {
            show_progress(crew);
        }
    }
    return crew->left ? mmpde_signal_status() : MMPDE_EXIT_OK;
}

enum mmpde_exit mmpde_sweep_solve(struct mmpde_sweep *sweep, int jobs) {
    struct crew crew = {.sweep = sweep, .next = sweep->first, .began = mmpde_wall_seconds()};
    for (int i = sweep->first; i < sweep->end; i++) {
        crew.left += !sweep->rows[i];
    }
    crew.size = jobs < crew.left ? jobs : crew.left;
    crew.workers = mmpde_request_take(sweep->request, crew.size, sizeof *crew.workers);
    crew.pipes = mmpde_request_take(sweep->request, crew.size, sizeof *crew.pipes);
    for (int slot = 0; slot < crew.size; slot++) {
        crew.pipes[slot].fd = -1;
    }
    enum mmpde_exit status = supervise(&crew);
    for (int slot = 0; slot < crew.size; slot++) {
        if (crew.workers[slot].process) {
            kill(crew.workers[slot].process, SIGKILL);
            reap(&crew, slot);
            mmpde_bytes_release(&crew.workers[slot].row);
        }
    }
    return status;
}
