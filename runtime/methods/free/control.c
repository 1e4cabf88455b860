/* Chooses the number of cells. A companion with cells twice as wide is stepped beside the answer,
 * and their difference estimates the error. When that exceeds tol, both are computed again from
 * the start on more cells: the steps shown so far met tol, and stand. Where no more cells can be
 * afforded, a warning gives the error at the latest step. */
#include "methods/free/compare.h"
#include "methods/free/march.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAVED_FORMAT = 1, MOST_CELLS = 10000000 };
/* The difference is 3 times the error at second order, and as large as it at first. */
static const double error_per_difference = 0.5;
static const char shortfall[] = "tol is out of reach";

struct control {
    const struct mmpde_scheme_kind *kind;
    struct mmpde_spread spread;
    struct mmpde_cell_range range;
    struct mmpde_march *answer, *companion; /* no companion where the cells are fixed */
    double error;
    struct mmpde_effort spent; /* by marches that are gone */
};

static void add_effort(struct mmpde_effort *total, const struct mmpde_march *march) {
    if (march) {
        total->residuals += march->effort.residuals;
        total->jacobians += march->effort.jacobians;
    }
}

static void replace(struct control *control, struct mmpde_march **place,
                    struct mmpde_march *march) {
    add_effort(&control->spent, *place);
    mmpde_march_release(*place);
    *place = march;
}

/* What is computed on the side keeps its failures and warnings to itself. */
static struct mmpde_march *create_aside(struct control *control, int cells) {
    struct mmpde_notes *notes = control->spread.task->notes;
    const struct mmpde_notes kept = *notes;
    struct mmpde_march *march = mmpde_march_create(control->kind, &control->spread, cells, NULL);
    *notes = kept;
    return march;
}

static double work_of(const struct mmpde_march *march) {
    return march->scheme->cells * (double)march->effort.residuals;
}

static bool advance_aside(struct mmpde_march *march, double age, double limit, double most_work) {
    struct mmpde_notes notes = {0};
    while (march->s < age - march->origin && !march->at_end) {
        if (work_of(march) > most_work || !mmpde_march_step(march, limit, &notes)) {
            return false;
        }
    }
    return true;
}

static void start_companion(struct control *control) {
    const int cells = control->answer->scheme->cells / (control->spread.plane ? 4 : 2);
    replace(control, &control->companion, create_aside(control, cells));
}

static double span_of(const struct control *control) {
    return control->spread.task->end - control->spread.task->start;
}

/* Infinite where the companion cannot get as far as the answer. */
static double estimate_error(struct control *control) {
    struct mmpde_march *companion = control->companion;
    const double age = mmpde_march_age(control->answer);
    const double most_work = control->range.most_work + 4 * work_of(control->answer);
    if (!companion || !advance_aside(companion, age, span_of(control), most_work)) {
        replace(control, &control->companion, NULL);
        return INFINITY;
    }
    const double overshoot = fmax(mmpde_march_age(companion) - age, 0);
    const double fraction = overshoot > 0 ? 1 - overshoot / companion->length : 1;
    return error_per_difference *
           mmpde_solutions_differ(mmpde_march_solution(control->answer, 1),
                                  mmpde_march_solution(companion, fmax(fraction, 0)));
}

/* Brings an answer on more cells to that age. Returns false where none can be afforded. */
static bool refine(struct control *control, double age) {
    const struct mmpde_march *answer = control->answer;
    const double dimension = control->spread.plane ? 2 : 1;
    const double cells = answer->scheme->cells;
    const double excess = control->error / control->spread.task->settings.tol;
    const double wanted = isfinite(excess) ? fmin(fmax(1.5 * sqrt(excess), 2), 8) : 2;
    /* Finer cells also take more steps. */
    const double affordable =
        pow(control->range.most_work / work_of(answer), 1 / (dimension + 0.5));
    const double more = fmin(cells * pow(fmin(wanted, affordable), dimension), control->range.most);
    if (!(more > 1.3 * cells)) {
        return false;
    }
    struct mmpde_march *finer = create_aside(control, 4 * (int)(more / 4));
    if (!finer || !advance_aside(finer, age, age, 2 * control->range.most_work)) {
        replace(control, &finer, NULL);
        control->range.most = answer->scheme->cells;
        return false;
    }
    replace(control, &control->answer, finer);
    start_companion(control);
    return true;
}

static void withdraw_shortfall(struct mmpde_notes *notes) {
    int kept = 0;
    for (int i = 0; i < notes->warning_count; i++) {
        if (strncmp(notes->warnings[i], shortfall, strlen(shortfall)) != 0) {
            memmove(notes->warnings[kept], notes->warnings[i], MMPDE_NOTE_LENGTH);
            notes->formats[kept++] = notes->formats[i];
        }
    }
    notes->warning_count = kept;
}

static void report_error(const struct control *control) {
    const struct mmpde_task *task = control->spread.task;
    const char *unit = control->spread.plane ? "triangles" : "cells";
    const int cells = control->answer->scheme->cells;
    withdraw_shortfall(task->notes);
    if (!isfinite(control->error)) {
        mmpde_warn(task->notes,
                   "%s: the error on %d %s is unknown, since a coarser mesh failed. Compare with a "
                   "run on more cells.",
                   shortfall, cells, unit);
    } else if (control->error > task->settings.tol) {
        mmpde_warn(task->notes,
                   "%s at a reasonable cost: on %d %s the relative error is about %.0e. Set cells "
                   "for a finer mesh.",
                   shortfall, cells, unit, control->error);
    }
}

bool mmpde_free_step(void *state, const struct mmpde_forecast *forecast) {
    struct control *control = state;
    const struct mmpde_task *task = control->spread.task;
    const double age = mmpde_march_age(control->answer);
    /* Towards a singularity a shift in its time makes a difference that grows as 1/(T - t). */
    const double amplification = fmax(1, age / forecast->time_left);
    if (!control->range.most || amplification > 100) {
        return mmpde_march_step(control->answer, span_of(control), task->notes);
    }
    for (;;) {
        struct mmpde_notes notes = *task->notes;
        const bool taken = mmpde_march_step(control->answer, span_of(control), &notes);
        control->error = taken ? estimate_error(control) / amplification : INFINITY;
        if (control->error <= task->settings.tol || !refine(control, age)) {
            *task->notes = notes;
            if (taken) {
                report_error(control);
            }
            return taken;
        }
    }
}

static bool restore(struct control *control, struct mmpde_bytes *saved) {
    mmpde_bytes_get_int(saved, SAVED_FORMAT, SAVED_FORMAT);
    control->error = mmpde_bytes_get_double(saved);
    struct mmpde_march **marches[] = {&control->answer, &control->companion};
    for (int k = 0; k < 2 && !saved->failed; k++) {
        const int cells = mmpde_bytes_get_int(saved, k == 0, MOST_CELLS);
        if (cells > 0 && !saved->failed) {
            *marches[k] = mmpde_march_create(control->kind, &control->spread, cells, saved);
            saved->failed |= !*marches[k];
        }
    }
    return !saved->failed || mmpde_fail(control->spread.task->notes, MMPDE_FAULT_INPUT,
                                        "The checkpoint does not fit the problem.");
}

void mmpde_free_save(void *state, struct mmpde_bytes *saved) {
    const struct control *control = state;
    mmpde_bytes_put_int(saved, SAVED_FORMAT);
    mmpde_bytes_put_double(saved, control->error);
    const struct mmpde_march *marches[] = {control->answer, control->companion};
    for (int k = 0; k < 2; k++) {
        mmpde_bytes_put_int(saved, marches[k] ? marches[k]->scheme->cells : 0);
        if (marches[k]) {
            mmpde_march_save(marches[k], saved);
        }
    }
}

static bool begin(struct control *control, struct mmpde_bytes *saved) {
    const struct mmpde_settings *settings = &control->spread.task->settings;
    struct mmpde_cell_range *range = &control->range;
    *range = control->kind->cell_range(&control->spread);
    range->most = range->most < settings->max_cells ? range->most : settings->max_cells;
    range->first = range->first < settings->max_cells ? range->first : settings->max_cells;
    if (settings->cells > 0) {
        *range = (struct mmpde_cell_range){.first = settings->cells};
    }
    if (saved) {
        return restore(control, saved);
    }
    control->answer = mmpde_march_create(control->kind, &control->spread, range->first, NULL);
    if (control->answer && range->most) {
        start_companion(control);
    }
    return control->answer != NULL;
}

void *mmpde_free_start(const struct mmpde_scheme_kind *kind, const struct mmpde_task *task,
                       struct mmpde_bytes *saved) {
    struct control *control = calloc(1, sizeof *control);
    if (!control) {
        mmpde_fail_memory(task->notes);
        return NULL;
    }
    control->kind = kind;
    if (mmpde_spread_init(&control->spread, task, kind->name) && begin(control, saved)) {
        return control;
    }
    mmpde_free_release(control);
    return NULL;
}

const struct mmpde_solution *mmpde_free_solution(void *state, double fraction) {
    return mmpde_march_solution(((struct control *)state)->answer, fraction);
}

struct mmpde_effort mmpde_free_effort(const void *state) {
    const struct control *control = state;
    struct mmpde_effort total = control->spent;
    add_effort(&total, control->answer);
    add_effort(&total, control->companion);
    return total;
}

void mmpde_free_release(void *state) {
    struct control *control = state;
    if (control) {
        mmpde_march_release(control->answer);
        mmpde_march_release(control->companion);
        mmpde_spread_release(&control->spread);
        free(control);
    }
}
