/* Numbers that carry their sparse gradients, so that a discretisation is written once and gives
 * both its residual and its exact Jacobian. Where no input has a gradient, an operation is the
 * plain arithmetic and one test.
 *
 * A quantity that depends on the whole mesh (an integral, a norm) would fill the matrix. Sharing
 * it gives it a column and a row of its own in the border instead. */
#ifndef MMPDE_LINEAR_DUAL_H
#define MMPDE_LINEAR_DUAL_H

#include "linear/band.h"

#include <math.h>

struct mmpde_dual {
    double value;
    int gradient; /* its place on the tape; 0 for a constant */
};

struct mmpde_tape {
    int unknowns, share_count, share_limit;
    int *shares; /* [share_limit]: the row that defines column unknowns + k */
    int *slots;  /* [unknowns + share_limit]: where each column was last put in `entries` */
    struct mmpde_entry *entries;
    int *ends; /* gradient k is entries[ends[k - 1] .. ends[k]) */
    int entry_count, entry_room, gradient_count, gradient_room;
    bool failed; /* memory ran out */
};

bool mmpde_tape_init(struct mmpde_tape *tape, int unknowns, int share_limit);
void mmpde_tape_clear(struct mmpde_tape *tape);
void mmpde_tape_release(struct mmpde_tape *tape);

/* The gradient with one entry. */
int mmpde_tape_seed(struct mmpde_tape *tape, int column, double value);
/* A sum of gradients is built by `add` and ended by `close`, with no other operation between. */
void mmpde_tape_add(struct mmpde_tape *tape, int gradient, double weight);
int mmpde_tape_close(struct mmpde_tape *tape);
int mmpde_tape_combine(struct mmpde_tape *tape, int a, double by_a, int b, double by_b);
/* Valid until the tape grows. */
struct mmpde_sparse_row mmpde_tape_row(const struct mmpde_tape *tape, int gradient);

struct mmpde_dual mmpde_dual_share(struct mmpde_tape *tape, struct mmpde_dual a);
/* factor * (terms[0] + ... + terms[count - 1]) */
struct mmpde_dual mmpde_dual_sum(struct mmpde_tape *tape, const struct mmpde_dual *terms, int count,
                                 double factor);

static inline struct mmpde_dual dual_constant(double value) {
    return (struct mmpde_dual){value, 0};
}

/* A function of a and b, from its value and its two partial derivatives. */
static inline struct mmpde_dual dual_chain(struct mmpde_tape *tape, double value,
                                           struct mmpde_dual a, double by_a, struct mmpde_dual b,
                                           double by_b) {
    const int gradient =
        a.gradient | b.gradient ? mmpde_tape_combine(tape, a.gradient, by_a, b.gradient, by_b) : 0;
    return (struct mmpde_dual){value, gradient};
}

/* p a + q b */
static inline struct mmpde_dual dual_blend(struct mmpde_tape *tape, double p, struct mmpde_dual a,
                                           double q, struct mmpde_dual b) {
    return dual_chain(tape, p * a.value + q * b.value, a, p, b, q);
}

static inline struct mmpde_dual dual_add(struct mmpde_tape *tape, struct mmpde_dual a,
                                         struct mmpde_dual b) {
    return dual_blend(tape, 1, a, 1, b);
}

static inline struct mmpde_dual dual_sub(struct mmpde_tape *tape, struct mmpde_dual a,
                                         struct mmpde_dual b) {
    return dual_blend(tape, 1, a, -1, b);
}

static inline struct mmpde_dual dual_mean(struct mmpde_tape *tape, struct mmpde_dual a,
                                          struct mmpde_dual b) {
    return dual_blend(tape, 0.5, a, 0.5, b);
}

static inline struct mmpde_dual dual_scale(struct mmpde_tape *tape, double p, struct mmpde_dual a) {
    return dual_chain(tape, p * a.value, a, p, dual_constant(0), 0);
}

static inline struct mmpde_dual dual_shift(struct mmpde_dual a, double offset) {
    return (struct mmpde_dual){a.value + offset, a.gradient};
}

static inline struct mmpde_dual dual_mul(struct mmpde_tape *tape, struct mmpde_dual a,
                                         struct mmpde_dual b) {
    return dual_chain(tape, a.value * b.value, a, b.value, b, a.value);
}

static inline struct mmpde_dual dual_div(struct mmpde_tape *tape, struct mmpde_dual a,
                                         struct mmpde_dual b) {
    const double quotient = a.value / b.value;
    if (!(a.gradient | b.gradient)) {
        return dual_constant(quotient);
    }
    return dual_chain(tape, quotient, a, 1 / b.value, b, -quotient / b.value);
}

/* Its slope at 0 is taken as 0. */
static inline struct mmpde_dual dual_sqrt(struct mmpde_tape *tape, struct mmpde_dual a) {
    const double root = sqrt(a.value);
    return dual_chain(tape, root, a, a.gradient && root > 0 ? 0.5 / root : 0, dual_constant(0), 0);
}

#endif
