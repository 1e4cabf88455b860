/* Pairs the sides of triangles, through a list of the sides that leave each node. */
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
