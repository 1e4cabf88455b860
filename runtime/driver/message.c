/* The result's sentence, in the user's names and with only the digits that the run supports. */
#include "driver/result.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MOST_LISTED_POINTS = 4 };

static const double quench_cancellation = 0.1; /* below it, a guard vanishes and its terms do not */
static const double regional_rate = 0.02;      /* below it, the peak's width is not shrinking */
static const double finest_place = 1e-7;       /* of the domain: a flat top hides the rest */
static const double near_forecast = 0.05;      /* of the duration */

__attribute__((format(printf, 2, 3))) static void say(struct mmpde_result_store *store,
                                                      const char *format, ...) {
    const size_t used = strlen(store->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(store->message + used, sizeof store->message - used, format, arguments);
    va_end(arguments);
}

/* Down to the first digit that the error touches. */
static void say_number(struct mmpde_result_store *store, double value, double error) {
    const double digits = floor(log10(fabs(value))) - ceil(log10(error)) + 1;
    say(store, "%.*g", (int)fmin(fmax(digits, 1), DBL_DIG), fabs(value) < error ? 0 : value);
}

static bool is_an_unknown(const struct mmpde_model *model, const char *text) {
    return text && (mmpde_unknown_named(model->fields, model->field_count, text) >= 0 ||
                    mmpde_unknown_named(model->scalars, model->scalar_count, text) >= 0);
}

static void say_guard(struct mmpde_result_store *store, const struct mmpde_model *model,
                      struct mmpde_indicator diverging, double cancellation) {
    const char *text = model->guards.origins[diverging.index].text;
    const bool plain = is_an_unknown(model, text);
    if (diverging.kind == MMPDE_INDICATOR_EXPONENT) {
        say(store, plain ? "%.80s blows up" : "exp(%.80s) blows up", text ? text : "...");
    } else if (cancellation < quench_cancellation && text) {
        say(store, "The solution quenches: %.80s reaches zero", text);
    } else if (plain && model->geometry != MMPDE_GEOMETRY_NONE) {
        say(store, "%.80s touches down to zero (rupture or pinch-off)", text);
    } else {
        say(store, "%.80s vanishes", text ? text : "A term");
    }
}

static void say_kind(struct mmpde_result_store *store, const struct mmpde_model *model,
                     struct mmpde_indicator diverging, bool extinct, double cancellation) {
    const int i = diverging.index;
    switch (diverging.kind) {
    case MMPDE_INDICATOR_FIELD:
        say(store, "%.80s %s", model->fields[i].name, extinct ? "vanishes" : "blows up");
        break;
    case MMPDE_INDICATOR_SCALAR:
        say(store, "%.80s blows up", model->scalars[i].name);
        break;
    case MMPDE_INDICATOR_SCALAR_RATE:
        say(store, "The rate of change of %.80s blows up", model->scalars[i].name);
        break;
    case MMPDE_INDICATOR_LENGTH:
        say(store, "The domain shrinks to a point");
        break;
    case MMPDE_INDICATOR_SLOPE:
        say(store, "%s slope of %.80s blows up",
            diverging.breaking ? "The wave breaks: the" : "The", model->fields[i].name);
        break;
    case MMPDE_INDICATOR_CURVATURE:
        say(store, "A corner forms: the curvature of %.80s blows up", model->fields[i].name);
        break;
    default:
        say_guard(store, model, diverging, cancellation);
    }
}

static void say_place(struct mmpde_result_store *store, const struct mmpde_model *model) {
    const struct mmpde_singularity *singularity = &store->singularity;
    const double *ends = store->result.domain;
    const int count = singularity->position_count;
    bool at_walls = model->geometry != MMPDE_GEOMETRY_PERIODIC;
    for (int i = 0; i < count; i++) {
        const double x = singularity->positions[i];
        const bool centre = model->geometry == MMPDE_GEOMETRY_RADIAL && x == 0;
        at_walls &= !centre && (x == ends[0] || x == ends[1]);
    }
    if (count > MOST_LISTED_POINTS) {
        say(store, " at %d points", count);
        return;
    }
    const char *where = at_walls ? "at the boundary" : "at";
    where = singularity->width_rate < regional_rate ? "on a whole region around" : where;
    for (int i = 0; i < count; i++) {
        if (i == 0) {
            say(store, " %s %s = ", where, model->coordinates[0]);
        } else {
            say(store, i == count - 1 ? " and " : ", ");
        }
        say_number(store, singularity->positions[i],
                   fmax(store->result.tol, finest_place) * (ends[1] - ends[0]));
    }
}

static void say_singular(struct mmpde_result_store *store, const struct mmpde_detector *detector) {
    const struct mmpde_task *task = detector->task;
    const struct mmpde_singularity *singularity = &store->singularity;
    const struct mmpde_indicator diverging = mmpde_detector_diverging(detector);
    const bool extinct = diverging.kind == MMPDE_INDICATOR_FIELD &&
                         detector->rates[detector->evidence.indicator] > 0;
    say_kind(store, task->model, diverging, extinct, detector->evidence.cancellation);
    const bool everywhere = singularity->position_count == 1 && isnan(singularity->width_rate);
    if (extinct || (everywhere && diverging.kind != MMPDE_INDICATOR_LENGTH)) {
        say(store, " throughout the domain");
    } else {
        say_place(store, task->model);
    }
    say(store, " at t = ");
    const double likely = store->result.tol * (singularity->time - task->start);
    say_number(store, singularity->time,
               isnan(singularity->time_error) ? likely : singularity->time_error);
    say(store, ".");
}

static void say_artefact(struct mmpde_result_store *store, const struct mmpde_model *model) {
    const bool is_law =
        model->balance.flux.output_count > 0 && model->forms[0].type == MMPDE_FIELD_TRANSPORT;
    say(store,
        "The method broke down near t = %.8g. That looked like a singularity, but a pass "
        "at another accuracy did not find it there, so it is likely an artefact: %s.",
        store->result.t,
        is_law ? "for data that jump, use method = osher"
               : "the problem may be ill-posed, or need more cells or another method");
}

/* What the indicators were doing may tell the user more than the method can. */
static void say_failure(struct mmpde_result_store *store, const struct mmpde_pass *pass) {
    const double t = store->result.t;
    const bool fitted = pass->detector.unfitted == 0;
    double time_left = fitted ? mmpde_detector_forecast(&pass->detector).time_left : INFINITY;
    for (int i = 0; pass->notes.fault == MMPDE_FAULT_RANGE && i < pass->indicators.count; i++) {
        const double steep = mmpde_fit_steep(mmpde_series_column(&pass->detector.series, i));
        time_left = isinf(time_left) ? steep : time_left;
    }
    say(store, "%s", pass->notes.failure);
    if (time_left < near_forecast * (t - pass->task.start)) {
        say(store,
            " Growth pointed to a singularity near t = %.4g, but the run did not get near enough "
            "to confirm it.",
            t + time_left);
    } else if (pass->notes.fault == MMPDE_FAULT_RANGE && pass->work.steps > 0 && isinf(time_left)) {
        say(store, " Nothing points to a singularity in finite time.");
    }
}

void mmpde_result_describe(struct mmpde_result_store *store, const struct mmpde_pass *pass) {
    const struct mmpde_result *result = &store->result;
    const struct mmpde_origin *stop = pass->task.model->stops.origins;
    switch (result->status) {
    case MMPDE_STATUS_SINGULAR:
        say_singular(store, &pass->detector);
        break;
    case MMPDE_STATUS_FINISHED:
        say(store, "The run reached its end time, t = %.15g.", result->t);
        break;
    case MMPDE_STATUS_STEADY:
        say(store, "Nothing changes any more by t = %.3g.", result->t);
        break;
    case MMPDE_STATUS_STOPPED:
        say(store, "The stop condition on line %d was met at t = ", stop[pass->stops.met].line);
        say_number(store, result->t, result->tol * (result->t - pass->task.start));
        say(store, ".");
        break;
    case MMPDE_STATUS_INTERRUPTED:
        say(store, "The run was interrupted at t = %.8g%s.", result->t,
            mmpde_pass_has_answer(pass) ? ", while its error was being estimated" : "");
        break;
    default:
        if (pass->status == MMPDE_STATUS_SINGULAR) {
            say_artefact(store, pass->task.model);
        } else {
            say_failure(store, pass);
        }
    }
}
