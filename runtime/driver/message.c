/* The result's sentence, in the user's names and with only the digits that the run supports. */
#include "driver/report.h"

#include "driver/extinction.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 2, 3))) static void say(struct mmpde_report *report,
                                                      const char *format, ...) {
    const size_t used = strlen(report->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(report->message + used, sizeof report->message - used, format, arguments);
    va_end(arguments);
}

/* Down to the first digit that the error touches. */
static void say_number(struct mmpde_report *report, double value, double error) {
    const double digits = floor(log10(fabs(value))) - ceil(log10(error)) + 1;
    say(report, "%.*g", (int)fmin(fmax(digits, 1), 15), fabs(value) < error ? 0 : value);
}

/* The unknown that an exponent stands for, where it reads one and no other. */
static const char *sole_unknown(const struct mmpde_pass *pass) {
    const struct mmpde_model *model = pass->task.model;
    const struct mmpde_gauges *gauges = &pass->gauges;
    const char *text = model->guards.origins[gauges->list[pass->watch.claim.focus].index].text;
    for (int i = 0; text && i < gauges->count; i++) {
        const struct mmpde_gauge *gauge = &gauges->list[i];
        const bool field = gauge->kind == MMPDE_GAUGE_FIELD;
        if (field || gauge->kind == MMPDE_GAUGE_SCALAR) {
            const char *name = (field ? model->fields : model->scalars)[gauge->index].name;
            if (strcmp(text, name) == 0) {
                return name;
            }
        }
    }
    return NULL;
}

static void say_guard(struct mmpde_report *report, const struct mmpde_pass *pass,
                      const struct mmpde_gauge *gauge) {
    const struct mmpde_model *model = pass->task.model;
    const char *text = model->guards.origins[gauge->index].text;
    const char *name = sole_unknown(pass);
    if (gauge->kind == MMPDE_GAUGE_EXPONENT) {
        say(report, name ? "%.80s blows up" : "exp(%.80s) blows up", text ? text : "...");
    } else if (pass->watch.claim.gap < 0.1 && text) {
        say(report, "The solution quenches: %.80s reaches zero", text);
    } else if (name && model->geometry != MMPDE_GEOMETRY_NONE) {
        say(report, "%.80s touches down to zero (rupture or pinch-off)", name);
    } else {
        say(report, "%.80s vanishes", text ? text : "A term");
    }
}

static void say_kind(struct mmpde_report *report, const struct mmpde_pass *pass) {
    const struct mmpde_model *model = pass->task.model;
    const struct mmpde_gauge *gauge = &pass->gauges.list[pass->watch.claim.focus];
    switch (gauge->kind) {
    case MMPDE_GAUGE_FIELD:
        say(report, "%.80s %s", model->fields[gauge->index].name,
            mmpde_extinction_is_claimed(&pass->watch) ? "vanishes" : "blows up");
        break;
    case MMPDE_GAUGE_SCALAR:
        say(report, "%.80s blows up", model->scalars[gauge->index].name);
        break;
    case MMPDE_GAUGE_SCALAR_RATE:
        say(report, "The rate of change of %.80s blows up", model->scalars[gauge->index].name);
        break;
    case MMPDE_GAUGE_LENGTH:
        say(report, "The domain shrinks to a point");
        break;
    case MMPDE_GAUGE_SLOPE:
        say(report, "%s slope of %.80s blows up",
            model->fields[gauge->index].order < 2 ? "The wave breaks: the" : "The",
            model->fields[gauge->index].name);
        break;
    case MMPDE_GAUGE_CURVATURE:
        say(report, "A corner forms: the curvature of %.80s blows up",
            model->fields[gauge->index].name);
        break;
    default:
        say_guard(report, pass, gauge);
    }
}

static void say_place(struct mmpde_report *report, const struct mmpde_model *model) {
    enum { MOST_LISTED = 4 };
    const struct mmpde_singularity *singularity = &report->singularity;
    const double *ends = report->result.domain;
    const int count = singularity->position_count;
    bool at_walls = model->geometry != MMPDE_GEOMETRY_PERIODIC;
    for (int i = 0; i < count; i++) {
        const double x = singularity->positions[i];
        const bool centre = model->geometry == MMPDE_GEOMETRY_RADIAL && x == 0;
        at_walls &= !centre && (x == ends[0] || x == ends[1]);
    }
    if (count > MOST_LISTED) {
        say(report, " at %d points", count);
        return;
    }
    for (int i = 0; i < count; i++) {
        if (i == 0) {
            say(report, " %s %s = ",
                singularity->width_rate < 0.02 ? "on a whole region around"
                : at_walls                     ? "at the boundary"
                                               : "at",
                model->coordinates[0]);
        } else {
            say(report, i == count - 1 ? " and " : ", ");
        }
        say_number(report, singularity->positions[i],
                   fmax(report->result.tol, 1e-7) * (ends[1] - ends[0]));
    }
}

static void say_singular(struct mmpde_report *report, const struct mmpde_pass *pass) {
    const struct mmpde_singularity *singularity = &report->singularity;
    const enum mmpde_gauge_kind kind = pass->gauges.list[pass->watch.claim.focus].kind;
    const bool placed =
        kind != MMPDE_GAUGE_SCALAR && kind != MMPDE_GAUGE_SCALAR_RATE && kind != MMPDE_GAUGE_LENGTH;
    const bool extinct = mmpde_extinction_is_claimed(&pass->watch);
    say_kind(report, pass);
    if (extinct || (placed && singularity->position_count == 1 && isnan(singularity->width_rate))) {
        say(report, " throughout the domain");
    } else {
        say_place(report, pass->task.model);
    }
    say(report, " at t = ");
    const double likely = report->result.tol * (singularity->time - pass->task.start);
    say_number(report, singularity->time,
               isnan(singularity->time_error) ? likely : singularity->time_error);
    say(report, ".");
}

static void say_artefact(struct mmpde_report *report, const struct mmpde_pass *pass) {
    const struct mmpde_model *model = pass->task.model;
    const bool is_law = model->balance.flux.output_count > 0 && model->fields[0].order == 1;
    say(report,
        "The method broke down near t = %.8g. That looked like a singularity, but a pass "
        "at another accuracy did not find it there, so it is likely an artefact: %s.",
        report->result.t,
        is_law ? "for data that jump, use method = osher"
               : "the problem may be ill-posed, or need more cells or another method");
}

/* What the gauges were doing may tell the user more than the method can. */
static void say_failure(struct mmpde_report *report, const struct mmpde_pass *pass) {
    const double t = report->result.t;
    double time_left = mmpde_watch_forecast(&pass->watch).time_left;
    for (int i = 0; pass->notes.fault == MMPDE_FAULT_RANGE && i < pass->gauges.count; i++) {
        const double steep = mmpde_timeline_steep_time_left(&pass->watch.timeline, i);
        time_left = isinf(time_left) ? steep : time_left;
    }
    say(report, "%s", pass->notes.failure);
    if (time_left < 0.05 * (t - pass->task.start)) {
        say(report,
            " Growth pointed to a singularity near t = %.4g, but the run did not get near enough "
            "to confirm it.",
            t + time_left);
    } else if (pass->notes.fault == MMPDE_FAULT_RANGE && pass->steps > 0 && isinf(time_left)) {
        say(report, " Nothing points to a singularity in finite time.");
    }
}

void mmpde_report_describe(struct mmpde_report *report, const struct mmpde_pass *pass) {
    const struct mmpde_result *result = &report->result;
    const struct mmpde_origin *stop = pass->task.model->stops.origins;
    report->result.tol = pass->wanted_tol;
    switch (result->status) {
    case MMPDE_STATUS_SINGULAR:
        say_singular(report, pass);
        break;
    case MMPDE_STATUS_FINISHED:
        say(report, "The run reached its end time, t = %.15g.", result->t);
        break;
    case MMPDE_STATUS_STEADY:
        say(report, "Nothing changes any more by t = %.3g.", result->t);
        break;
    case MMPDE_STATUS_STOPPED:
        say(report, "The stop condition on line %d was met at t = ", stop[pass->stops.met].line);
        say_number(report, result->t, result->tol * (result->t - pass->task.start));
        say(report, ".");
        break;
    case MMPDE_STATUS_INTERRUPTED:
        say(report, "The run was interrupted at t = %.8g%s.", result->t,
            mmpde_pass_has_answer(pass) ? ", while its error was being estimated" : "");
        break;
    default:
        (pass->status == MMPDE_STATUS_SINGULAR ? say_artefact : say_failure)(report, pass);
    }
}
