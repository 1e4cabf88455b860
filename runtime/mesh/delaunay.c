/* Lawson's algorithm: a new node splits its triangle in three, and sides are flipped until no
 * triangle's circle holds a neighbour's corner. Boundary sides are never flipped. */
#include "mesh/delaunay.h"

#include <math.h>

static int previous_side(int side) {
    return mmpde_next_side(mmpde_next_side(side));
}

static void pair(struct mmpde_delaunay *delaunay, int side, int twin) {
    delaunay->twins[side] = twin;
    if (twin >= 0) {
        delaunay->twins[twin] = side;
    }
}

static void set_corners(struct mmpde_triangulation *mesh, int side, int a, int b, int c) {
    mesh->corners[side] = a;
    mesh->corners[mmpde_next_side(side)] = b;
    mesh->corners[previous_side(side)] = c;
}

/* The angle at the corner that faces a side. */
static double facing_angle(const struct mmpde_triangulation *mesh, int side) {
    const int a = mesh->corners[side];
    const int b = mesh->corners[mmpde_next_side(side)];
    const int c = mesh->corners[previous_side(side)];
    const double *x = mesh->x;
    const double *y = mesh->y;
    return atan2(fabs(mmpde_twice_area(x, y, a, b, c)),
                 (x[a] - x[c]) * (x[b] - x[c]) + (y[a] - y[c]) * (y[b] - y[c]));
}

/* Where the angles that face side ab add up to more than pi, turns the triangles abc and bad into
 * adc and dbc. Then `side` is ad and its former twin is db. */
static bool flip(struct mmpde_delaunay *delaunay, int side) {
    struct mmpde_triangulation *mesh = delaunay->mesh;
    const int twin = delaunay->twins[side];
    if (twin < 0 || facing_angle(mesh, side) + facing_angle(mesh, twin) < acos(-1) + 1e-9) {
        return false;
    }
    const int a = mesh->corners[side];
    const int b = mesh->corners[twin];
    const int c = mesh->corners[previous_side(side)];
    const int d = mesh->corners[previous_side(twin)];
    const int beyond_ad = delaunay->twins[mmpde_next_side(twin)];
    const int beyond_db = delaunay->twins[previous_side(twin)];
    const int beyond_bc = delaunay->twins[mmpde_next_side(side)];
    set_corners(mesh, side, a, d, c);
    set_corners(mesh, twin, d, b, c);
    pair(delaunay, side, beyond_ad);
    pair(delaunay, twin, beyond_db);
    pair(delaunay, mmpde_next_side(twin), beyond_bc);
    pair(delaunay, mmpde_next_side(side), previous_side(twin));
    return true;
}

/* Flips the sides that face a new node, going once round it from `side`. */
static void flip_around(struct mmpde_delaunay *delaunay, int side) {
    const int *corners = delaunay->mesh->corners;
    const int first = corners[side];
    do {
        while (flip(delaunay, side)) {
        }
        side = mmpde_next_side(delaunay->twins[mmpde_next_side(side)]);
    } while (corners[side] != first);
}

static void flip_all(struct mmpde_delaunay *delaunay) {
    for (bool changed = true; changed;) {
        changed = false;
        for (int side = 0; side < 3 * delaunay->mesh->triangles; side++) {
            changed |= delaunay->twins[side] > side && flip(delaunay, side);
        }
    }
}

bool mmpde_delaunay_start(struct mmpde_delaunay *delaunay, struct mmpde_triangulation *mesh,
                          int capacity, struct mmpde_pool *pool) {
    const int n = mesh->nodes;
    *delaunay = (struct mmpde_delaunay){.mesh = mesh, .boundary = n, .capacity = capacity};
    delaunay->twins = mmpde_pool_take(pool, 6 * capacity, sizeof(int));
    mesh->corners = mmpde_pool_take(pool, 6 * capacity, sizeof(int));
    if (pool->failed) {
        return false;
    }
    mesh->x[n] = mesh->y[n] = 0;
    mesh->nodes = n + 1;
    mesh->triangles = n;
    for (int side = 0; side < 3 * n; side += 3) {
        const int next = (side / 3 + 1) % n;
        set_corners(mesh, side, side / 3, next, n);
        pair(delaunay, side, -1);
        pair(delaunay, side + 1, 3 * next + 2);
    }
    flip_all(delaunay);
    return true;
}

/* The distance of a node from a side's line, positive towards the side's triangle. */
static double height_above(const struct mmpde_triangulation *mesh, int side, int node) {
    const int a = mesh->corners[side];
    const int b = mesh->corners[mmpde_next_side(side)];
    return mmpde_twice_area(mesh->x, mesh->y, a, b, node) /
           hypot(mesh->x[b] - mesh->x[a], mesh->y[b] - mesh->y[a]);
}

/* A side of the triangle that has the node beyond it, or -1 where the triangle holds the node. */
static int side_towards(const struct mmpde_triangulation *mesh, int triangle, int node) {
    const double rounding = 1e-14 * (fabs(mesh->x[node]) + fabs(mesh->y[node]));
    for (int side = 3 * triangle; side < 3 * triangle + 3; side++) {
        if (height_above(mesh, side, node) < -rounding) {
            return side;
        }
    }
    return -1;
}

/* Walks towards the node, and tries every triangle where the boundary is in the way. */
static int locate(const struct mmpde_delaunay *delaunay, int node) {
    const struct mmpde_triangulation *mesh = delaunay->mesh;
    int triangle = delaunay->recent;
    for (int walked = 0; walked < mesh->triangles; walked++) {
        const int side = side_towards(mesh, triangle, node);
        if (side < 0) {
            return triangle;
        }
        if (delaunay->twins[side] < 0) {
            break;
        }
        triangle = delaunay->twins[side] / 3;
    }
    for (triangle = mesh->triangles - 1; triangle >= 0; triangle--) {
        if (side_towards(mesh, triangle, node) < 0) {
            break;
        }
    }
    return triangle;
}

static bool is_clear(const struct mmpde_delaunay *delaunay, int triangle, int node,
                     double clearance) {
    const struct mmpde_triangulation *mesh = delaunay->mesh;
    for (int side = 3 * triangle; side < 3 * triangle + 3; side++) {
        const int twin = delaunay->twins[side];
        if (twin < 0 && height_above(mesh, side, node) < 0.75 * clearance) {
            return false;
        }
        const int near[2] = {mesh->corners[side],
                             mesh->corners[twin < 0 ? side : previous_side(twin)]};
        for (int i = 0; i < 2; i++) {
            if (hypot(mesh->x[near[i]] - mesh->x[node], mesh->y[near[i]] - mesh->y[node]) <
                clearance) {
                return false;
            }
        }
    }
    return true;
}

void mmpde_delaunay_offer(struct mmpde_delaunay *delaunay, double x, double y, double clearance) {
    struct mmpde_triangulation *mesh = delaunay->mesh;
    const int node = mesh->nodes;
    if (node == delaunay->capacity) {
        return;
    }
    mesh->x[node] = x;
    mesh->y[node] = y;
    const int triangle = locate(delaunay, node);
    if (triangle < 0 || !is_clear(delaunay, triangle, node, clearance)) {
        return;
    }
    const int sides[3] = {3 * triangle, 3 * mesh->triangles, 3 * mesh->triangles + 3};
    int corners[3];
    int beyond[3];
    for (int c = 0; c < 3; c++) {
        corners[c] = mesh->corners[sides[0] + c];
        beyond[c] = delaunay->twins[sides[0] + c];
    }
    for (int c = 0; c < 3; c++) {
        set_corners(mesh, sides[c], corners[c], corners[(c + 1) % 3], node);
        pair(delaunay, sides[c], beyond[c]);
        pair(delaunay, sides[c] + 1, sides[(c + 1) % 3] + 2);
    }
    mesh->nodes++;
    mesh->triangles += 2;
    delaunay->recent = triangle;
    flip_around(delaunay, sides[0]);
}

/* Moves a node to the mean of its neighbours, unless that would turn a triangle over. `leaving`
 * is a side that leaves it. */
static void centre_node(struct mmpde_delaunay *delaunay, int leaving) {
    struct mmpde_triangulation *mesh = delaunay->mesh;
    const int node = mesh->corners[leaving];
    const double old[2] = {mesh->x[node], mesh->y[node]};
    double sum[2] = {0, 0};
    int count = 0;
    for (int side = leaving; count == 0 || side != leaving; count++) {
        sum[0] += mesh->x[mesh->corners[mmpde_next_side(side)]];
        sum[1] += mesh->y[mesh->corners[mmpde_next_side(side)]];
        side = delaunay->twins[previous_side(side)];
    }
    mesh->x[node] = sum[0] / count;
    mesh->y[node] = sum[1] / count;
    for (int side = leaving; count > 0; count--) {
        if (height_above(mesh, mmpde_next_side(side), node) <= 0) {
            mesh->x[node] = old[0];
            mesh->y[node] = old[1];
            return;
        }
        side = delaunay->twins[previous_side(side)];
    }
}

bool mmpde_delaunay_smooth(struct mmpde_delaunay *delaunay, int rounds) {
    const struct mmpde_triangulation *mesh = delaunay->mesh;
    struct mmpde_pool scratch = {0};
    int *leaving = mmpde_pool_take(&scratch, mesh->nodes, sizeof *leaving);
    if (!leaving) {
        return false;
    }
    for (int round = 0; round < rounds; round++) {
        for (int side = 0; side < 3 * mesh->triangles; side++) {
            leaving[mesh->corners[side]] = side;
        }
        for (int node = delaunay->boundary; node < mesh->nodes; node++) {
            centre_node(delaunay, leaving[node]);
        }
        flip_all(delaunay);
    }
    mmpde_pool_release(&scratch);
    return true;
}
