/* Gradients lie end to end in one array. A sum is gathered at its end, with `slots` telling
 * whether a column is in it already, so each operation costs the length of its operands. */
#include "linear/dual.h"

#include <limits.h>
#include <stdlib.h>

enum { FIRST_ROOM = 1024 };

bool mmpde_tape_init(struct mmpde_tape *tape, int unknowns, int share_limit) {
    *tape = (struct mmpde_tape){.unknowns = unknowns,
                                .share_limit = share_limit,
                                .entry_room = FIRST_ROOM,
                                .gradient_room = FIRST_ROOM};
    tape->shares = calloc((size_t)share_limit + 1, sizeof *tape->shares);
    tape->slots = calloc((size_t)unknowns + (size_t)share_limit, sizeof *tape->slots);
    tape->entries = calloc(FIRST_ROOM, sizeof *tape->entries);
    tape->ends = calloc(FIRST_ROOM, sizeof *tape->ends);
    return tape->shares && tape->slots && tape->entries && tape->ends;
}

void mmpde_tape_clear(struct mmpde_tape *tape) {
    tape->entry_count = tape->gradient_count = tape->share_count = 0;
}

void mmpde_tape_release(struct mmpde_tape *tape) {
    free(tape->shares);
    free(tape->slots);
    free(tape->entries);
    free(tape->ends);
    *tape = (struct mmpde_tape){0};
}

/* Room for twice `needed` items, or the old room with `failed` set. */
static void *grown(struct mmpde_tape *tape, void *items, size_t size, int needed, int *room) {
    void *larger = needed < INT_MAX / 4 ? realloc(items, 2 * (size_t)needed * size) : NULL;
    if (!larger) {
        tape->failed = true;
        return items;
    }
    *room = 2 * needed;
    return larger;
}

static bool reserve(struct mmpde_tape *tape, int count) {
    if (tape->entry_count + count > tape->entry_room) {
        tape->entries = grown(tape, tape->entries, sizeof *tape->entries, tape->entry_count + count,
                              &tape->entry_room);
    }
    return !tape->failed;
}

void mmpde_tape_add(struct mmpde_tape *tape, int gradient, double weight) {
    if (!gradient || !reserve(tape, tape->ends[gradient] - tape->ends[gradient - 1])) {
        return;
    }
    struct mmpde_entry *entries = tape->entries;
    const int open = tape->ends[tape->gradient_count];
    const int end = tape->ends[gradient];
    int count = tape->entry_count;
    for (int e = tape->ends[gradient - 1]; e < end; e++) {
        const int column = entries[e].column;
        const int slot = tape->slots[column];
        if (slot >= open && slot < count && entries[slot].column == column) {
            entries[slot].value += weight * entries[e].value;
        } else {
            tape->slots[column] = count;
            entries[count++] = (struct mmpde_entry){column, weight * entries[e].value};
        }
    }
    tape->entry_count = count;
}

int mmpde_tape_close(struct mmpde_tape *tape) {
    if (tape->gradient_count + 2 > tape->gradient_room) {
        tape->ends = grown(tape, tape->ends, sizeof *tape->ends, tape->gradient_count + 2,
                           &tape->gradient_room);
    }
    if (tape->failed || tape->entry_count == tape->ends[tape->gradient_count]) {
        return 0;
    }
    tape->ends[++tape->gradient_count] = tape->entry_count;
    return tape->gradient_count;
}

static void append(struct mmpde_tape *tape, int column, double value) {
    if (reserve(tape, 1)) {
        tape->entries[tape->entry_count++] = (struct mmpde_entry){column, value};
    }
}

int mmpde_tape_seed(struct mmpde_tape *tape, int column, double value) {
    append(tape, column, value);
    return mmpde_tape_close(tape);
}

int mmpde_tape_combine(struct mmpde_tape *tape, int a, double by_a, int b, double by_b) {
    mmpde_tape_add(tape, a, by_a);
    mmpde_tape_add(tape, b, by_b);
    return mmpde_tape_close(tape);
}

struct mmpde_sparse_row mmpde_tape_row(const struct mmpde_tape *tape, int gradient) {
    const int first = gradient ? tape->ends[gradient - 1] : 0;
    return (struct mmpde_sparse_row){tape->ends[gradient] - first, tape->entries + first};
}

/* The new unknown z is a's change in units of its largest partial derivative: da - size z = 0. */
struct mmpde_dual mmpde_dual_share(struct mmpde_tape *tape, struct mmpde_dual a) {
    const struct mmpde_sparse_row row = mmpde_tape_row(tape, a.gradient);
    double size = 0;
    for (int e = 0; e < row.count; e++) {
        size = fmax(size, fabs(row.entries[e].value));
    }
    if (size < 1e-300) {
        return dual_constant(a.value);
    }
    if (tape->share_count == tape->share_limit) {
        return a;
    }
    const int column = tape->unknowns + tape->share_count;
    mmpde_tape_add(tape, a.gradient, 1);
    append(tape, column, -size);
    tape->shares[tape->share_count++] = mmpde_tape_close(tape);
    return (struct mmpde_dual){a.value, mmpde_tape_seed(tape, column, size)};
}

struct mmpde_dual mmpde_dual_sum(struct mmpde_tape *tape, const struct mmpde_dual *terms, int count,
                                 double factor) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += terms[i].value;
        if (terms[i].gradient) {
            mmpde_tape_add(tape, terms[i].gradient, factor);
        }
    }
    return (struct mmpde_dual){factor * sum, mmpde_tape_close(tape)};
}
