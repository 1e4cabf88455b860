/* Each snapshot is an unstructured grid in VTK's XML format, with its numbers as text that reads
 * back exactly, a point or a triangle to a line. The collection that lists them is written last. */
#include "output/vtk.h"

#include "output/number.h"
#include "output/text.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { VTK_TRIANGLE = 5, NAME_LENGTH = 32 };

static void put_number(struct mmpde_bytes *text, double value, char after,
                       struct mmpde_powers *powers) {
    char digits[MMPDE_NUMBER_LENGTH + 1];
    const int length = mmpde_number_format(digits, value, powers);
    digits[length] = after;
    mmpde_bytes_put(text, digits, (size_t)length + 1);
}

static void put_index(struct mmpde_bytes *text, int value, char after) {
    char digits[NAME_LENGTH];
    char *first = digits + sizeof digits;
    *--first = after;
    do {
        *--first = (char)('0' + value % 10);
        value /= 10;
    } while (value > 0);
    mmpde_bytes_put(text, first, (size_t)(digits + sizeof digits - first));
}

/* A name in the language holds nothing that XML would read as markup. */
static void open_array(struct mmpde_bytes *text, const char *type, const char *name,
                       const char *more) {
    mmpde_text_format(text, "<DataArray type=\"%s\" Name=\"%s\"%s format=\"ascii\">\n", type, name,
                      more);
}

static void put_cells(struct mmpde_bytes *text, const struct mmpde_plane *plane) {
    mmpde_text_put(text, "<Cells>\n");
    open_array(text, "Int32", "connectivity", "");
    for (int k = 0; k < 3 * plane->triangles; k++) {
        put_index(text, plane->corners[k], k % 3 == 2 ? '\n' : ' ');
    }
    for (int types = 0; types < 2; types++) {
        mmpde_text_put(text, "</DataArray>\n");
        open_array(text, types ? "UInt8" : "Int32", types ? "types" : "offsets", "");
        for (int t = 1; t <= plane->triangles; t++) {
            put_index(text, types ? VTK_TRIANGLE : 3 * t,
                      t % 16 && t < plane->triangles ? ' ' : '\n');
        }
    }
    mmpde_text_put(text, "</DataArray>\n</Cells>\n");
}

static void put_grid(struct mmpde_bytes *text, const struct mmpde_model *model,
                     const struct mmpde_snapshot *snapshot, struct mmpde_powers *powers) {
    const struct mmpde_plane *plane = snapshot->plane;
    mmpde_text_put(text, "<?xml version=\"1.0\"?>\n"
                         "<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n"
                         "<UnstructuredGrid>\n<FieldData>\n");
    open_array(text, "Float64", "TimeValue", " NumberOfTuples=\"1\"");
    put_number(text, snapshot->t, '\n', powers);
    mmpde_text_format(text,
                      "</DataArray>\n</FieldData>\n"
                      "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
                      plane->nodes, plane->triangles);
    open_array(text, "Float64", "Points", " NumberOfComponents=\"3\"");
    for (int i = 0; i < plane->nodes; i++) {
        put_number(text, plane->x[i], ' ', powers);
        put_number(text, plane->y[i], ' ', powers);
        mmpde_text_put(text, "0\n");
    }
    mmpde_text_put(text, "</DataArray>\n</Points>\n");
    put_cells(text, plane);
    mmpde_text_format(text, "<PointData Scalars=\"%s\">\n", model->fields[0].name);
    for (int f = 0; f < model->field_count; f++) {
        open_array(text, "Float64", model->fields[f].name, "");
        for (int i = 0; i < plane->nodes; i++) {
            put_number(text, plane->values[(ptrdiff_t)f * plane->nodes + i], '\n', powers);
        }
        mmpde_text_put(text, "</DataArray>\n");
    }
    mmpde_text_put(text, "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

static void put_collection(struct mmpde_bytes *text, const struct mmpde_record *record) {
    mmpde_text_put(text, "<?xml version=\"1.0\"?>\n"
                         "<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n");
    for (int k = 0; k < record->snapshot_count; k++) {
        mmpde_text_format(text, "<DataSet timestep=\"%s\" file=\"" MMPDE_SNAPSHOT_FILE "\"/>\n",
                          mmpde_number_text(record->snapshots[k].t).text, k);
    }
    mmpde_text_put(text, "</Collection>\n</VTKFile>\n");
}

bool mmpde_vtk_put_series(const struct mmpde_folder *folder, const struct mmpde_model *model,
                          const struct mmpde_record *record, struct mmpde_bytes *content) {
    if (record->snapshot_count == 0 || !record->snapshots[0].plane) {
        return true;
    }
    struct mmpde_powers powers = {0};
    char name[NAME_LENGTH];
    int k = 0;
    for (; k < record->snapshot_count; k++) {
        (void)snprintf(name, sizeof name, MMPDE_SNAPSHOT_FILE, k);
        put_grid(content, model, &record->snapshots[k], &powers);
        if (!mmpde_folder_put(folder, name, content, false)) {
            return false;
        }
    }
    put_collection(content, record);
    const bool written = mmpde_folder_put(folder, MMPDE_SERIES_FILE, content, false);
    do { /* an earlier checkpoint of this run may have had more */
        (void)snprintf(name, sizeof name, MMPDE_SNAPSHOT_FILE, k++);
    } while (written && unlinkat(folder->descriptor, name, 0) == 0);
    return written;
}
