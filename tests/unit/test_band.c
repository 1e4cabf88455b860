/* The bordered band solver, on seeded random systems with known solutions. */
#include "linear/band.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

enum { INNER = 30, MOST_BORDER = 3, MOST = INNER + MOST_BORDER };

static double draw(uint32_t *seed) {
    *seed = *seed * 1664525U + 1013904223U;
    return *seed / 2147483648.0 - 1;
}

/* The diagonal is empty, so that rows have to be exchanged, and rows differ wildly in scale. */
static void check_system(struct mmpde_band *band, int below, int above, int border, uint32_t seed) {
    static struct mmpde_entry entries[MOST][MOST];
    struct mmpde_sparse_row rows[MOST] = {{0}};
    double x[MOST];
    double b[MOST];
    for (int i = 0; i < INNER + border; i++) {
        x[i] = draw(&seed);
    }
    for (int i = 0; i < INNER + border; i++) {
        const double scale = pow(10, 100 * draw(&seed));
        rows[i] = (struct mmpde_sparse_row){0, entries[i]};
        b[i] = 0;
        for (int j = 0; j < INNER + border; j++) {
            if (i >= INNER || j >= INNER || (j != i && j >= i - below && j <= i + above)) {
                const double value = scale * (draw(&seed) + (j == (i ^ 1) ? 4 : 0));
                entries[i][rows[i].count++] = (struct mmpde_entry){j, value};
                b[i] += value * x[j];
            }
        }
    }
    assert_true(mmpde_band_factor(band, rows, INNER, border));
    mmpde_band_solve(band, b);
    for (int i = 0; i < INNER + border; i++) {
        assert_true(fabs(b[i] - x[i]) < 1e-10);
    }
}

static void solves_every_shape(void **state) {
    struct mmpde_band band = {0};
    (void)state;
    for (int shape = 0; shape < 4 * 4 * (MOST_BORDER + 1); shape++) {
        for (uint32_t seed = 1; seed <= 2; seed++) {
            check_system(&band, 1 + shape % 4, 1 + shape / 4 % 4, shape / 16, seed);
        }
    }
    mmpde_band_release(&band);
}

static void refuses_a_singular_system(void **state) {
    const struct mmpde_entry entries[] = {{0, 1}, {1, 2}};
    const struct mmpde_sparse_row rows[] = {{2, entries}, {2, entries}};
    struct mmpde_band band = {0};
    (void)state;
    assert_false(mmpde_band_factor(&band, rows, 2, 0));
    assert_false(mmpde_band_factor(&band, rows, 1, 1));
    mmpde_band_release(&band);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(solves_every_shape),
                                       cmocka_unit_test(refuses_a_singular_system)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
