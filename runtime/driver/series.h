/* A time series of readings, each a row of levels (logarithms), in bounded room.
 *
 * A reading carries its age, the sum of the steps since, so the series keeps its precision where t
 * has run out of digits. Old readings are thinned to be evenly spaced in log(age). */
#ifndef MMPDE_DRIVER_SERIES_H
#define MMPDE_DRIVER_SERIES_H

enum { MMPDE_SERIES_LENGTH = 256 };

/* Set `columns` and `levels`, and zero the rest. */
struct mmpde_series {
    int columns, count;
    double ages[MMPDE_SERIES_LENGTH];      /* oldest first; the last is 0 */
    double (*levels)[MMPDE_SERIES_LENGTH]; /* [column][reading] */
};

/* One column of a series. */
struct mmpde_samples {
    int count;
    const double *ages, *levels;
};

static inline struct mmpde_samples mmpde_series_column(const struct mmpde_series *series,
                                                       int column) {
    return (struct mmpde_samples){series->count, series->ages, series->levels[column]};
}

/* Adds levels[column], read `elapsed` after the last reading. */
void mmpde_series_add(struct mmpde_series *series, double elapsed, const double *levels);

#endif
