/* Fuzzes the Gmsh reader. A file is refused with a reason, or gives a mesh whose corners are nodes.
 */
#include "mesh/triangulation.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = malloc(size + 1);
    FILE *file = text && size ? fmemopen(memcpy(text, data, size), size, "r") : NULL;
    struct mmpde_pool pool = {0};
    struct mmpde_notes notes = {0};
    struct mmpde_triangulation mesh = {0};
    const bool read = file && mmpde_read_gmsh(&mesh, file, "fuzz.msh", &pool, &notes);
    if (file && (fclose(file) != 0 || read == (notes.fault != MMPDE_FAULT_NONE))) {
        abort();
    }
    const int sides = read && mmpde_flip_ears(&mesh) ? 3 * mesh.triangles : 0;
    for (const int *corners = mesh.corners; sides && corners < mesh.corners + sides; corners += 3) {
        if (corners[0] >= mesh.nodes || corners[1] >= mesh.nodes || corners[2] >= mesh.nodes) {
            abort();
        }
    }
    mmpde_pool_release(&pool);
    free(text);
    return 0;
}
