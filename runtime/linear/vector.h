/* The N_Vector that IDA works on. Debian's own is compiled without optimisation. */
#ifndef MMPDE_LINEAR_VECTOR_H
#define MMPDE_LINEAR_VECTOR_H

#include <sundials/sundials_nvector.h>

/* A vector of *length values, with room for `capacity`. Its clones share `length`, so that all of
 * IDA's vectors change size together. Its "root mean square" norm is the maximum norm, which a
 * long quiet tail of cells does not dilute. Returns NULL where memory ran out. */
N_Vector mmpde_vector_create(const int *length, int capacity, SUNContext context);
double *mmpde_vector_data(N_Vector vector);

/* The largest |x[i] w[i]|, or infinity where one is not a number. */
double mmpde_weighted_norm(const double *x, const double *w, int n);

#endif
