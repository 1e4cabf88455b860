/* Triangles for a star-shaped region. Nodes are spaced evenly along the boundary between its
 * corners. Each boundary side then gets the apex of an equilateral triangle, since a front is
 * moved by the triangles that touch it. A hexagonal lattice fills the rest, and is smoothed. */
#include "mesh/delaunay.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLES = 17280, FEWEST_SIDES = 6, SMOOTHING_ROUNDS = 8 };
static const double pi = 3.14159265358979323846;
static const double row_height = 0.86602540378443865; /* of an equilateral triangle of side 1 */

/* The boundary at the angles first + 2 pi i/SAMPLES. */
struct outline {
    const struct mmpde_star *star;
    double first;
    double x[SAMPLES + 1], y[SAMPLES + 1];
    double length[SAMPLES + 1]; /* along the boundary, up to each sample */
    double area, reach;
};

static bool closes_from(const struct mmpde_star *star, double angle) {
    const double radius = star->radius(star->context, angle);
    return !(fabs(star->radius(star->context, angle + 2 * pi) - radius) > 1e-6 * fabs(radius));
}

static bool trace(struct outline *outline, struct mmpde_notes *notes) {
    const struct mmpde_star *star = outline->star;
    outline->first = closes_from(star, 0) ? 0 : -pi;
    if (!closes_from(star, outline->first)) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                          "The boundary does not close: the radius after 'within' must be the "
                          "same at angle = 0 and angle = 2*pi.");
    }
    double *x = outline->x;
    double *y = outline->y;
    for (int i = 0; i <= SAMPLES; i++) {
        const double angle = outline->first + 2 * pi * i / SAMPLES;
        const double radius = star->radius(star->context, angle);
        if (!(radius > 0 && isfinite(radius))) {
            return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                              "The radius after 'within' must be positive, but is %g at "
                              "angle = %.4g.",
                              radius, angle);
        }
        x[i] = radius * cos(angle);
        y[i] = radius * sin(angle);
        outline->reach = fmax(outline->reach, radius);
        if (i > 0) {
            outline->length[i] = outline->length[i - 1] + hypot(x[i] - x[i - 1], y[i] - y[i - 1]);
            outline->area += (x[i - 1] * y[i] - x[i] * y[i - 1]) / 2;
        }
    }
    return true;
}

/* The angle through which the boundary turns at a sample. */
static double turning(const struct outline *outline, int i) {
    const double *x = outline->x;
    const double *y = outline->y;
    const double in[2] = {x[i] - x[i - 1], y[i] - y[i - 1]};
    const double out[2] = {x[i + 1] - x[i], y[i + 1] - y[i]};
    return fabs(atan2(in[0] * out[1] - in[1] * out[0], in[0] * out[0] + in[1] * out[1]));
}

/* The next corner that is not too near the last or the end; SAMPLES where there is none. */
static int next_corner(const struct outline *outline, int last, double spacing) {
    for (int i = last + 1; i < SAMPLES - 1; i++) {
        const double room = fmin(outline->length[i] - outline->length[last],
                                 outline->length[SAMPLES] - outline->length[i]);
        if (room > spacing / 2 && turning(outline, i) > 0.2 &&
            turning(outline, i) >= turning(outline, i + 1)) {
            return i;
        }
    }
    return SAMPLES;
}

static void place_boundary(struct mmpde_triangulation *mesh, const struct outline *outline,
                           double spacing) {
    const double *length = outline->length;
    for (int from = 0; from < SAMPLES;) {
        const int to = next_corner(outline, from, spacing);
        const double span = length[to] - length[from];
        const int sides = (int)fmax(1, round(span / spacing));
        for (int side = 0, i = from; side < sides; side++) {
            const double along = length[from] + span * side / sides;
            while (length[i + 1] < along) {
                i++;
            }
            const double sample = i + (along - length[i]) / (length[i + 1] - length[i]);
            const double angle = outline->first + 2 * pi * sample / SAMPLES;
            const double radius = outline->star->radius(outline->star->context, angle);
            mesh->x[mesh->nodes] = radius * cos(angle);
            mesh->y[mesh->nodes++] = radius * sin(angle);
        }
        from = to;
    }
}

static bool surrounds_origin(const struct mmpde_triangulation *mesh) {
    for (int a = 0; a < mesh->nodes; a++) {
        const int b = (a + 1) % mesh->nodes;
        if (!(mesh->x[a] * mesh->y[b] > mesh->x[b] * mesh->y[a])) {
            return false;
        }
    }
    return true;
}

static bool is_inside(const struct outline *outline, double x, double y) {
    const double turns = (atan2(y, x) - outline->first) / (2 * pi);
    const int i = (int)((turns - floor(turns)) * SAMPLES);
    return hypot(x, y) < hypot(outline->x[i], outline->y[i]);
}

static void fill(struct mmpde_delaunay *delaunay, const struct outline *outline, double spacing) {
    const double *x = delaunay->mesh->x;
    const double *y = delaunay->mesh->y;
    const double clearance = 0.6 * spacing;
    for (int a = 0; a < delaunay->boundary; a++) {
        const int b = (a + 1) % delaunay->boundary;
        mmpde_delaunay_offer(delaunay, (x[a] + x[b]) / 2 - row_height * (y[b] - y[a]),
                             (y[a] + y[b]) / 2 + row_height * (x[b] - x[a]), clearance);
    }
    const int reach = (int)(outline->reach / (row_height * spacing)) + 1;
    for (int row = -reach; row <= reach; row++) {
        for (int column = -reach; column <= reach; column++) {
            const double px = spacing * (row % 2 ? 0.5 - column : column); /* to and fro */
            const double py = spacing * row_height * row;
            if (is_inside(outline, px, py)) {
                mmpde_delaunay_offer(delaunay, px, py, clearance);
            }
        }
    }
}

static int by_last_node(const void *left, const void *right) {
    const int *corners[2] = {left, right};
    int last[2] = {0, 0};
    for (int c = 0; c < 6; c++) {
        const int node = corners[c / 3][c % 3];
        last[c / 3] = node > last[c / 3] ? node : last[c / 3];
    }
    return last[0] - last[1];
}

static bool triangulate(struct mmpde_triangulation *mesh, const struct outline *outline, int wanted,
                        struct mmpde_pool *pool, struct mmpde_notes *notes) {
    const double perimeter = outline->length[SAMPLES];
    const double spacing =
        fmin(sqrt(2 * outline->area / (row_height * wanted)), perimeter / FEWEST_SIDES);
    const double capacity = wanted + 4 * perimeter / spacing + 8;
    if (!(capacity < 2 * MMPDE_MAX_TRIANGLES && outline->reach < 1e4 * spacing)) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                          "The region is too thin or ragged for triangles of one size; give a "
                          "Gmsh file with set mesh = \"file.msh\".");
    }
    *mesh = (struct mmpde_triangulation){.x = mmpde_pool_doubles(pool, (int)capacity),
                                         .y = mmpde_pool_doubles(pool, (int)capacity)};
    if (pool->failed) {
        return mmpde_fail_memory(notes);
    }
    place_boundary(mesh, outline, spacing);
    if (!surrounds_origin(mesh)) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                          "%d triangles are too few for the shape of the region; raise cells.",
                          wanted);
    }
    struct mmpde_delaunay delaunay;
    if (!mmpde_delaunay_start(&delaunay, mesh, (int)capacity, pool)) {
        return mmpde_fail_memory(notes);
    }
    fill(&delaunay, outline, spacing);
    if (!mmpde_delaunay_smooth(&delaunay, SMOOTHING_ROUNDS)) {
        return mmpde_fail_memory(notes);
    }
    /* Loops over triangles then pass through the nodes' arrays in order. */
    qsort(mesh->corners, (size_t)mesh->triangles, 3 * sizeof(int), by_last_node);
    return true;
}

bool mmpde_triangulate_star(struct mmpde_triangulation *mesh, const struct mmpde_star *star,
                            int wanted, struct mmpde_pool *pool, struct mmpde_notes *notes) {
    struct outline *outline = calloc(1, sizeof *outline);
    if (!outline) {
        return mmpde_fail_memory(notes);
    }
    outline->star = star;
    const bool made = trace(outline, notes) && triangulate(mesh, outline, wanted, pool, notes);
    free(outline);
    return made;
}
