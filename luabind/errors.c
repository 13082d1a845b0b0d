#include "base/numbers.h"
#include "bind.h"

#include <stdarg.h>

#define LIBRARY "abut.library"

void bind_push_position(lua_State *L) {
    lua_getfield(L, LUA_REGISTRYINDEX, LIBRARY);
    const char *library = lua_tostring(L, -1);
    lua_pop(L, 1);
    lua_Debug frame;
    for (int level = 1; lua_getstack(L, level, &frame) && lua_getinfo(L, "Sl", &frame); level++) {
        if (frame.currentline <= 0 ||
            (library && strncmp(frame.source, library, strlen(library)) == 0))
            continue;
        lua_pushfstring(L, "%s:%d: ", frame.source[0] == '@' ? frame.source + 1 : frame.short_src,
                        frame.currentline);
        return;
    }
    lua_pushliteral(L, "");
}

/* A function's first upvalue is its name; a call from the Lua library gives its own instead. */
void bind_fail(lua_State *L, const char *format, ...) {
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    luaL_checkstack(L, 4, message);
    bind_push_position(L);
    const char *name =
        lua_type(L, lua_upvalueindex(1)) == LUA_TSTRING ? lua_tostring(L, lua_upvalueindex(1)) : "";
    lua_pushfstring(L, "%s%s%s", name, *name ? ": " : "", message);
    lua_concat(L, 2);
    lua_error(L);
    __builtin_unreachable();
}

void bind_raise(lua_State *L, const abut_error *err) {
    if (!abut_ok(err)) bind_fail(L, "%s", err->message);
}

const char *bind_show(lua_State *L, int at) {
    luaL_checkstack(L, 4, NULL);
    at = lua_absindex(L, at);
    switch (lua_type(L, at)) {
    case LUA_TNONE: return lua_pushliteral(L, "nothing");
    case LUA_TSTRING:
        return lua_rawlen(L, at) > 60 ? lua_pushliteral(L, "a long string")
                                      : lua_pushfstring(L, "'%s'", lua_tostring(L, at));
    case LUA_TNIL:
    case LUA_TBOOLEAN:
    case LUA_TNUMBER:
        return isnan(lua_tonumber(L, at)) ? lua_pushliteral(L, "NaN") : luaL_tolstring(L, at, NULL);
    default:
        if (luaL_getmetafield(L, at, "__name") == LUA_TSTRING)
            return lua_pushfstring(L, "an %s", lua_tostring(L, -1));
        return lua_pushfstring(L, "a %s", luaL_typename(L, at));
    }
}

/* Levenshtein's distance, blind to case, over the first few dozen bytes. */
static int32_t distance(const char *a, const char *b) {
    enum { LONGEST = 48, CASE_BIT = 0x20 };
    int32_t row[LONGEST + 1];
    const int32_t length = (int32_t)strnlen(b, LONGEST);
    for (int32_t j = 0; j <= LONGEST; j++) row[j] = j;
    for (int32_t i = 0; a[i] && i < LONGEST; i++) {
        int32_t diagonal = row[0]++;
        for (int32_t j = 1; j <= length; j++) {
            const int32_t swapped = diagonal + ((a[i] | CASE_BIT) != (b[j - 1] | CASE_BIT));
            diagonal = row[j];
            row[j] = abut_fewer(swapped, 1 + abut_fewer(row[j], row[j - 1]));
        }
    }
    return row[length];
}

void bind_fail_unknown(lua_State *L, const char *what, const char *name) {
    const int known = lua_gettop(L);
    const char *nearest = NULL;
    for (lua_Integer i = 1; lua_rawgeti(L, known, i) == LUA_TSTRING; i++, lua_pop(L, 1)) {
        const char *other = lua_tostring(L, -1);
        const int32_t gain = nearest ? distance(name, nearest) - distance(name, other) : 1;
        if (gain > 0 || (gain == 0 && strcmp(other, nearest) < 0)) nearest = other;
    }
    if (!nearest) bind_fail(L, "unknown %s '%s'; there are none", what, name);
    bind_fail(L, "unknown %s '%s'; did you mean '%s'?", what, name, nearest);
}

int32_t bind_find(lua_State *L, const char *what, const char *name, const void *items,
                  int32_t count, size_t size) {
    const int32_t found = abut_find_name(items, count, size, name);
    if (found >= 0) return found;
    lua_newtable(L);
    for (int32_t i = 0; i < count; i++) {
        lua_pushstring(L, (const char *)items + (size_t)i * size);
        lua_rawseti(L, -2, i + 1);
    }
    bind_fail_unknown(L, what, name);
}

/* fail(where, message) */
static int fail(lua_State *L) {
    lua_copy(L, 1, lua_upvalueindex(1));
    bind_fail(L, "%s", luaL_checkstring(L, 2));
}

/* unknown(where, what, name, known) */
static int unknown(lua_State *L) {
    luaL_checktype(L, 4, LUA_TTABLE);
    lua_copy(L, 1, lua_upvalueindex(1));
    lua_settop(L, 4);
    bind_fail_unknown(L, luaL_checkstring(L, 2), luaL_checkstring(L, 3));
}

/* set_library(prefix): how the names of the library's chunks begin. */
static int set_library(lua_State *L) {
    luaL_checkstring(L, 1);
    lua_settop(L, 1);
    lua_setfield(L, LUA_REGISTRYINDEX, LIBRARY);
    return 0;
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.",
                (const luaL_Reg[]){
                    {"fail", fail}, {"unknown", unknown}, {"set_library", set_library}, {0}});
}

BIND_MODULE(open_module);
