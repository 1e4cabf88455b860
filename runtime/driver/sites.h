/* The points at which a singularity forms, followed from one decade of time left to the next. */
#ifndef MMPDE_DRIVER_SITES_H
#define MMPDE_DRIVER_SITES_H

#include "core/archive.h"
#include "driver/gauges.h"

enum { MMPDE_MAX_SITES = 64 };

struct mmpde_site {
    double x;
    double moves[2]; /* in the last decade and in the one before; NAN where it was not seen */
    double width;
};

struct mmpde_sites {
    int count;
    struct mmpde_site list[MMPDE_MAX_SITES];
};

/* Finds the peaks that keep pace with the highest, whose gauge grows with that power. With
 * `retain`, a site that has fallen behind stays: its time is too near to be told apart. */
void mmpde_sites_update(struct mmpde_sites *sites, const struct mmpde_measures *measures,
                        const struct mmpde_peak *peak, double power, bool retain);
/* Where the sites will be at T, ascending and distinct. Returns their number. */
int mmpde_sites_limits(const struct mmpde_sites *sites, const struct mmpde_measures *measures,
                       double tol, double positions[MMPDE_MAX_SITES]);
void mmpde_sites_archive(struct mmpde_sites *sites, const struct mmpde_archive *archive);

#endif
