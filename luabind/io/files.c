/* Reading and writing other programs' files. */
#include "bind.h"
#include "io/matrix/formats.h"
#include "io/motion/formats.h"
#include "io/text/table.h"

static abut_motion_options to_motion_options(lua_State *L, int at) {
    bind_options(L, at,
                 (const bind_option[]){{"unit", "string?"},
                                       {"dt", "positive?"},
                                       {"column", "count?"},
                                       {"channel", "count?"},
                                       {"wrapped", "boolean?"},
                                       {"scale", "number?"},
                                       {0}});
    if (bind_number(L, at, "scale", 1) == 0) bind_fail(L, "scale must not be zero");
    return (abut_motion_options){
        bind_string(L, at, "unit"),       bind_number(L, at, "dt", 0),
        bind_integer(L, at, "column", 0), bind_integer(L, at, "channel", 0),
        bind_flag(L, at, "wrapped"),      bind_number(L, at, "scale", 0)};
}

/* read_motion(path, options) --> {dt, values, unit_source, dt_source, warning} */
static int read_motion(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    const abut_motion_options options = to_motion_options(L, 2);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_motion *motion = *box = abut_read_motion(path, options, &err);
    bind_finish(L, &err);
    lua_newtable(L);
    bind_set_number(L, "dt", motion->dt);
    bind_set_object(L, "values", &bind_matrix_type, motion->values);
    bind_set_string(L, "unit_source", motion->unit_source);
    bind_set_string(L, "dt_source", motion->dt_source);
    if (*motion->warning) {
        bind_set_string(L, "warning", motion->warning);
        bind_warn_once(L, path, motion->warning);
    }
    return 1;
}

/* survey_record(path, options) --> the fields of an abut_record */
static int survey_record(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    const abut_motion_options options = to_motion_options(L, 2);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_record *record = *box = abut_read_record(path, options, &err);
    bind_finish(L, &err);
    lua_newtable(L);
    bind_set_string(L, "format", record->format);
    bind_set_string(L, "direction", record->direction);
    bind_set_object(L, "values", &bind_matrix_type, record->values);
    bind_set_number(L, "dt", record->dt.doubt ? 0 : record->dt.value);
    bind_set_number(L, "unit", record->unit.doubt || record->scale.doubt ? 0 : record->unit.value);
    bind_set_number(L, "channels", record->channels);
    bind_set_number(L, "columns", record->columns);
    bind_set_number(L, "first_column", record->first_column);
    return 1;
}

/* Pushes a list of {node, component}, or nil. */
static void push_labels(lua_State *L, const abut_matrix_file *file) {
    if (!file->labels) {
        lua_pushnil(L);
        return;
    }
    lua_createtable(L, file->label_count, 0);
    for (int32_t i = 0; i < file->label_count; i++) {
        lua_createtable(L, 0, 2);
        bind_set_integer(L, "node", file->labels[i].node);
        bind_set_integer(L, "component", file->labels[i].component);
        lua_rawseti(L, -2, i + 1);
    }
}

/* Pushes {format, labels, {name, matrix or refusal}, ...}. */
static int push_contents(lua_State *L, const abut_matrix_file *file) {
    lua_newtable(L);
    bind_set_string(L, "format", file->format);
    push_labels(L, file);
    lua_setfield(L, -2, "labels");
    for (int32_t i = 0; i < file->count; i++) {
        lua_newtable(L);
        bind_set_string(L, "name", file->matrices[i].name);
        bind_set_string(L, "refusal", file->matrices[i].refusal);
        bind_set_object(L, "matrix", &bind_matrix_type, file->matrices[i].matrix);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static const abut_matrix_file *to_matrix_file(lua_State *L, int at) {
    const char *path = bind_check_string(L, at, "the path");
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_read_matrices(path, &err);
    bind_finish(L, &err);
    return *box;
}

static int read_matrices(lua_State *L) { return push_contents(L, to_matrix_file(L, 1)); }

static int read_labels(lua_State *L) {
    push_labels(L, to_matrix_file(L, 1));
    return 1;
}

/* As read_matrices, but any other file gives contents without a format. */
static int survey_matrices(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    abut_error err = {0};
    void **file = bind_box(L, NULL), **box = bind_box(L, NULL);
    *file = abut_read_file(path, &err);
    *box = abut_parse_matrices(*file, &err);
    bind_finish(L, &err);
    return push_contents(L, *box);
}

/* read_matrix(path, name, with_labels) --> matrix, labels */
static int read_matrix(lua_State *L) {
    lua_settop(L, 3);
    const char *name = lua_isnil(L, 2) ? NULL : bind_check_string(L, 2, "the name");
    const abut_matrix_file *file = to_matrix_file(L, 1);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    const abut_matrix *A = *box = abut_pick_matrix(file, name, &err);
    bind_finish(L, &err);
    if (!lua_toboolean(L, 3) || A->rows != file->label_count) return 1;
    push_labels(L, file);
    return 2;
}

/* write_matrix(path, as_text, name, matrix, name, matrix, ...) */
static int write_matrix(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    const int32_t count = (lua_gettop(L) - 1) / 2;
    abut_named_matrix *list = bind_scratch(L, count, sizeof *list);
    for (int32_t i = 0; i < count; i++) {
        const char *name = bind_check_string(L, 3 + 2 * i, "a matrix's name");
        if (snprintf(list[i].name, sizeof list[i].name, "%s", name) >= (int)sizeof list[i].name)
            bind_fail(L, "the name '%s' is too long", name);
        luaL_checkstack(L, LUA_MINSTACK, NULL);
        list[i].matrix = bind_to_matrix(L, 4 + 2 * i, "the matrix");
    }
    abut_error err = {0};
    abut_write_matrices(path, count, list, lua_toboolean(L, 2), &err);
    bind_raise(L, &err);
    return 0;
}

/* read_table(path) --> a matrix with a row for each line of numbers */
static int read_table(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    abut_text *text = abut_read_text(path, &err);
    abut_table *table = abut_parse_table(text, &err);
    *box = table ? abut_retain(table->numbers) : NULL;
    abut_release(table);
    abut_release(text);
    return bind_finish_matrix(L, &err);
}

static void write_text(FILE *out, void *state) {
    size_t size;
    const char *text = lua_tolstring(state, 2, &size);
    fwrite(text, 1, size, out);
}

static int write_file(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    if (lua_type(L, 2) != LUA_TSTRING)
        bind_fail(L, "the contents must be a string, not %s", bind_show(L, 2));
    abut_error err = {0};
    abut_write_file(path, write_text, L, &err);
    bind_raise(L, &err);
    return 0;
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.",
                (const luaL_Reg[]){{"read_motion", read_motion},
                                   {"read_matrix", read_matrix},
                                   {"read_matrices", read_matrices},
                                   {"read_labels", read_labels},
                                   {"read_table", read_table},
                                   {"survey_record", survey_record},
                                   {"survey_matrices", survey_matrices},
                                   {"write_matrix", write_matrix},
                                   {"write_file", write_file},
                                   {0}});
}

BIND_MODULE(open_module);
