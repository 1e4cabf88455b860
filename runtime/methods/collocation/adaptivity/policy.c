/* Each rule stands below its constants, with their reasons. */
#include "methods/collocation/adaptivity/policy.h"

#include "core/structure.h"
#include "mesh/relaxation.h"

/* In u_xxt a moving node would carry the jump in u_xx, which no equation sees. */
static bool differentiates_a_jump(const struct mmpde_gauss_scheme *scheme) {
    const struct mmpde_function *equations = &scheme->model->equations;
    for (int i = 0; i < equations->input_count; i++) {
        const struct mmpde_input *input = &equations->inputs[i];
        if (input->kind == MMPDE_INPUT_FIELD && input->dt &&
            input->dx >= mmpde_field_nodal(scheme, input->index)) {
            return true;
        }
    }
    return false;
}

struct mmpde_mesh_policy mmpde_choose_policy(const struct mmpde_gauss_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    const struct mmpde_settings *settings = &scheme->task->settings;
    const bool user_monitor = model->monitor_choice == MMPDE_CHOICE_USER;
    const bool user_constants =
        !isnan(mmpde_relaxation_time(settings, 1)) || !isnan(settings->floor);
    const bool as_in_papers =
        settings->cells > 0 && (user_monitor || user_constants || settings->smoothing >= 0);
    const bool literal = as_in_papers || user_constants;
    return (struct mmpde_mesh_policy){
        .may_move = !differentiates_a_jump(scheme),
        .always_moves = scheme->ends_move || literal || user_monitor || settings->mmpde == 4,
        .may_drift = scheme->periodic && !scheme->ends_move && !as_in_papers &&
                     !mmpde_problem_reads(model, MMPDE_INPUT_X),
        .literal = literal,
        .remeshes = !as_in_papers,
        .undamped = mmpde_has_undamped_waves(model)};
}

/* A step on a moving mesh costs about three on a still one. That is repaid by a feature that is
 * this narrow and travels this many of its own widths. A moving mesh sets undamped waves ringing,
 * so they must be narrower; but a whole ring that turns with the solution disturbs nothing. */
static const double NARROW = 0.08, NARROW_WAVE = 0.003, LONG_TRAVEL = 8, RIGID = 0.99;

bool mmpde_motion_pays(const struct mmpde_mesh_policy *policy, struct mmpde_travel travel) {
    const double narrow = policy->undamped ? NARROW_WAVE : NARROW;
    const bool turns = policy->may_drift && travel.rigidity > RIGID;
    return !policy->has_jump && (turns || travel.width < narrow) &&
           travel.distance > LONG_TRAVEL * travel.width;
}

/* The derived monitor is followed only once it has grown by this factor, since a slope may diverge
 * in a way that the scaling does not foresee. */
static const double LEAST_GROWTH = 2;

bool mmpde_derived_monitor_leads(double largest, double least_so_far) {
    return largest > LEAST_GROWTH * least_so_far;
}

/* If the monitor goes as 1/(its peak's width), each octave of a self-similar tail holds the same
 * share of it, and all contract together. A peak that rises by less than LEAST_RISE in the time
 * left gives no measure of the power. One near a half is rounded to it, since sqrt is much cheaper
 * than pow. */
static const double LEAST_RISE = 0.05, LEAST_POWER = 0.05, NEAR_A_HALF = 0.02;

double mmpde_monitor_power(double rise, double narrowing, double instant) {
    const double power =
        rise > LEAST_RISE * instant ? fmax(LEAST_POWER, fmin(narrowing / rise, 1)) : 1;
    return fabs(power - 0.5) < NEAR_A_HALF ? 0.5 : power;
}

/* The integral of the background over that of the peak. A singularity leaves cells behind it, while
 * a front takes nearly all of them along. */
static const double PEAK_BACKGROUND = 0.5, FRONT_BACKGROUND = 0.02;

double mmpde_monitor_background(bool follows_peak, double width) {
    return (follows_peak ? PEAK_BACKGROUND : FRONT_BACKGROUND) * width;
}

/* Neighbouring widths differ by (gamma + 1)/gamma at most. A front needs graded cells to travel
 * with, but they hold back a peak that narrows in one place. */
static const double PAPERS_GAMMA = 2, FRONT_GAMMA = 1, PEAK_GAMMA = 0.15;

double mmpde_smoothing_sigma(const struct mmpde_settings *settings, bool at_model_peak) {
    const double own = at_model_peak ? PEAK_GAMMA : FRONT_GAMMA;
    const double gamma =
        mmpde_setting_or(settings->gamma, settings->smoothing > 0 ? PAPERS_GAMMA : own);
    return settings->smoothing == 0 ? 0 : gamma * (gamma + 1);
}
