#include "base/numbers.h"
#include "bind.h"

#include <stdarg.h>
#include <stdlib.h>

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

static bool same_letter(char a, char b) {
    enum { CASE_BIT = 0x20 };
    return (a | CASE_BIT) == (b | CASE_BIT);
}

/* Levenshtein's distance, blind to case, over the first few dozen bytes. To swap two neighbours
 * counts as one change. */
static int32_t distance(const char *a, const char *b) {
    enum { LONGEST = 48 };
    int32_t d[LONGEST + 1][LONGEST + 1] = {{0}};
    const int32_t m = (int32_t)strnlen(a, LONGEST), n = (int32_t)strnlen(b, LONGEST);
    for (int32_t k = 0; k <= LONGEST; k++) d[k][0] = d[0][k] = k;
    for (int32_t i = 1; i <= m; i++)
        for (int32_t j = 1; j <= n; j++) {
            d[i][j] = abut_fewer(d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]),
                                 1 + abut_fewer(d[i - 1][j], d[i][j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                d[i][j] = abut_fewer(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

/* A slip changes about a third of a name at most, or leaves a part out, or adds one. */
static bool resembles(const char *a, const char *b) {
    enum { SHORTEST_PART = 3 };
    if (strlen(a) < strlen(b)) {
        const char *shorter = a;
        a = b;
        b = shorter;
    }
    return (size_t)distance(a, b) <= (strlen(a) + 1) / 3 ||
           (strlen(b) >= SHORTEST_PART && strcasestr(a, b));
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static _Noreturn void fail_with_choices(lua_State *L, const char *what, const char *name,
                                        const char *const *names, int32_t count) {
    enum { MOST_LISTED = 30 };
    if (count == 0) bind_fail(L, "unknown %s '%s'; there are none", what, name);
    luaL_Buffer list;
    luaL_buffinit(L, &list);
    for (int32_t i = 0; i < abut_fewer(count, MOST_LISTED); i++) {
        luaL_addstring(&list, i > 0 ? ", " : "");
        luaL_addstring(&list, names[i]);
    }
    luaL_addstring(&list, count > MOST_LISTED ? ", ..." : "");
    luaL_pushresult(&list);
    bind_fail(L, "unknown %s '%s'; choose from %s", what, name, lua_tostring(L, -1));
}

void bind_fail_unknown(lua_State *L, const char *what, const char *name) {
    const int known = lua_gettop(L);
    const int32_t most = (int32_t)lua_rawlen(L, known);
    const char **names = lua_newuserdatauv(L, (size_t)most * sizeof *names, 0), *nearest = NULL;
    int32_t count = 0;
    for (int32_t i = 1; i <= most; i++, lua_pop(L, 1))
        if (lua_rawgeti(L, known, i) == LUA_TSTRING) names[count++] = lua_tostring(L, -1);
    qsort((void *)names, (size_t)count, sizeof *names, by_text);
    for (int32_t i = 0; i < count; i++)
        if (resembles(name, names[i]) &&
            (!nearest || distance(name, names[i]) < distance(name, nearest)))
            nearest = names[i];
    if (!nearest) fail_with_choices(L, what, name, names, count);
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
