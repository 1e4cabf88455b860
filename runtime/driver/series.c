/* When the series is full, a reading is dropped where its neighbours have nearly the same age. */
#include "driver/series.h"

enum { MOST_KEPT = 3 * MMPDE_SERIES_LENGTH / 4 };

static const double widest_age_ratio = 1.2; /* between the two neighbours of a dropped reading */

static void thin(struct mmpde_series *series) {
    int kept[MOST_KEPT]; /* newest first */
    int count = 0;
    for (int i = series->count - 1; i >= 0 && count < MOST_KEPT; i--) {
        if (count == 0 || i == 0 ||
            series->ages[i - 1] > widest_age_ratio * series->ages[kept[count - 1]]) {
            kept[count++] = i;
        }
    }
    for (int i = 0; i < count; i++) {
        const int from = kept[count - 1 - i];
        series->ages[i] = series->ages[from];
        for (int column = 0; column < series->columns; column++) {
            series->levels[column][i] = series->levels[column][from];
        }
    }
    series->count = count;
}

void mmpde_series_add(struct mmpde_series *series, double elapsed, const double *levels) {
    if (series->count == MMPDE_SERIES_LENGTH) {
        thin(series);
    }
    const int now = series->count++;
    for (int i = 0; i < now; i++) {
        series->ages[i] += elapsed;
    }
    series->ages[now] = 0;
    for (int column = 0; column < series->columns; column++) {
        series->levels[column][now] = levels[column];
    }
}
