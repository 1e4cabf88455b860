/* A method's state is its problem and one march. The driver chooses among numbers of cells. */
#include "methods/free/march.h"

#include <stdlib.h>

enum { SAVED_FORMAT = 1 };

struct state {
    struct mmpde_spread spread;
    struct mmpde_march *march;
};

static int cells_of(const struct mmpde_scheme_kind *kind, const struct mmpde_task *task) {
    const int first = kind->cell_range(task).first;
    if (task->settings.cells > 0) {
        return task->settings.cells;
    }
    return first < task->settings.max_cells ? first : task->settings.max_cells;
}

void *mmpde_free_start(const struct mmpde_scheme_kind *kind, const struct mmpde_task *task,
                       struct mmpde_bytes *saved) {
    struct state *state = calloc(1, sizeof *state);
    if (!state) {
        mmpde_fail_memory(task->notes);
        return NULL;
    }
    int cells = cells_of(kind, task);
    if (saved) { /* each cell has left at least one number there */
        mmpde_bytes_get_int(saved, SAVED_FORMAT, SAVED_FORMAT);
        cells =
            mmpde_bytes_get_int(saved, 1, saved->size < 80000000 ? (int)saved->size / 8 : 10000000);
    }
    if (!(saved && saved->failed) && mmpde_spread_init(&state->spread, task, kind->name)) {
        state->march = mmpde_march_create(kind, &state->spread, cells, saved);
    }
    if (!state->march) {
        mmpde_free_release(state);
        return NULL;
    }
    return state;
}

bool mmpde_free_step(void *state, const struct mmpde_forecast *forecast) {
    (void)forecast;
    return mmpde_march_step(((struct state *)state)->march);
}

const struct mmpde_solution *mmpde_free_solution(void *state, double fraction) {
    return mmpde_march_solution(((struct state *)state)->march, fraction);
}

void mmpde_free_save(void *state, struct mmpde_bytes *saved) {
    const struct mmpde_march *march = ((struct state *)state)->march;
    mmpde_bytes_put_int(saved, SAVED_FORMAT);
    mmpde_bytes_put_int(saved, march->scheme->cells);
    mmpde_march_save(march, saved);
}

struct mmpde_effort mmpde_free_effort(const void *state) {
    return ((const struct state *)state)->march->effort;
}

void mmpde_free_release(void *state) {
    struct state *self = state;
    if (self) {
        mmpde_march_release(self->march);
        mmpde_spread_release(&self->spread);
        free(self);
    }
}
