/* The field's largest magnitude falls as (T - t)^p, so its reciprocal is fitted like an indicator.
 * Methods hold their error to a share of the field's former size, so the law can be followed for
 * only a few decades, and gives no forecast. The pass ends once T is known, or the method's errors
 * begin to spoil the fit. */
#include "driver/evidence.h"

#include "solution/line.h"

#include <math.h>

/* The law shows for a short while, so it need hold only while the time left halves twice. */
enum { HELD_FACTOR = 2, HELD_STRETCHES = 2 };

static const double least_power = 1.05; /* at p = 1 the field may be passing through zero */
static const double greatest_misfit = 0.05;
/* A misfit that has grown by this factor, and is not negligible, shows the method's errors. */
static const double misfit_growth = 2, negligible_misfit = 1e-3;
static const double shallowest_share = 1e-4; /* of its largest, to which the field must fall */
/* The method's errors may show in a field that has fallen to so many tols, or to this share. */
static const double faint_in_tols = 100, faint_share = 1e-2;
static const double error_in_tols = 3; /* of the duration, at which T counts as known */

/* Only an equation with a root or a pole brings a field to zero in finite time; but transport can
 * carry it out of the domain, forcing can bring it back, the rest of a system may live on, and a
 * domain that closes has its own indicator. */
bool mmpde_can_die_out(const struct mmpde_model *model) {
    bool can = false;
    for (int i = 0; i < model->guards.output_count; i++) {
        can |=
            model->guard_kinds[i] == MMPDE_GUARD_ROOT || model->guard_kinds[i] == MMPDE_GUARD_POLE;
    }
    for (int side = 0; side < 2; side++) {
        can &= !model->ends[side].free &&
               !mmpde_function_reads(&model->ends[side].conditions, MMPDE_INPUT_T);
    }
    return can && model->scalar_count == 0 &&
           model->field_count == 1 + mmpde_field_is_complex(model, 0) &&
           model->forms[0].type != MMPDE_FIELD_TRANSPORT &&
           model->geometry != MMPDE_GEOMETRY_PLANE && model->domain.input_count == 0 &&
           !mmpde_function_reads(&model->equations, MMPDE_INPUT_T);
}

struct mmpde_evidence mmpde_extinction_evidence(struct mmpde_samples samples, double share,
                                                struct mmpde_goal goal, double duration) {
    const bool faint = share <= fmin(faint_in_tols * goal.tol, faint_share);
    if (!faint && !(share <= shallowest_share)) {
        return (struct mmpde_evidence){0};
    }
    double levels[MMPDE_SERIES_LENGTH];
    for (int i = 0; i < samples.count; i++) {
        levels[i] = -samples.levels[i];
    }
    const struct mmpde_samples reciprocal = {samples.count, samples.ages, levels};
    const struct mmpde_fit fit = mmpde_fit_power(reciprocal);
    if (!(fit.power > least_power && fit.misfit < greatest_misfit) ||
        !mmpde_power_has_held(reciprocal, fit.time_left, HELD_FACTOR, HELD_STRETCHES)) {
        return (struct mmpde_evidence){0};
    }
    const struct mmpde_fit earlier = mmpde_fit_earlier(reciprocal, fit.time_left);
    const double error =
        fit.time_left * fmin(fabs(earlier.time_left / fit.time_left - 1) + fit.misfit, 1);
    const bool spoiling = faint && error < fit.time_left &&
                          fit.misfit > fmax(misfit_growth * earlier.misfit, negligible_misfit);
    const bool timed = error <= error_in_tols * goal.wanted_tol * duration;
    return (struct mmpde_evidence){.established = timed || spoiling,
                                   .time_left = fit.time_left,
                                   .error = error,
                                   .cancellation = 1};
}
