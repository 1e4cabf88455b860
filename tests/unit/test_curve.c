/* Legendre's rules, and a curve's values, slopes and extremes against brute force. */
#include "solution/curve.h"
#include "solution/legendre.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

enum { CELLS = 5, STRIDE = 7 };

static void rules_are_exact(void **state) {
    (void)state;
    for (int n = 2; n <= MMPDE_MAX_TERMS; n++) {
        double z[MMPDE_MAX_TERMS];
        double w[MMPDE_MAX_TERMS];
        double p[MMPDE_MAX_TERMS];
        double sum = 0;
        mmpde_gauss_rule(n, z, w);
        for (int i = 0; i < n; i++) {
            sum += w[i] * pow(z[i], 2 * n - 2);
        }
        assert_true(fabs(sum - 2.0 / (2 * n - 1)) < 1e-14);
        mmpde_lobatto_rule(n, z);
        for (int i = 1; i < n - 1; i++) {
            mmpde_legendre(n, 1, z[i], p);
            assert_true(z[i - 1] < z[i] && z[i] < z[i + 1] && fabs(p[n - 1]) < 1e-13);
        }
    }
}

static double series_at(const struct mmpde_curve *curve, int derivative, struct mmpde_place place) {
    double p[MMPDE_MAX_TERMS];
    double value = 0;
    mmpde_legendre(curve->terms, derivative, place.z, p);
    for (int n = 0; n < curve->terms; n++) {
        value += p[n] * curve->series[n * curve->stride + place.cell];
    }
    return value;
}

static void check_curve(const struct mmpde_curve *curve) {
    const double widths[CELLS] = {2, 2, 2, 2, 2};
    double work[MMPDE_MAX_TERMS * CELLS];
    const struct mmpde_range range = mmpde_curve_range(curve, 0, work);
    assert_true(fabs(series_at(curve, 0, range.max.place) - range.max.value) < 1e-12);
    assert_true(fabs(series_at(curve, 0, range.min.place) - range.min.value) < 1e-12);
    const struct mmpde_curve slope = mmpde_curve_slope(curve, widths, work);
    for (int i = 0; i < 101 * CELLS; i++) {
        const struct mmpde_place place = {i / 101, (i % 101) / 50.0 - 1};
        const double value = series_at(curve, 0, place);
        assert_true(fabs(mmpde_curve_at(curve, place) - value) < 1e-12);
        assert_true(fabs(mmpde_curve_at(&slope, place) - series_at(curve, 1, place)) < 1e-11);
        assert_true(value <= range.max.value + 1e-12 && value >= range.min.value - 1e-12);
    }
}

static void curves_match_their_series(void **state) {
    (void)state;
    uint32_t seed = 1;
    for (int trial = 0; trial < 220; trial++) {
        double series[MMPDE_MAX_TERMS * STRIDE];
        for (int i = 0; i < MMPDE_MAX_TERMS * STRIDE; i++) {
            const int term = i / STRIDE;
            seed = seed * 1664525 + 1013904223;
            series[i] = (seed / 2147483648.0 - 1) * pow(0.3, term);
        }
        check_curve(&(struct mmpde_curve){CELLS, 2 + trial % 11, STRIDE, series});
    }
}

/* A tent 1e-60 wide, which differences of x could not measure. */
static void reach_sums_widths(void **state) {
    (void)state;
    const double widths[] = {1e-60, 1, 2e-60};
    const struct mmpde_curve tent = {3, 2, 3, (double[]){0.5, 0, 0.5, -0.5, 0, 0.5}};
    const struct mmpde_place top = {0, -1};
    assert_true(fabs(mmpde_curve_reach(&tent, widths, false, top, 1, 1, 0.25) - 0.75e-60) < 1e-72);
    assert_true(isnan(mmpde_curve_reach(&tent, widths, false, top, -1, 1, 0.25)));
    assert_true(fabs(mmpde_curve_reach(&tent, widths, true, top, -1, 1, 0.25) - 1.5e-60) < 1e-72);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rules_are_exact),
                                       cmocka_unit_test(curves_match_their_series),
                                       cmocka_unit_test(reach_sums_widths)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
