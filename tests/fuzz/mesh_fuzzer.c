/* Every format of mesh. */
#include "fuzz.h"
#include "io/mesh_file.h"

static void check_nodes(const abut_matrix *nodes, const abut_mesh *mesh) {
    const int32_t count = mesh->points->rows;
    for (int64_t k = 0; k < abut_stored(nodes); k++)
        assert(nodes->values[k] >= 1 && nodes->values[k] <= count);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = as_file(data, size);
    abut_error err = {0};
    ABUT_LOCAL abut_mesh *mesh = abut_read_mesh(path, &err);
    if (!check_outcome(mesh, path, &err)) return 0;
    check_matrix(mesh->points);
    for (int32_t i = 0; i < mesh->block_count; i++) check_nodes(mesh->blocks[i].nodes, mesh);
    for (int32_t i = 0; i < mesh->set_count; i++) check_nodes(mesh->sets[i].nodes, mesh);
    return 0;
}
