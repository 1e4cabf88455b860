/* The snapshots of a run in the plane, read back from the files that output/vtk.h wrote. */
#ifndef MMPDE_REPORT_SERIES_H
#define MMPDE_REPORT_SERIES_H

#include "mesh/triangulation.h"
#include "output/folder.h"

struct mmpde_plane_frame {
    double t;
    struct mmpde_triangulation mesh;
    double *values; /* [nodes], of the first field */
    int *twins;     /* as from mmpde_twin_sides */
};

/* 0 for a run on a line. */
int mmpde_plane_series_length(const struct mmpde_folder *folder);
/* On false, the folder's notes say why. */
bool mmpde_plane_series_read(const struct mmpde_folder *folder, int index,
                             struct mmpde_plane_frame *frame, struct mmpde_pool *pool);

#endif
