#include "io/storage.h"

#include "io/archive/archive.h"

#include <string.h>

typedef struct {
    const char *type;
    abut_description *describe;
    void *slot;
} root;

static void describe_root(abut_archive *ar, void *context, abut_error *err) {
    const root *wanted = context;
    char type[ABUT_NAME_SIZE] = "";
    abut_set_name(type, wanted->type, err);
    abut_archive_name(ar, "type", type, sizeof type, err);
    if (abut_require(strcmp(type, wanted->type) == 0, err, "its type is '%s', not '%s'", type,
                     wanted->type))
        wanted->describe(ar, wanted->slot, err);
}

void abut_save_model(const char *path, const abut_model *model, abut_error *err) {
    abut_save(path, describe_root, &(root){"model", abut_describe_model, &model}, err);
}

abut_model *abut_load_model(const char *path, abut_error *err) {
    ABUT_LOCAL abut_model *model = NULL;
    abut_load(path, describe_root, &(root){"model", abut_describe_model, &model}, err);
    return abut_deliver(model, err);
}

void abut_save_result(const char *path, const abut_result *result, abut_error *err) {
    abut_save(path, describe_root, &(root){"result", abut_describe_result, &result}, err);
}

abut_result *abut_load_result(const char *path, abut_error *err) {
    ABUT_LOCAL abut_result *result = NULL;
    abut_load(path, describe_root, &(root){"result", abut_describe_result, &result}, err);
    return abut_deliver(result, err);
}
