/* What ends a run, or casts doubt on it: an element that collapses, a boundary that meets itself,
 * values that have become negative, and mass that is lost. */
#include "methods/elements/state.h"

#include "linear/dot.h"
#include "mesh/triangulation.h"
#include "methods/free/rules.h"

#include <string.h>

/* A dip below zero, over the height, that earns a warning or ends the run; and likewise a change in
 * a conserved mass. */
static const double NOTABLE_DIP = 0.01, FATAL_DIP = 0.2, NOTABLE_MASS_CHANGE = 0.02;

/* A triangle's area over that of an equilateral one of its size; an interval's share of the line.
 * Both pass through zero when the element turns over. */
double mmpde_elements_shape(const struct mmpde_simplices *mesh, const double *x, int element) {
    if (mesh->dimension == 1) {
        return (x[element + 1] - x[element]) / fabs(x[mesh->count] - x[0]);
    }
    const double *y = x + mesh->nodes;
    const int *corners = mesh->corners + 3 * element;
    double squares = 0;
    for (int c = 0; c < 3; c++) {
        const int a = corners[c];
        const int b = corners[(c + 1) % 3];
        squares += (x[a] - x[b]) * (x[a] - x[b]) + (y[a] - y[b]) * (y[a] - y[b]);
    }
    return 2 * sqrt(3) * mmpde_twice_area(x, y, corners[0], corners[1], corners[2]) / squares;
}

static struct mmpde_place_name place_of(const struct mmpde_simplices *mesh, const double *x,
                                        int node) {
    const double y = mesh->dimension == 2 ? mesh->origin[1] + x[mesh->nodes + node] : 0;
    return mmpde_name_place(mesh->problem->task->model, mesh->origin[0] + x[node], y);
}

static bool check_shapes(const struct mmpde_elements *elements, const double *x, double t,
                         bool stalled, struct mmpde_notes *notes) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    double flattest = INFINITY;
    int worst = 0;
    for (int e = 0; e < mesh->count; e++) {
        const double shape = mmpde_elements_shape(mesh, x, e) / elements->first_shapes[e];
        worst = shape < flattest ? e : worst;
        flattest = shape < flattest ? shape : flattest;
    }
    if (!mmpde_is_collapsed(flattest, mesh->dimension, stalled)) {
        return true;
    }
    const char *advice = mesh->dimension == 1 ? "Try method = lagrangian, which cannot tangle"
                                              : "Try other cells, or an earlier end";
    if (elements->monitor_kind != MMPDE_MONITOR_NONE) {
        advice = "With no monitor, and update = ale, a mesh stays valid for longer";
    }
    return mmpde_fail(notes, MMPDE_FAULT_SOLVER, "The %s at %s is about to invert at t = %.6g. %s.",
                      mesh->dimension == 1 ? "cell" : "triangle",
                      place_of(mesh, x, mesh->corners[worst * mesh->per]).text, t, advice);
}

static bool straddles(const double *x, const double *y, const int *side, const int *other) {
    return (mmpde_twice_area(x, y, side[0], side[1], other[0]) > 0) !=
           (mmpde_twice_area(x, y, side[0], side[1], other[1]) > 0);
}

static bool apart(const double *x, const int *a, const int *b) {
    return fabs(x[a[0]] + x[a[1]] - x[b[0]] - x[b[1]]) >
           fabs(x[a[0]] - x[a[1]]) + fabs(x[b[0]] - x[b[1]]);
}

/* A node of a side that crosses another, or -1. */
static int find_crossing(const struct mmpde_simplices *mesh, const double *x) {
    if (mesh->dimension == 1) {
        const bool closed = mesh->problem->task->dimension != 1 && mesh->origin[0] + x[0] <= 0;
        return closed && mesh->sides[MMPDE_LEFT].free ? 0 : -1;
    }
    const double *y = x + mesh->nodes;
    for (int i = 0; i < mesh->side_count; i++) {
        const int *a = mesh->sides[i].nodes;
        for (int j = 0; j < i; j++) {
            const int *b = mesh->sides[j].nodes;
            if (!apart(x, a, b) && !apart(y, a, b) && a[0] != b[1] && a[1] != b[0] &&
                straddles(x, y, a, b) && straddles(x, y, b, a)) {
                return a[0];
            }
        }
    }
    return -1;
}

static bool check_values(const struct mmpde_elements *elements, const double *x, double t,
                         struct mmpde_notes *notes) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const double *u = elements->u;
    int lowest = 0;
    for (int i = 0; i < mesh->nodes; i++) {
        lowest = u[i] < u[lowest] ? i : lowest;
    }
    const double dip = -u[lowest] / mmpde_max_norm(u, mesh->nodes);
    if (dip > FATAL_DIP) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "%s has become negative at %s at t = %.6g: the mesh does not resolve it, "
                          "or its support is splitting. Try more cells.",
                          mesh->problem->field, place_of(mesh, x, lowest).text, t);
    }
    if (dip > NOTABLE_DIP) {
        mmpde_warn_once(notes,
                        "%s dipped below zero at %s at t = %.6g, where the mesh does not resolve "
                        "it; try more cells.",
                        mesh->problem->field, place_of(mesh, x, lowest).text, t);
    }
    return true;
}

double mmpde_elements_mass(struct mmpde_elements *elements) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    mmpde_simplices_values(mesh, elements->u, elements->values);
    return mmpde_dot(mesh->weights, elements->values, mesh->count * mesh->per);
}

static void check_mass(struct mmpde_elements *elements, double t, struct mmpde_notes *notes) {
    if (!elements->source.function->value &&
        fabs(mmpde_elements_mass(elements) / elements->first_mass - 1) > NOTABLE_MASS_CHANGE) {
        mmpde_warn_once(notes,
                        "The mass, which the equation conserves, had changed by 2%% at t = %.6g; "
                        "%s.",
                        t, elements->recovery ? "update = ale keeps it" : "try shorter steps");
    }
}

bool mmpde_elements_inspect(void *self, bool stalled) {
    struct mmpde_elements *elements = self;
    const struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_state *state = &elements->scheme.base.state;
    struct mmpde_notes *notes = mesh->problem->task->notes;
    const double *y = state->y;
    const double t = state->t;
    if (!check_shapes(elements, y, t, stalled, notes)) {
        return false;
    }
    const int crossing = find_crossing(mesh, y);
    if (crossing >= 0) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "The free boundary meets itself at %s at t = %.6g; the mesh cannot "
                          "follow fronts that merge.",
                          place_of(mesh, y, crossing).text, t);
    }
    if (!mmpde_elements_place(elements, state) || (stalled && elements->recovery)) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "%s cannot be recovered from the monitor beyond t = %.6g; use update = "
                          "ale.",
                          mesh->problem->field, t);
    }
    if (!check_values(elements, y, t, notes)) {
        return false;
    }
    check_mass(elements, t, notes);
    memcpy(elements->accepted_u, elements->u, (size_t)mesh->nodes * sizeof(double));
    return true;
}
