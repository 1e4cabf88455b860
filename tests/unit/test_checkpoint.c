/* Checkpoints whose checksum is right and whose content is not. */
#include "compile.h"
#include "driver/solver.h"
#include "output/checkpoint.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

enum { CHECKSUM_SIZE = 8 };

static const struct mmpde_inputs inputs = {.given_count = 0};

/* It has no scaling, so its monitor is the method's own and has no kernel. */
static const char problem[] = "domain x in [0, 1]\ntime to 1\nfield u\npde u_t = u_xx\n"
                              "left u = 0\nright u = 0\ninitial u = sin(pi*x)\n"
                              "set method = differences\nset cells = 6\nset snapshots = 0\n";

struct saved {
    struct mmpde_program *program;
    const struct mmpde_model *model;
    struct mmpde_bytes bytes;
};

static bool stop_at_once(void *context, struct mmpde_solver *solver,
                         const struct mmpde_progress *progress) {
    (void)context;
    (void)solver;
    (void)progress;
    return false;
}

static int save(void **state) {
    static struct saved saved;
    saved.program = mmpde_compile_text("forged.mm", problem, strlen(problem), NULL);
    saved.model = mmpde_program_load(saved.program);
    struct mmpde_solver *solver = mmpde_solver_create(saved.model);
    mmpde_solver_solve(solver, stop_at_once, NULL);
    mmpde_checkpoint_write(&saved.bytes, &inputs, solver);
    mmpde_solver_release(solver);
    saved.bytes.size -= CHECKSUM_SIZE;
    *state = &saved;
    return saved.model->monitor_choice != MMPDE_CHOICE_GENERAL;
}

static int release(void **state) {
    struct saved *saved = *state;
    mmpde_bytes_release(&saved->bytes);
    mmpde_program_free(saved->program);
    return 0;
}

/* Overwrites some bytes, seals the result, and takes a step from it unless it is refused. */
static struct mmpde_notes resume_forged(const struct saved *saved, size_t offset, const void *data,
                                        size_t size) {
    struct mmpde_checkpoint checkpoint = {.fingerprint = 0};
    struct mmpde_notes notes = {0};
    mmpde_bytes_put(&checkpoint.bytes, saved->bytes.data, saved->bytes.size);
    memcpy(checkpoint.bytes.data + offset, data, size);
    mmpde_checkpoint_seal(&checkpoint.bytes);
    struct mmpde_solver *solver = mmpde_solver_create(saved->model);
    if (mmpde_checkpoint_open(&checkpoint, &notes) &&
        mmpde_checkpoint_restore(&checkpoint, &inputs, solver, &notes)) {
        assert_true(mmpde_solver_solve(solver, stop_at_once, NULL)->message[0]);
    } else {
        assert_true(notes.failure[0]);
    }
    mmpde_solver_release(solver);
    mmpde_checkpoint_release(&checkpoint);
    return notes;
}

static void a_later_format_is_refused_by_name(void **state) {
    const size_t format = strlen(MMPDE_CHECKPOINT_OPENING);
    assert_int_equal(resume_forged(*state, format, "\1", 1).fault, MMPDE_FAULT_NONE);
    const struct mmpde_notes notes = resume_forged(*state, format, "\x7F", 1);
    assert_non_null(strstr(notes.failure, "later version"));
}

/* A zero often stands for "absent", as it does for the norm of a monitor with no kernel. */
static void any_zero_may_be_made_one(void **state) {
    static const unsigned char zero[sizeof(double)];
    const struct saved *saved = *state;
    const unsigned char *data = saved->bytes.data;
    int refused = 0;
    for (size_t i = 1; i + sizeof zero <= saved->bytes.size; i++) {
        if (data[i - 1] && memcmp(data + i, zero, sizeof zero) == 0) {
            refused += resume_forged(saved, i, &(double){1}, sizeof zero).fault != MMPDE_FAULT_NONE;
        }
    }
    assert_true(refused > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_later_format_is_refused_by_name),
                                       cmocka_unit_test(any_zero_may_be_made_one)};
    return cmocka_run_group_tests(tests, save, release);
}
