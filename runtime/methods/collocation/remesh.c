/* A cell's error goes as its width to the power of the polynomials' degree. */
#include "methods/collocation/remesh.h"

#include <math.h>

#include "methods/collocation/diagnosis.h"
#include "methods/collocation/tail.h"
#include "methods/collocation/transfer.h"

enum { LEAST_CELLS = 4 };
/* The share of the allowed error that a new mesh starts with: in general, where a singularity is
 * about to stretch it, and where it will be held. */
static const double FRESH_ERROR = 0.05, FRESH_CORE_ERROR = 0.003, FRESH_TAIL_ERROR = 0.3;
static const double GRADING = 2.5; /* the most that neighbouring widths differ by */
static const double LEAST_SHARE = 0.5, MOST_SHARE = 4;

static struct mmpde_demand demand_of(const struct mmpde_system *system, double *shares) {
    return (struct mmpde_demand){system->spline.cells, system->scheme->periodic,
                                 system->y + system->spline.widths, shares};
}

static void keep_under_ceiling(const struct mmpde_collocation *run, double *shares) {
    const struct mmpde_ceiling *ceiling = &run->ceiling;
    const struct mmpde_spline *spline = &run->system->spline;
    for (int i = 0; i < ceiling->count; i++) {
        const double widest = (ceiling->right[i] - ceiling->left[i]) / 2;
        for (int j = 0; j < spline->cells; j++) {
            if (spline->x[j] < ceiling->right[i] && spline->x[j + 1] > ceiling->left[i]) {
                shares[j] =
                    fmax(shares[j], fmin(run->system->y[spline->widths + j] / widest, MOST_SHARE));
            }
        }
    }
}

double mmpde_remesh_demand(const struct mmpde_collocation *run, double *shares) {
    const struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    const double exponent = 1.0 / (system->scheme->terms - 1);
    const double *errors = system->errors;
    const double reach = 2 * mmpde_tail_reach(run);
    for (int j = 0; j < spline->cells; j++) {
        /* A coefficient may be small by chance, and a feature may move to the next cell. */
        const double beside = fmax(errors[mmpde_spline_cell_beside(spline, j, -1)],
                                   errors[mmpde_spline_cell_beside(spline, j + 1, 1)]);
        const double error = fmax(errors[j], 0.1 * beside);
        const double fresh = system->y[spline->widths + j] > reach ? FRESH_TAIL_ERROR
                             : run->levels.closing                 ? FRESH_CORE_ERROR
                                                                   : FRESH_ERROR;
        shares[j] = fmax(LEAST_SHARE, fmin(pow(error / fresh, exponent), MOST_SHARE));
    }
    keep_under_ceiling(run, shares);
    const struct mmpde_demand demand = demand_of(system, shares);
    return mmpde_demand_grade(&demand, GRADING);
}

int mmpde_remesh_cells(const struct mmpde_collocation *run, const double *shares) {
    double total = 0;
    for (int j = 0; j < run->system->spline.cells; j++) {
        total += shares[j];
    }
    const struct mmpde_settings *settings = &run->task->settings;
    if (settings->cells > 0) {
        return settings->cells;
    }
    if (!(total <= settings->max_cells)) {
        mmpde_explain_cell_limit(run);
        return 0;
    }
    return (int)fmin(fmax(ceil(total), LEAST_CELLS), settings->max_cells);
}

/* A ring that may go round has its seam put where least happens. */
static int seam_of(const struct mmpde_system *system) {
    const double *widths = system->y + system->spline.widths;
    int seam = 0;
    double widest = 0;
    for (int j = 0; system->scheme->may_drift && j < system->spline.cells; j++) {
        const double width =
            fmin(widths[j], widths[mmpde_spline_cell_beside(&system->spline, j, -1)]);
        if (width > (j == 0 ? 0 : 1.5) * widest) {
            widest = width;
            seam = j;
        }
    }
    return seam;
}

struct mmpde_system *mmpde_remesh(struct mmpde_collocation *run, double *shares, int cells,
                                  bool moving) {
    struct mmpde_system *old = run->system;
    const struct mmpde_demand demand = demand_of(old, shares);
    struct mmpde_pool pool = {0};
    struct mmpde_regrid regrid;
    struct mmpde_system *system = mmpde_system_create(old->scheme, cells, moving);
    if (system && !(mmpde_regrid_init(&regrid, &demand, cells, seam_of(old), &pool) &&
                    mmpde_transfer_carry(old, &regrid, system, run->course.step / old->clock.g))) {
        mmpde_system_release(system);
        system = NULL;
    }
    mmpde_pool_release(&pool);
    return system;
}
