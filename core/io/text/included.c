#include "io/text/included.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

static void path_beside(const char *file, const char *name, char path[PATH_MAX]) {
    const char *slash = *name == '/' || *name == '\\' ? NULL : strrchr(file, '/');
    const int folder = slash ? (int)(slash - file + 1) : 0;
    if (snprintf(path, PATH_MAX, "%.*s%s", folder, file, name) >= PATH_MAX) return;
    for (char *at = path + folder; (at = strchr(at, '\\'));) *at = '/';
}

const abut_text *abut_read_included(abut_text_place place, const abut_text *main, const char *name,
                                    int32_t depth, void *owner, abut_error *err) {
    enum { DEEPEST = 16 };
    if (depth == DEEPEST) ABUT_FAIL_AT(place, err, "files include each other without end");
    if (!abut_ok(err)) return NULL;
    char near[PATH_MAX], far[PATH_MAX];
    path_beside(place.text->path, name, near);
    path_beside(main->path, name, far);
    const char *path = access(near, F_OK) != 0 && access(far, F_OK) == 0 ? far : near;
    const abut_text *text = abut_adopt(owner, abut_read_text(path, err), err);
    abut_explain(err, "%s:%d", place.text->path, place.line + 1);
    return text;
}
