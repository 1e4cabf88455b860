/* The snapshots of a run in the plane, as a series for ParaView. */
#ifndef MMPDE_OUTPUT_VTK_H
#define MMPDE_OUTPUT_VTK_H

#include "driver/record.h"
#include "mmpde/model.h"
#include "output/folder.h"

#define MMPDE_SERIES_FILE "solution.pvd"
#define MMPDE_SNAPSHOT_FILE "solution-%04d.vtu"

/* Writes nothing for a run on a line. `content` is scratch. */
bool mmpde_vtk_put_series(const struct mmpde_folder *folder, const struct mmpde_model *model,
                          const struct mmpde_record *record, struct mmpde_bytes *content);

#endif
