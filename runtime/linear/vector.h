/* The N_Vector that IDA works on. Debian's own is compiled without optimisation. */
#ifndef MMPDE_LINEAR_VECTOR_H
#define MMPDE_LINEAR_VECTOR_H

#include <sundials/sundials_nvector.h>

/* What a vector shares with its clones, so that all of IDA's change size together. */
struct mmpde_vector_space {
    int length;
    /* Stands for the root mean square norm. */
    double (*norm)(const void *context, const double *x, const double *w);
    const void *context;
};

/* Has room for `capacity` values. Returns NULL where memory ran out. */
N_Vector mmpde_vector_create(const struct mmpde_vector_space *space, int capacity,
                             SUNContext context);
double *mmpde_vector_data(N_Vector vector);

/* The largest |x[i] w[i]|, or infinity where one is not a number. A long quiet tail of cells does
 * not dilute it, as it would a mean. */
double mmpde_weighted_norm(const double *x, const double *w, int n);

#endif
