/* The entropy solution of the Riemann problem, sampled along a face that moves at speed v.
 *
 * For any flux, convex or not, what passes through the face is the least f(u) - v u between the
 * two states where the left one is the smaller, and the greatest where it is the larger (Osher's
 * formula). A large jump is cut into pieces, in each of which f' is taken to be monotone. The
 * extreme is at the end of a piece, or at a sonic point f' = v within one. */
#include "methods/volumes/law.h"

#include "core/simd.h"
#include "linear/sums.h"

enum { MOST_PIECES = 128, MOST_ITERATIONS = 60 };
static const double ROUNDING = 1e-14; /* relative, of a flux */

/* Fills the flux's values, and returns f', or NULL where f does not depend on u. */
static const double *evaluate(struct mmpde_call *call, const double *x, const double *u,
                              int count) {
    const struct mmpde_function *function = call->function;
    mmpde_law_call(call, x, &u, count);
    mmpde_call_partials(call, count);
    for (int p = 0; p < function->partial_count; p++) {
        if (function->inputs[function->partials[p].input].kind == MMPDE_INPUT_FIELD) {
            return call->partials[p];
        }
    }
    return NULL;
}

/* f - v u where f' = v, which holds between a, where f' - v = below < 0, and b, where it is
 * above > 0. False position alternates with bisection, which also finds a kink. */
static double sonic_flux(struct mmpde_law *law, double x, double v, const double ends[2],
                         double below, double above) {
    double a = ends[0];
    double b = ends[1];
    const double negligible = ROUNDING * fabs(b - a) * (above - below);
    double flux = NAN;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const double u = a + (b - a) * (iteration % 2 ? 0.5 : below / (below - above));
        const double *speed = evaluate(&law->probe, &x, &u, 1);
        const double excess = speed ? speed[0] - v : 0;
        flux = law->probe.values[0][0] - v * u;
        if (!(fabs(excess * (b - a)) > negligible)) {
            break;
        }
        *(excess < 0 ? &a : &b) = u;
        *(excess < 0 ? &below : &above) = excess;
    }
    return flux;
}

/* Where f' is infinite, as for sqrt(u) at 0, the chord over the piece stands in for it. */
static double wave_speed(const double *u, const double *f, const double *speeds, int k, int other) {
    if (!speeds || isfinite(speeds[k])) {
        return speeds ? speeds[k] : 0;
    }
    return u[k] == u[other] ? 0 : (f[k] - f[other]) / (u[k] - u[other]);
}

/* The samples [first, last] run from the left state to the right one. Either way round, an inner
 * extreme of the right kind is where f' - v turns from negative to positive along them. */
static void solve_face(struct mmpde_law *law, struct mmpde_faces *faces, int face,
                       const double *speeds, int first, int last) {
    const double *u = law->sample_u;
    const double *f = law->flux.values[0];
    const double v = faces->speeds[face];
    const double sign = u[first] <= u[last] ? 1 : -1;
    double flux = f[first] - v * u[first];
    double crossing = 0;
    double previous = 0;
    for (int k = first; k <= last; k++) {
        const double speed = wave_speed(u, f, speeds, k, k == first ? k + 1 : k - 1);
        const double excess = speed - v;
        double candidate = f[k] - v * u[k];
        if (previous < 0 && excess > 0) {
            const double sonic = sonic_flux(law, law->sample_x[k], v, u + k - 1, previous, excess);
            candidate = sign * sonic < sign * candidate ? sonic : candidate;
        }
        flux = sign * candidate < sign * flux || isnan(candidate) ? candidate : flux;
        crossing = fabs(excess) > crossing ? fabs(excess) : crossing;
        faces->fastest = fabs(speed) > faces->fastest ? fabs(speed) : faces->fastest;
        previous = excess;
    }
    faces->fluxes[face] = flux;
    faces->crossings[face] = crossing;
    if (face == 0 || face == faces->count - 1) {
        faces->at_ends[face > 0] = previous + v;
    }
}

static double pieces_per_unit(const struct mmpde_faces *faces) {
    double least = faces->left[0];
    double most = least;
    for (int i = 0; i < faces->count; i++) {
        least = mmpde_smaller(mmpde_smaller(faces->left[i], faces->right[i]), least);
        most = mmpde_larger(mmpde_larger(faces->left[i], faces->right[i]), most);
    }
    return isnormal(most - least) && most - least > MMPDE_TINY ? (MOST_PIECES - 1) / (most - least)
                                                               : 0;
}

void mmpde_law_solve_faces(struct mmpde_law *law, struct mmpde_faces *faces) {
    const double density = pieces_per_unit(faces);
    int starts[MMPDE_RIEMANN_BATCH / 2 + 1];
    faces->fastest = 0;
    for (int done = 0, batch = 0; done < faces->count; done += batch) {
        int used = 0;
        for (batch = 0; done + batch < faces->count && used + MOST_PIECES < MMPDE_RIEMANN_BATCH;
             batch++) {
            const int face = done + batch;
            const double jump = faces->right[face] - faces->left[face];
            const double wanted = fabs(jump) * density;
            const int pieces = 1 + (wanted < MOST_PIECES ? (int)wanted : 0);
            starts[batch] = used;
            for (int k = 0; k <= pieces; k++, used++) {
                law->sample_x[used] = faces->x[face];
                law->sample_u[used] =
                    k == pieces ? faces->right[face] : faces->left[face] + jump * k / pieces;
            }
        }
        starts[batch] = used;
        const double *speeds = evaluate(&law->flux, law->sample_x, law->sample_u, used);
        for (int k = 0; k < batch; k++) {
            solve_face(law, faces, done + k, speeds, starts[k], starts[k + 1] - 1);
        }
    }
}
