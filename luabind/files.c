/* Reading and writing other programs' files. */
#include "bind.h"
#include "io/file.h"
#include "io/matrix_file.h"
#include "io/motion.h"

/* read_motion(path, options) --> dt, values */
static int read_motion(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    bind_options(
        L, 2,
        (const bind_option[]){{"unit", "string?"}, {"dt", "positive?"}, {"column", "count?"}, {0}});
    const abut_motion_options options = {bind_string(L, 2, "unit"), bind_number(L, 2, "dt", 0),
                                         bind_integer(L, 2, "column", 0)};
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_motion *motion = *box = abut_read_motion(path, options, &err);
    bind_finish(L, &err);
    lua_pushnumber(L, motion->dt);
    bind_share(L, &bind_matrix_type, motion->values);
    return 1 + bind_finish_matrix(L, &err);
}

static int read_matrix(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    bind_options(L, 2, (const bind_option[]){{"name", "string?"}, {0}});
    const char *name = bind_string(L, 2, "name");
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_read_matrix(path, name, &err);
    return bind_finish_matrix(L, &err);
}

static int write_matrix(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    const abut_matrix *A = bind_to_matrix(L, 2, "the matrix");
    abut_error err = {0};
    abut_write_matrix(path, A, &err);
    bind_raise(L, &err);
    return 0;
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
                                   {"write_matrix", write_matrix},
                                   {"write_file", write_file},
                                   {0}});
}

BIND_MODULE(open_module);
