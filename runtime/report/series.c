/* Not a reader of VTK at large: it looks for our own arrays, in our own order, and checks them. */
#include "report/series.h"

#include "output/file.h"
#include "output/text.h"
#include "output/vtk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct name {
    char text[32];
};

static struct name name_of(int index) {
    struct name name;
    (void)snprintf(name.text, sizeof name.text, MMPDE_SNAPSHOT_FILE, index);
    return name;
}

int mmpde_plane_series_length(const struct mmpde_folder *folder) {
    int length = 0;
    while (faccessat(folder->descriptor, name_of(length).text, F_OK, 0) == 0) {
        length++;
    }
    return length;
}

/* A cursor becomes NULL, and stays so, where the text is not as expected. */
static void pass(const char **cursor, const char *mark) {
    *cursor = *cursor ? strstr(*cursor, mark) : NULL;
    *cursor = *cursor ? *cursor + strlen(mark) : NULL;
}

static void enter_array(const char **cursor, const char *mark) {
    pass(cursor, mark);
    pass(cursor, "\"ascii\">");
}

static double take(const char **cursor, double least, double most) {
    char *end = NULL;
    const double value = *cursor ? strtod(*cursor, &end) : least;
    *cursor = end != *cursor && value >= least && value <= most ? end : NULL;
    return *cursor ? value : least;
}

static bool parse(const char *cursor, struct mmpde_plane_frame *frame, struct mmpde_pool *pool) {
    struct mmpde_triangulation *mesh = &frame->mesh;
    const double most = fmin((double)strlen(cursor), 2 * MMPDE_MAX_TRIANGLES);
    const double huge = 1e300;
    enter_array(&cursor, "\"TimeValue\"");
    frame->t = take(&cursor, -huge, huge);
    pass(&cursor, "NumberOfPoints=\"");
    mesh->nodes = (int)take(&cursor, 3, most);
    pass(&cursor, "NumberOfCells=\"");
    mesh->triangles = (int)take(&cursor, 1, most);
    mesh->x = mmpde_pool_doubles(pool, mesh->nodes);
    mesh->y = mmpde_pool_doubles(pool, mesh->nodes);
    mesh->corners = mmpde_pool_take(pool, 3 * mesh->triangles, sizeof(int));
    frame->values = mmpde_pool_doubles(pool, mesh->nodes);
    if (pool->failed) {
        return false;
    }
    enter_array(&cursor, "<Points>");
    for (int i = 0; i < mesh->nodes; i++) {
        mesh->x[i] = take(&cursor, -huge, huge);
        mesh->y[i] = take(&cursor, -huge, huge);
        take(&cursor, 0, 0);
    }
    enter_array(&cursor, "<Cells>");
    for (int k = 0; k < 3 * mesh->triangles; k++) {
        mesh->corners[k] = (int)take(&cursor, 0, mesh->nodes - 1);
    }
    enter_array(&cursor, "<PointData");
    for (int i = 0; i < mesh->nodes; i++) {
        frame->values[i] = take(&cursor, -huge, huge);
    }
    int overlap = -1;
    frame->twins = cursor ? mmpde_twin_sides(mesh, &overlap, pool) : NULL;
    return frame->twins != NULL;
}

bool mmpde_plane_series_read(const struct mmpde_folder *folder, int index,
                             struct mmpde_plane_frame *frame, struct mmpde_pool *pool) {
    struct mmpde_bytes text = {0};
    const bool read = mmpde_file_read(folder->descriptor, name_of(index).text, &text) &&
                      parse(mmpde_text_string(&text), frame, pool);
    mmpde_bytes_release(&text);
    return read || mmpde_fail(folder->notes, MMPDE_FAULT_INPUT,
                              "'%s/%s' cannot be read, or is not as the run wrote it", folder->path,
                              name_of(index).text);
}
