/* The assignment problem, by shortest augmenting paths with potentials (the Hungarian method). */
#include "problem/problem.h"

#include <limits.h>

/* Column `size` is a dummy, from which each search starts. */
struct path_search {
    const int *weights;
    int size;
    int *row_of, *way;
    long long *row_potential, *column_potential, *slack;
    bool *reached;
};

/* Reaches the nearest column that has not been reached, and returns it. */
static int advance(struct path_search *search, int from) {
    int row = search->row_of[from];
    int nearest = -1;
    search->reached[from] = true;
    for (int j = 0; j < search->size; j++) {
        if (search->reached[j]) {
            continue;
        }
        long long cost = -search->weights[row * search->size + j] - search->row_potential[row] -
                         search->column_potential[j];
        if (cost < search->slack[j]) {
            search->slack[j] = cost;
            search->way[j] = from;
        }
        nearest = nearest < 0 || search->slack[j] < search->slack[nearest] ? j : nearest;
    }
    long long step = search->slack[nearest];
    for (int j = 0; j <= search->size; j++) {
        if (search->reached[j]) {
            search->row_potential[search->row_of[j]] += step;
            search->column_potential[j] -= step;
        } else {
            search->slack[j] -= step;
        }
    }
    return nearest;
}

int *mmpde_best_matching(struct mmpde_arena *arena, const int *weights, int size) {
    struct path_search search = {weights,
                                 size,
                                 MMPDE_NEW(arena, int, size + 1),
                                 MMPDE_NEW(arena, int, size + 1),
                                 MMPDE_NEW(arena, long long, size + 1),
                                 MMPDE_NEW(arena, long long, size + 1),
                                 MMPDE_NEW(arena, long long, size + 1),
                                 MMPDE_NEW(arena, bool, size + 1)};
    for (int j = 0; j < size; j++) {
        search.row_of[j] = -1;
    }
    for (int row = 0; row < size; row++) {
        for (int j = 0; j <= size; j++) {
            search.slack[j] = LLONG_MAX;
            search.reached[j] = false;
        }
        int column = size;
        search.row_of[size] = row;
        while (search.row_of[column] >= 0) {
            column = advance(&search, column);
        }
        for (; column != size; column = search.way[column]) {
            search.row_of[column] = search.row_of[search.way[column]];
        }
    }
    int *column_of = MMPDE_NEW(arena, int, size);
    for (int j = 0; j < size; j++) {
        column_of[search.row_of[j]] = j;
    }
    return column_of;
}
