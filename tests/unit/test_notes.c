/* Warnings that are given once. */
#include "core/archive.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

static void warn_twice(struct mmpde_notes *notes, double t) {
    mmpde_warn_once(notes, "%s dipped below zero at t = %.6g.", "u", t);
    mmpde_warn_once(notes, "The mass had changed by 2%% at t = %.6g.", t);
}

static void a_warning_is_not_repeated_after_a_resume(void **state) {
    (void)state;
    struct mmpde_notes before = {0}, after = {0};
    struct mmpde_bytes saved = {0};
    warn_twice(&before, 1);
    warn_twice(&before, 2);
    mmpde_archive_notes(&(struct mmpde_archive){&saved, false}, &before);
    mmpde_archive_notes(&(struct mmpde_archive){&saved, true}, &after);
    mmpde_bytes_release(&saved);
    warn_twice(&after, 3);
    assert_int_equal(after.warning_count, 2);
    assert_string_equal(after.warnings[1], "The mass had changed by 2% at t = 1.");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_warning_is_not_repeated_after_a_resume)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
