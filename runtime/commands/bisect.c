/* `bisect`: the value of a parameter at which the outcome changes between singular and not.
 *
 * The bracket is halved until it is half as wide as tol allows, with runs at a tenth of tol. A run
 * near the threshold can end on the wrong side, so the bracket is then doubled about its middle
 * and both ends are run again ten times more accurately. Where that fails to confirm them, the
 * bracket is widened until it does, and the halving goes on at the new accuracy.
 *
 * A failed run says nothing about its side. Other points of the bracket are tried instead. */
#include "commands/case.h"
#include "commands/job.h"
#include "commands/options.h"
#include "commands/terminal.h"
#include "driver/solver.h"
#include "output/json.h"
#include "output/number.h"

#include <math.h>
#include <string.h>

static const double finest_tol = 1e-12;

struct probe {
    double value;
    enum mmpde_status status;
    const char *message;
    const char *const *warnings;
    int warning_count;
};

struct bisection {
    struct mmpde_request *request;
    struct mmpde_job job;
    const char *name;
    double range[2];
    double tol, run_tol;
    struct probe ends[2], failure; /* the bracket, and the latest run that had no outcome */
    int runs;
};

static bool has_outcome(const struct probe *probe) {
    return probe->status != MMPDE_STATUS_FAILED && probe->status != MMPDE_STATUS_INVALID;
}

static bool alike(const struct probe *a, const struct probe *b) {
    return (a->status == MMPDE_STATUS_SINGULAR) == (b->status == MMPDE_STATUS_SINGULAR);
}

static bool show_progress(void *context, struct mmpde_solver *solver,
                          const struct mmpde_progress *progress) {
    const struct bisection *search = context;
    if (mmpde_progress_due()) {
        mmpde_progress_show("run %d: %s = %.12g, step %ld", search->runs, search->name,
                            mmpde_solver_parameter(solver, search->name), progress->steps);
    }
    return true;
}

static void keep_result(struct mmpde_request *request, struct probe *probe,
                        const struct mmpde_result *result) {
    const char **warnings = mmpde_request_take(request, result->warning_count, sizeof *warnings);
    for (int i = 0; i < result->warning_count; i++) {
        warnings[i] = mmpde_request_text(request, "%s", result->warnings[i]);
    }
    probe->status = result->status;
    probe->message = mmpde_request_text(request, "%s", result->message);
    probe->warnings = warnings;
    probe->warning_count = result->warning_count;
}

/* Runs at that value, and tells whether there is an outcome. */
static bool run_at(struct bisection *search, double value, struct probe *probe) {
    const struct mmpde_given varied = {search->name, value};
    struct mmpde_case one;
    *probe = (struct probe){.value = value,
                            .status = MMPDE_STATUS_INVALID,
                            .message = "The problem cannot be set up with this value."};
    search->runs++;
    if (!mmpde_case_prepare(&one, search->request, &search->job, &varied, 1) &&
        mmpde_solver_set(one.solver, "tol", mmpde_number_text(search->run_tol).text) &&
        mmpde_solver_set(one.solver, "estimate", "off")) {
        keep_result(search->request, probe, mmpde_solver_solve(one.solver, show_progress, search));
    }
    mmpde_case_release(&one, search->request);
    if (!has_outcome(probe)) {
        search->failure = *probe;
    }
    return has_outcome(probe);
}

static double width_of(const struct bisection *search) {
    return search->ends[1].value - search->ends[0].value;
}

/* A threshold may be zero, so where the range holds zero it sets a floor to the scale. */
static double wanted_width(const struct bisection *search) {
    double scale = fmin(fabs(search->ends[0].value), fabs(search->ends[1].value));
    if (search->range[0] <= 0 && search->range[1] >= 0) {
        scale = fmax(scale, 1e-3 * (search->range[1] - search->range[0]));
    }
    return search->tol * scale;
}

/* A bracket that spans decades is divided by ratio. */
static double point_at(const struct bisection *search, double fraction) {
    double low = search->ends[0].value, high = search->ends[1].value, ratio = high / low;
    if (isfinite(ratio) && (ratio > 8 || (ratio > 0 && ratio < 0.125))) {
        return low * pow(ratio, fraction);
    }
    return (1 - fraction) * low + fraction * high;
}

static bool narrow(struct bisection *search) {
    static const double fractions[] = {0.5, 0.3, 0.7};
    size_t attempt = 0;
    while (width_of(search) > wanted_width(search) / 2) {
        struct probe probe;
        if (run_at(search, point_at(search, fractions[attempt]), &probe)) {
            search->ends[!alike(&probe, &search->ends[0])] = probe;
            attempt = 0;
        } else if (++attempt == sizeof fractions / sizeof *fractions) {
            return false;
        }
    }
    return true;
}

/* Moves an end outwards, by steps that grow, until a run confirms its side. */
static bool confirm(struct bisection *search, int side, double step) {
    struct probe probe;
    do {
        double value = search->ends[side].value + (side ? step : -step);
        value = fmin(fmax(value, search->range[0]), search->range[1]);
        if (run_at(search, value, &probe) && alike(&probe, &search->ends[side])) {
            search->ends[side] = probe;
            return true;
        }
        step *= 4;
    } while (probe.value != search->range[side]);
    return false;
}

/* Returns NULL, or why the bracket is not as narrow or as sure as was asked. */
static const char *locate(struct bisection *search) {
    do {
        if (!narrow(search)) {
            return mmpde_request_text(search->request,
                                      "the bracket cannot be narrowed, since runs inside it fail. "
                                      "At %s = %s: %s",
                                      search->name, mmpde_number_text(search->failure.value).text,
                                      search->failure.message);
        }
        double step = 0.49 * width_of(search);
        search->run_tol = fmax(search->run_tol / 10, finest_tol);
        if (!confirm(search, 0, step) || !confirm(search, 1, step)) {
            return "more accurate runs do not confirm the bracket; try a wider range";
        }
    } while (width_of(search) > wanted_width(search) && search->run_tol > finest_tol);
    return width_of(search) > wanted_width(search)
               ? "the outcome near the threshold depends on the accuracy of the runs, so the "
                 "bracket is wider than tol"
               : NULL;
}

static json_t *warnings_of(const struct bisection *search) {
    json_t *warnings = json_array();
    for (int side = 0; side < 2; side++) {
        const struct probe *end = &search->ends[side];
        for (int i = 0; i < end->warning_count; i++) {
            const char *text = mmpde_request_text(search->request, "at %s = %.12g: %s",
                                                  search->name, end->value, end->warnings[i]);
            mmpde_remark("warning: %s", text);
            json_array_append_new(warnings, mmpde_json_string(text));
        }
    }
    return warnings;
}

static enum mmpde_exit conclude(struct bisection *search, const char *status, const char *message,
                                enum mmpde_exit exit) {
    const struct probe *ends = search->ends;
    const double bracket[] = {ends[0].value, ends[1].value};
    const char *outcomes[] = {mmpde_status_name(ends[0].status), mmpde_status_name(ends[1].status)};
    json_t *answer =
        json_pack("{si ss so so}", "format", 1, "status", status, "message",
                  mmpde_json_string(message), "parameter", mmpde_json_string(search->name));
    mmpde_json_set_number(answer, "threshold", exit ? NAN : point_at(search, 0.5));
    json_object_set_new(answer, "bracket", mmpde_json_numbers(bracket, 2));
    json_object_set_new(answer, "outcomes", mmpde_json_strings(outcomes, 2));
    mmpde_json_set_number(answer, "runs", search->runs);
    json_object_set_new(answer, "warnings", warnings_of(search));
    struct mmpde_bytes text = {0};
    mmpde_json_write(&text, answer);
    enum mmpde_exit printed = mmpde_print_text(search->request, &text);
    return exit ? mmpde_complain(search->request, exit, "%s", message) : printed;
}

static const char *describe_ends(struct bisection *search, int digits) {
    const struct probe *ends = search->ends;
    return mmpde_request_text(search->request, "%s at %s = %.*g, and %s at %s = %.*g",
                              mmpde_status_name(ends[0].status), search->name, digits,
                              ends[0].value, mmpde_status_name(ends[1].status), search->name,
                              digits, ends[1].value);
}

static enum mmpde_exit bisect(struct bisection *search) {
    struct mmpde_request *request = search->request;
    bool low = run_at(search, search->range[0], &search->ends[0]);
    bool high = run_at(search, search->range[1], &search->ends[1]);
    const struct probe *failure = &search->failure;
    if (!low || !high) {
        return conclude(search, "failed",
                        mmpde_request_text(request, "the run at %s = %.15g has no outcome: %s",
                                           search->name, failure->value, failure->message),
                        failure->status == MMPDE_STATUS_FAILED ? MMPDE_EXIT_SOLVER
                                                               : MMPDE_EXIT_MISTAKE);
    }
    if (alike(&search->ends[0], &search->ends[1])) {
        return conclude(search, "alike",
                        mmpde_request_text(request,
                                           "both ends behave alike: %s; give a range with just "
                                           "one singular end",
                                           describe_ends(search, 15)),
                        MMPDE_EXIT_MISTAKE);
    }
    const char *trouble = locate(search);
    if (trouble) {
        return conclude(search, "failed", trouble, MMPDE_EXIT_SOLVER);
    }
    int digits = 3 - (int)floor(log10(search->tol));
    return conclude(search, "found",
                    mmpde_request_text(request, "The run is %s.", describe_ends(search, digits)),
                    MMPDE_EXIT_OK);
}

static enum mmpde_exit read_range(struct bisection *search) {
    const struct mmpde_request *request = search->request;
    for (int i = 0; i < request->parameter_count; i++) {
        const struct mmpde_pair *pair = &request->parameters[i];
        if (!strchr(pair->value, ':')) {
            continue;
        }
        if (search->name) {
            return mmpde_wrong_call(request, "'bisect' varies one parameter, not %s and %s",
                                    search->name, pair->name);
        }
        double a = 0, b = 0;
        const char *rest = mmpde_scan_number(pair->value, &a);
        rest = rest && *rest == ':' ? mmpde_scan_number(rest + 1, &b) : NULL;
        if (!rest || *rest || a == b || !isfinite(b - a)) {
            return mmpde_wrong_call(request,
                                    "a range is two different numbers, as in -p %s=4:5, not '%s'",
                                    pair->name, pair->value);
        }
        search->name = pair->name;
        search->range[0] = fmin(a, b);
        search->range[1] = fmax(a, b);
    }
    return search->name ? MMPDE_EXIT_OK
                        : mmpde_wrong_call(request, "'bisect' needs a range, as in -p A=4:5");
}

static enum mmpde_exit read_tolerance(struct bisection *search) {
    struct mmpde_solver *solver = NULL;
    enum mmpde_exit status = mmpde_job_solver(search->request, &search->job, &solver);
    if (!status) {
        search->tol = mmpde_solver_settings(solver)->tol;
        search->run_tol = fmax(search->tol / 10, finest_tol);
    }
    mmpde_solver_release(solver);
    return status;
}

static enum mmpde_exit perform_bisect(struct mmpde_request *request) {
    struct bisection search = {.request = request};
    enum mmpde_exit status = read_range(&search);
    if (!status) {
        status = mmpde_job_load(request, &search.job, false, ":");
    }
    if (!status) {
        status = mmpde_cases_check(request, &search.job);
    }
    if (!status) {
        status = read_tolerance(&search);
    }
    if (!status) {
        status = bisect(&search);
    }
    request->host->unload(&search.job);
    return status;
}

const struct mmpde_command mmpde_bisect_command = {
    .name = "bisect",
    .options = MMPDE_TAKES(PARAMETER) | MMPDE_TAKES(SETTING) | MMPDE_TAKES(JSON) | MMPDE_TAKES(JIT),
    .summary = "Find the parameter's value where the outcome turns singular",
    .details =
        "One -p gives a range, as in -p A=4:5, whose ends must differ in outcome. The answer\n"
        "is JSON: the `threshold`, and a `bracket` about it of relative width tol.\n",
    .perform = perform_bisect};
