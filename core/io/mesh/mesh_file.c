#include "io/mesh/draft.h"

/* Binary data would be refused as "not a text file", which does not say what to do. */
static bool is_binary_gmsh(const abut_file *file) {
    const char *at = strstr(file->bytes, "$MeshFormat");
    double version;
    int32_t binary;
    if (at) at += strcspn(at, "\r\n");
    if (at) at += strspn(at, "\r\n");
    return at && abut_parse_number(&at, '.', &version) && abut_parse_count(&at, &binary) && binary;
}

static char first_mark(const abut_text *text) {
    for (int32_t i = 0; i < text->count; i++) {
        const char mark = *abut_skip_blanks(text->lines[i]);
        if (mark == '$' || mark == '*') return mark;
    }
    return '\0';
}

abut_mesh *abut_read_mesh(const char *path, abut_error *err) {
    ABUT_LOCAL abut_file *file = abut_read_file(path, err);
    if (!abut_require(file->size > 0, err, "%s: the file is empty", path) ||
        !abut_require(!is_binary_gmsh(file), err,
                      "%s: binary Gmsh files are not read: save it as ASCII", path))
        return NULL;
    ABUT_LOCAL abut_text *text = abut_decode_text(file, err);
    ABUT_LOCAL abut_draft *draft = abut_draft_new(err);
    if (!abut_require(first_mark(text), err, "%s: neither a Gmsh mesh nor an Abaqus input file",
                      path))
        return NULL;
    (first_mark(text) == '$' ? abut_read_gmsh : abut_read_inp)(text, draft, err);
    return abut_draft_finish(draft, path, err);
}
