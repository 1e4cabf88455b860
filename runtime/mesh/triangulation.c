/* Pairs the sides of triangles, through a list of the sides that leave each node, and mends
 * the triangles in corners. */
#include "mesh/triangulation.h"

struct side_lists {
    const int *corners;
    int *first; /* [nodes]: a side that leaves the node, plus 1; 0 ends a list */
    int *next;  /* [sides], likewise */
};

static int find_side(const struct side_lists *lists, int from, int to) {
    for (int link = lists->first[from]; link; link = lists->next[link - 1]) {
        if (lists->corners[mmpde_next_side(link - 1)] == to) {
            return link - 1;
        }
    }
    return -1;
}

int *mmpde_twin_sides(const struct mmpde_triangulation *mesh, int *overlap,
                      struct mmpde_pool *pool) {
    const int sides = 3 * mesh->triangles;
    int *twins = mmpde_pool_take(pool, sides, sizeof *twins);
    struct mmpde_pool scratch = {0};
    const struct side_lists lists = {mesh->corners,
                                     mmpde_pool_take(&scratch, mesh->nodes, sizeof(int)),
                                     mmpde_pool_take(&scratch, sides, sizeof(int))};
    const bool room = twins && !scratch.failed;
    *overlap = -1;
    for (int side = 0; room && side < sides; side++) {
        const int from = mesh->corners[side];
        if (*overlap < 0 && find_side(&lists, from, mesh->corners[mmpde_next_side(side)]) >= 0) {
            *overlap = side / 3;
        }
        lists.next[side] = lists.first[from];
        lists.first[from] = side + 1;
    }
    for (int side = 0; room && side < sides; side++) {
        twins[side] = find_side(&lists, mesh->corners[mmpde_next_side(side)], mesh->corners[side]);
    }
    mmpde_pool_release(&scratch);
    return room ? twins : NULL;
}

bool mmpde_flip_ears(struct mmpde_triangulation *mesh) {
    struct mmpde_pool scratch = {0};
    int overlap = -1;
    const int *twins = mmpde_twin_sides(mesh, &overlap, &scratch);
    bool *outer = mmpde_pool_take(&scratch, mesh->nodes, sizeof *outer);
    bool *flipped = mmpde_pool_take(&scratch, mesh->triangles, sizeof *flipped);
    const int sides = twins && outer && flipped ? 3 * mesh->triangles : 0;
    int *corners = mesh->corners;
    for (int side = 0; side < sides; side++) {
        outer[corners[side]] |= twins[side] < 0;
    }
    for (int side = 0; side < sides; side++) { /* abc and bad become adc and bcd */
        const int twin = twins[side];
        if (twin < 0 || flipped[side / 3] || flipped[twin / 3]) {
            continue;
        }
        const int a = corners[side];
        const int b = corners[twin];
        const int c = corners[mmpde_next_side(mmpde_next_side(side))];
        const int d = corners[mmpde_next_side(mmpde_next_side(twin))];
        const double least = 0.1 * mmpde_twice_area(mesh->x, mesh->y, a, b, c);
        if (outer[a] && outer[b] && outer[c] && !outer[d] &&
            mmpde_twice_area(mesh->x, mesh->y, a, d, c) > least &&
            mmpde_twice_area(mesh->x, mesh->y, b, c, d) > least) {
            corners[mmpde_next_side(side)] = d;
            corners[mmpde_next_side(twin)] = c;
            flipped[side / 3] = flipped[twin / 3] = true;
        }
    }
    mmpde_pool_release(&scratch);
    return sides > 0;
}
