#include "io/mesh/inp.h"

static bool is_binary_gmsh(const abut_file *file) {
    const char *at = strstr(file->bytes, "$MeshFormat");
    double version;
    int32_t binary;
    if (at) at += strcspn(at, "\r\n");
    if (at) at += strspn(at, "\r\n");
    return at && abut_parse_number(&at, '.', &version) && abut_parse_count(&at, &binary) && binary;
}

typedef enum { UNKNOWN, GMSH, ABAQUS, NASTRAN } format;

/* A title or a comment can look like anything, so the most telling lines are sought first. */
static format format_of(const abut_text *text) {
    static const struct {
        const char *start;
        format means;
    } signs[] = {{"$MeshFormat", GMSH},   {"*NODE", ABAQUS},    {"*INCLUDE", ABAQUS},
                 {"BEGIN BULK", NASTRAN}, {"*HEADING", ABAQUS}, {"GRID", NASTRAN},
                 {"INCLUDE", NASTRAN},    {"*", ABAQUS},        {"$", GMSH}};
    int32_t best = ABUT_COUNT(signs);
    for (int32_t i = 0; i < text->count && best > 1; i++) {
        if (abut_is_digit(*abut_skip_blanks(text->lines[i]))) continue;
        for (int32_t k = 0; k < best; k++)
            if (abut_after(text->lines[i], signs[k].start)) best = k;
    }
    return best < ABUT_COUNT(signs) ? signs[best].means : UNKNOWN;
}

abut_mesh *abut_read_mesh(const char *path, abut_error *err) {
    ABUT_LOCAL abut_file *file = abut_read_file(path, err);
    ABUT_LOCAL abut_draft *draft = abut_draft_new(err);
    if (!abut_require(file->size > 0, err, "%s: the file is empty", path)) return NULL;
    if (is_binary_gmsh(file)) {
        abut_read_binary_gmsh(file, draft, err);
        return abut_draft_finish(draft, path, err);
    }
    ABUT_LOCAL abut_text *text = abut_decode_text(file, err);
    const format found = text ? format_of(text) : UNKNOWN;
    if (!abut_require(found != UNKNOWN, err,
                      "%s: neither a Gmsh mesh nor an Abaqus input file nor Nastran bulk data",
                      path))
        return NULL;
    if (found == GMSH) abut_read_gmsh(text, draft, err);
    if (found == ABAQUS && abut_read_inp(text, draft, err)) abut_inp_take_gmsh_shells(draft);
    if (found == NASTRAN) abut_read_bulk_data(text, draft, err);
    return abut_draft_finish(draft, path, err);
}
