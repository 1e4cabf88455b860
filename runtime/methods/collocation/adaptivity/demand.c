/* Each old cell asks for a share of new ones. The shares are graded, and then divided equally. */
#include "methods/collocation/adaptivity/demand.h"

#include "methods/collocation/adaptivity/accuracy.h"

static const double GRADING = 2.5; /* the most that neighbouring widths differ by */
static const double ALIKE = 1.35;  /* overlapping features within this ratio of widths are one */
static const double MOST_FEATURE_SHARE = 4; /* the most cells that a feature splits one into */
/* A cell counts as held only if it is clearly in the tail: this many times the held width. */
static const double HELD_MARGIN = 2;
/* The seam moves only to cells this much wider, so that it does not wander. */
static const double SEAM_GAIN = 1.5;

void mmpde_add_feature(struct mmpde_known_features *features, double left, double right) {
    for (int i = 0; i < features->count; i++) {
        const double ratio = (features->right[i] - features->left[i]) / (right - left);
        if (features->left[i] < right && features->right[i] > left && ratio < ALIKE &&
            ratio > 1 / ALIKE) {
            return;
        }
    }
    if (features->count < MMPDE_MOST_FEATURES) {
        features->left[features->count] = left;
        features->right[features->count++] = right;
    }
}

static void cover_features(const struct mmpde_known_features *features,
                           const struct mmpde_demand *demand, const double *x) {
    for (int i = 0; i < features->count; i++) {
        const double widest = (features->right[i] - features->left[i]) / 2;
        for (int j = 0; j < demand->cells; j++) {
            if (x[j] < features->right[i] && x[j + 1] > features->left[i]) {
                demand->shares[j] =
                    fmax(demand->shares[j], fmin(demand->widths[j] / widest, MOST_FEATURE_SHARE));
            }
        }
    }
}

static struct mmpde_demand demand_of(const struct mmpde_system *system, double *shares) {
    return (struct mmpde_demand){system->spline.cells, system->scheme->periodic,
                                 system->y + system->spline.widths, shares};
}

double mmpde_find_shares(const struct mmpde_system *system,
                         const struct mmpde_known_features *features, bool near_singularity,
                         double held_width, double *shares) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_demand demand = demand_of(system, shares);
    const double *errors = system->errors;
    for (int j = 0; j < spline->cells; j++) {
        const double beside = fmax(errors[mmpde_spline_cell_beside(spline, j, -1)],
                                   errors[mmpde_spline_cell_beside(spline, j + 1, 1)]);
        const enum mmpde_cell_role role = demand.widths[j] > HELD_MARGIN * held_width
                                              ? MMPDE_CELL_HELD
                                          : near_singularity ? MMPDE_CELL_IN_CORE
                                                             : MMPDE_CELL_ORDINARY;
        shares[j] = mmpde_cell_share(errors[j], beside, role, system->scheme->terms);
    }
    cover_features(features, &demand, spline->x);
    return mmpde_demand_grade(&demand, GRADING);
}

static int widest_node(const struct mmpde_spline *spline, const double *widths) {
    int node = 0;
    double widest = 0;
    for (int j = 0; j < spline->cells; j++) {
        const double width = fmin(widths[j], widths[mmpde_spline_cell_beside(spline, j, -1)]);
        if (width > SEAM_GAIN * widest) {
            widest = width;
            node = j;
        }
    }
    return node;
}

bool mmpde_lay_mesh(struct mmpde_regrid *regrid, const struct mmpde_system *system, double *shares,
                    int cells, bool may_turn, struct mmpde_pool *pool) {
    const struct mmpde_demand demand = demand_of(system, shares);
    const int seam = may_turn ? widest_node(&system->spline, demand.widths) : 0;
    return mmpde_regrid_init(regrid, &demand, cells, seam, pool);
}
