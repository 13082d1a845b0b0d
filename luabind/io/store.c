/* Saving and loading Lua values, and their fingerprints. Each value is a group with a `type`. */
#include "bind.h"

#include <math.h>
#include <string.h>

typedef struct {
    lua_State *L;
    abut_archive *ar;
    abut_error *err;
    bool in_columns; /* within a list that is already stored by columns */
} walk;

#define COLUMNS "abut.columns" /* in the registry: the functions of util/columns.lua */

/* A key as a group's name: "#3" for an integer, and a string with what HDF5 reads specially
 * escaped. */
static const char *push_name(lua_State *L, int key) {
    if (lua_isinteger(L, key)) return lua_pushfstring(L, "#%I", lua_tointeger(L, key));
    const char *name = bind_check_string(L, key, "a key of a saved table");
    name = luaL_gsub(L, luaL_gsub(L, name, "%", "%25"), "/", "%2F");
    return lua_pushfstring(
        L, *name == '#' || *name == '.' || !*name || *name == '\\' ? "\\%s" : "%s", name);
}

static void push_key(lua_State *L, const char *name) {
    if (*name == '#' && lua_stringtonumber(L, name + 1)) return;
    luaL_gsub(L, luaL_gsub(L, name + (*name == '\\'), "%2F", "/"), "%25", "%");
    lua_remove(L, -2);
}

/* A list of floats alone, or of small integers alone, is packed as an array. */
static const char *packed_type(lua_State *L, int at) {
    lua_Unsigned keys = 0, integers = 0, floats = 0;
    for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1), keys++) {
        const bool listed = lua_isinteger(L, -2) && lua_tointeger(L, -2) >= 1 &&
                            lua_tointeger(L, -2) <= (lua_Integer)lua_rawlen(L, at);
        if (!listed || lua_type(L, -1) != LUA_TNUMBER) continue;
        integers += lua_isinteger(L, -1) && fabs(lua_tonumber(L, -1)) < 9e15;
        floats += !lua_isinteger(L, -1) && isfinite(lua_tonumber(L, -1));
    }
    return keys > 0 && integers == keys ? "integers"
           : keys > 0 && floats == keys ? "numbers"
                                        : "table";
}

/* Replaces the values on top of the stack by what one of those functions makes of them. */
static void convert(lua_State *L, const char *function, int count) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, COLUMNS);
    lua_getfield(L, -1, function);
    lua_replace(L, -2);
    lua_insert(L, -1 - count);
    lua_call(L, count, 1);
}

/* A group takes a kilobyte, so a long list is stored by columns. */
static const char *table_type(const walk *w, int at) {
    enum { LONG_LIST = 16 };
    const char *type = packed_type(w->L, at);
    const bool has_objects = lua_rawgeti(w->L, at, 1) == LUA_TUSERDATA;
    lua_pop(w->L, 1);
    const bool is_long = lua_rawlen(w->L, at) >= LONG_LIST && !has_objects && !w->in_columns;
    return is_long && strcmp(type, "table") == 0 ? "columns" : type;
}

static void save_value(const walk *w, int at);

static void save_table(const walk *w, int at) {
    lua_State *L = w->L;
    const char *class_name =
        luaL_getmetafield(L, at, "__name") == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
    w->ar->text(w->ar, "class", &class_name, w->err);
    lua_pushvalue(L, at);
    convert(L, "captions_of", 1);
    w->ar->text(w->ar, "captions", &(const char *){lua_tostring(L, -1)}, w->err);
    const int top = lua_gettop(L);
    for (lua_pushnil(L); abut_ok(w->err) && lua_next(L, at); lua_settop(L, top + 1)) {
        if (!w->ar->enter(w->ar, push_name(L, top + 1), w->err)) break;
        save_value(w, top + 2);
        w->ar->leave(w->ar);
    }
}

static void save_value(const walk *w, int at) {
    lua_State *L = w->L;
    abut_archive *ar = w->ar;
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    const bind_type *boxed = bind_type_at(L, at);
    const char *type = boxed                  ? boxed->name
                       : lua_istable(L, at)   ? table_type(w, at)
                       : lua_isinteger(L, at) ? "integer"
                                              : luaL_typename(L, at);
    ar->text(ar, "type", &type, w->err);
    if (boxed && boxed->describe && bind_check(L, at, boxed)) {
        boxed->describe(ar, lua_touserdata(L, at), w->err);
    } else if (strcmp(type, "table") == 0) {
        save_table(w, at);
    } else if (strcmp(type, "columns") == 0) {
        lua_pushvalue(L, at);
        convert(L, "pack", 1);
        save_table(&(walk){L, ar, w->err, .in_columns = true}, lua_gettop(L));
    } else if (lua_istable(L, at)) {
        const abut_matrix *packed = bind_to_matrix(L, at, "a list");
        abut_describe_matrix(ar, &packed, w->err);
    } else if (lua_type(L, at) == LUA_TSTRING || lua_isinteger(L, at)) {
        luaL_tolstring(L, at, NULL);
        ar->text(ar, "value", &(const char *){bind_check_string(L, -1, "saved text")}, w->err);
    } else if (lua_isnumber(L, at) || lua_isboolean(L, at)) {
        ar->number(ar, "value",
                   &(double){lua_isnumber(L, at) ? lua_tonumber(L, at) : lua_toboolean(L, at)},
                   w->err);
    } else {
        abut_fail(w->err, ABUT_INVALID, "%s cannot be saved", bind_show(L, at));
    }
}

static const char *load_optional_text(const walk *w, const char *name) {
    void **box = bind_box(w->L, NULL);
    w->ar->text(w->ar, name, (const char **)box, w->err);
    return *box;
}

static const char *load_text(const walk *w, const char *name) {
    const char *text = load_optional_text(w, name);
    (void)abut_require(text, w->err, "%s is missing", name);
    return text ? text : "";
}

static void load_value(const walk *w);

/* The registry holds other things than classes under such names, and a box's class suits no table.
 */
static void restore_class(lua_State *L, const char *name) {
    const int table = lua_gettop(L);
    if (strncmp(name, "abut.", 5) == 0 && !bind_type_named(L, name + 5) &&
        luaL_getmetatable(L, name) == LUA_TTABLE && bind_field(L, table + 1, "__name")) {
        lua_pop(L, 1);
        lua_setmetatable(L, table);
    }
    lua_settop(L, table);
}

static void load_table(const walk *w) {
    lua_State *L = w->L;
    const char *class_name = load_optional_text(w, "class");
    const char *captions = load_optional_text(w, "captions");
    void **names = bind_box(L, NULL);
    *names = w->ar->members(w->ar, w->err);
    lua_newtable(L);
    for (const char *name = *names; name && *name && abut_archive_enter(w->ar, name, w->err);
         name += strlen(name) + 1) {
        push_key(L, name);
        load_value(w);
        lua_rawset(L, -3);
        w->ar->leave(w->ar);
    }
    if (class_name) restore_class(L, class_name);
    if (!captions) return;
    lua_pushstring(L, captions);
    convert(L, "with_captions", 2);
}

static void load_columns(const walk *w) {
    load_table(w);
    if (abut_ok(w->err)) convert(w->L, "unpack", 1);
}

static void load_list(const walk *w, bool integers) {
    void **box = bind_box(w->L, NULL);
    abut_archive_shaped(w->ar, "matrix", (const abut_matrix **)box, -1, 1, true, w->err);
    const abut_matrix *packed = *box;
    lua_newtable(w->L);
    for (int32_t i = 0; abut_ok(w->err) && i < packed->rows; i++) {
        const double value = packed->values[i];
        if (integers && fabs(value) < 9e15 && value == floor(value))
            lua_pushinteger(w->L, (lua_Integer)value);
        else
            lua_pushnumber(w->L, value);
        lua_rawseti(w->L, -2, i + 1);
    }
}

static void load_plain(const walk *w, const char *type) {
    double number = 0;
    if (strcmp(type, "string") == 0) {
        lua_pushstring(w->L, load_text(w, "value"));
    } else if (strcmp(type, "integer") == 0) {
        if (!lua_stringtonumber(w->L, load_text(w, "value")) || !lua_isinteger(w->L, -1))
            abut_fail(w->err, ABUT_INVALID, "an integer is damaged");
    } else if (abut_require(strcmp(type, "number") == 0 || strcmp(type, "boolean") == 0, w->err,
                            "it holds an unknown type, '%s'", type)) {
        w->ar->number(w->ar, "value", &number, w->err);
        if (*type == 'b')
            lua_pushboolean(w->L, number != 0);
        else
            lua_pushnumber(w->L, number);
    }
}

/* Pushes exactly one value. */
static void load_value(const walk *w) {
    lua_State *L = w->L;
    const int top = lua_gettop(L);
    const char *type = load_text(w, "type");
    const bind_type *boxed = bind_type_named(L, type);
    if (boxed && boxed->describe)
        boxed->describe(w->ar, bind_box(L, boxed), w->err);
    else if (strcmp(type, "table") == 0)
        load_table(w);
    else if (strcmp(type, "columns") == 0)
        load_columns(w);
    else if (strcmp(type, "numbers") == 0 || strcmp(type, "integers") == 0)
        load_list(w, *type == 'i');
    else
        load_plain(w, type);
    lua_copy(L, -1, top + 1);
    lua_settop(L, top + 1);
}

static int walk_value(lua_State *L) {
    const walk *w = lua_touserdata(L, 1);
    if (w->ar->loading)
        load_value(w);
    else
        save_value(w, 2);
    return 1;
}

/* The walk runs protected, as a Lua error must not jump past an open file. */
static void describe_value(abut_archive *ar, void *state, abut_error *err) {
    lua_State *L = state;
    lua_pushcfunction(L, walk_value);
    lua_pushlightuserdata(L, &(walk){L, ar, err});
    lua_pushvalue(L, 2);
    if (lua_pcall(L, 2, 1, 0) != LUA_OK)
        abut_fail(err, ABUT_INVALID, "%s", lua_isstring(L, -1) ? lua_tostring(L, -1) : "failed");
}

static int transfer(lua_State *L,
                    void (*use)(const char *, abut_description *, void *, abut_error *),
                    int results) {
    const char *path = bind_check_string(L, 1, "the path");
    abut_error err = {0};
    lua_settop(L, 2);
    use(path, describe_value, L, &err);
    bind_raise(L, &err);
    return results;
}

static int save(lua_State *L) { return transfer(L, abut_save, 0); }
static int load(lua_State *L) { return transfer(L, abut_load, 1); }

/* digest(string or object) --> 32 hexadecimal digits; nil for an object that has no description. */
static int digest(lua_State *L) {
    char text[33] = "";
    abut_error err = {0};
    const bind_type *boxed = bind_type_at(L, 1);
    if (lua_type(L, 1) == LUA_TSTRING)
        abut_digest_bytes(lua_tostring(L, 1), lua_rawlen(L, 1), text);
    else if (boxed && boxed->describe && bind_check(L, 1, boxed))
        abut_digest(boxed->describe, lua_touserdata(L, 1), text, &err);
    bind_raise(L, &err);
    lua_pushstring(L, *text ? text : NULL);
    return 1;
}

/* with_class(table, name) --> table */
static int with_class(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    const char *name = luaL_checkstring(L, 2);
    lua_pushvalue(L, 1);
    restore_class(L, name);
    return 1;
}

static void append_if_custom(lua_State *L, const abut_law *law) {
    const abut_law_kind *kind = law->kind;
    if (abut_law_kind_named(kind->name) == kind) return;
    lua_pushfstring(L, "%d %d %d,", kind->components, kind->memory, kind->contact);
    lua_concat(L, 2);
}

/* custom_kinds(object) --> what a digest lacks of its Lua laws, other than their functions */
static int custom_kinds(lua_State *L) {
    const abut_law *law = bind_test(L, 1, &bind_law_type);
    const abut_model *model = bind_test(L, 1, &bind_model_type);
    lua_pushliteral(L, "");
    if (law) append_if_custom(L, law);
    for (int32_t s = 0; model && s < model->set_count; s++) append_if_custom(L, model->sets[s].law);
    return 1;
}

static void open_module(lua_State *L) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, COLUMNS);
    lua_setfield(L, -2, "columns");
    bind_export(L, "abut.",
                (const luaL_Reg[]){{"save", save},
                                   {"load", load},
                                   {"digest", digest},
                                   {"with_class", with_class},
                                   {"custom_kinds", custom_kinds},
                                   {0}});
}

BIND_MODULE(open_module);
