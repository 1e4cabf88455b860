/* Fuzzes the checkpoint reader, past its checksum and into a few steps of the restored run.
 *
 * An input is a set of changes to a true checkpoint, so the corpus outlives changes of format. Its
 * first byte picks a problem, one for each method. Each change is then an offset (3 bytes), a count
 * (1 byte), and that many bytes to write there; a count of 0 cuts the checkpoint off instead. */
#include "compile.h"
#include "driver/solver.h"
#include "output/checkpoint.h"
#include "output/summary.h"
#include "output/text.h"

#include <stdlib.h>
#include <string.h>

#define LINE "domain x in [0, 1]\nfield u\nset snapshots = 2\n"
#define HEAT                                                                                       \
    LINE "param p = 2\npde u_t = u_xx + u^p\nleft u = 0\nright u = 0\ninitial u = 20*sin(pi*x)\n"  \
         "track mass = integral(u)\nstop max(u) > 1e9\nset tol = 1e-2\n"
#define POROUS "time to 1\npde u_t = div(u*grad(u))\n"

static const char *const problems[] = {
    HEAT,
    HEAT "set method = differences\nset cells = 8\n",
    "scalar y\node y_t = y^2\ninitial y = 1\nset tol = 1e-2\n",
    LINE "time to 1\npde u_t + (u^2/2)_x = 0\nleft u = 1\ninitial u = 1 - x\nset method = osher\n"
         "set cells = 8\n",
    LINE POROUS "left free\nright free\ninitial u = x*(1 - x)\nset cells = 6\n",
    "domain x, y within 1\nfield u\nset snapshots = 2\n" POROUS
    "boundary free\ninitial u = 1 - x^2 - y^2\nset cells = 12\n",
};
enum { PROBLEM_COUNT = sizeof problems / sizeof *problems, CHECKSUM_SIZE = 8, HEADER = 4 };

static const struct mmpde_inputs inputs = {.given_count = 0};

static struct base {
    struct mmpde_program *program;
    const struct mmpde_model *model;
    struct mmpde_bytes checkpoint;
} bases[PROBLEM_COUNT];

static bool count_down(void *context, struct mmpde_solver *solver,
                       const struct mmpde_progress *progress) {
    (void)solver;
    (void)progress;
    return --*(int *)context > 0;
}

static void prepare(struct base *base, const char *text) {
    base->program = mmpde_compile_text("fuzz.mm", text, strlen(text), NULL);
    base->model = mmpde_program_facts(base->program)->ok ? mmpde_program_load(base->program) : NULL;
    if (!base->model) {
        mmpde_program_report(base->program, stderr);
        abort();
    }
    struct mmpde_solver *solver = mmpde_solver_create(base->model);
    const struct mmpde_result *result = mmpde_solver_solve(solver, count_down, &(int){4});
    if (result->status != MMPDE_STATUS_INTERRUPTED) {
        fprintf(stderr, "%s%s\n", text, result->message);
        abort();
    }
    mmpde_checkpoint_write(&base->checkpoint, &inputs, solver);
    mmpde_solver_release(solver);
}

static void apply_changes(struct mmpde_bytes *bytes, const uint8_t *data, size_t size) {
    while (size >= HEADER && bytes->size) {
        size_t offset = (size_t)(data[0] | data[1] << 8 | data[2] << 16) % bytes->size;
        size_t count = data[3] % 16;
        if (count > size - HEADER) {
            return;
        }
        size_t room = bytes->size - offset;
        memcpy(bytes->data + offset, data + HEADER, count < room ? count : room);
        bytes->size = count ? bytes->size : offset;
        data += HEADER + count;
        size -= HEADER + count;
    }
}

/* All that `resume` would do with it. */
static void go_on(struct mmpde_solver *solver) {
    struct mmpde_bytes text = {0};
    mmpde_summary_write(&text, mmpde_solver_solve(solver, count_down, &(int){2}), solver);
    const struct mmpde_record *record = mmpde_solver_record(solver);
    if (record) {
        mmpde_text_sheet(&text, &record->history);
        mmpde_text_sheet(&text, &record->profiles);
    }
    mmpde_checkpoint_write(&text, &inputs, solver);
    mmpde_bytes_release(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!size) {
        return 0;
    }
    struct base *base = &bases[data[0] % PROBLEM_COUNT];
    if (!base->model) {
        prepare(base, problems[data[0] % PROBLEM_COUNT]);
    }
    struct mmpde_checkpoint checkpoint = {.fingerprint = 0};
    mmpde_bytes_put(&checkpoint.bytes, base->checkpoint.data,
                    base->checkpoint.size - CHECKSUM_SIZE);
    apply_changes(&checkpoint.bytes, data + 1, size - 1);
    mmpde_checkpoint_seal(&checkpoint.bytes);

    struct mmpde_notes notes = {0};
    struct mmpde_solver *solver = mmpde_solver_create(base->model);
    if (mmpde_checkpoint_open(&checkpoint, &notes) &&
        mmpde_checkpoint_restore(&checkpoint, &inputs, solver, &notes)) {
        go_on(solver);
    } else if (!notes.failure[0] || size == 1) {
        abort(); /* a refusal gives its reason, and an unchanged checkpoint is never refused */
    }
    mmpde_solver_release(solver);
    mmpde_checkpoint_release(&checkpoint);
    return 0;
}
