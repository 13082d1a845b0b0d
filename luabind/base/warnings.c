/* Warnings, and the count of a function's arguments. */
#include "bind.h"

#include <string.h>

void bind_warn_once(lua_State *L, const char *kind, const char *text) {
    luaL_checkstack(L, 3, text);
    luaL_getsubtable(L, LUA_REGISTRYINDEX, "abut.warned");
    if (lua_getfield(L, -1, kind) == LUA_TNIL) fprintf(stderr, "abut: warning: %s\n", text);
    lua_pop(L, 1);
    bind_set_string(L, kind, "said");
    lua_pop(L, 1);
}

/* The arguments begin at `first`. Those that are nil say nothing, and so are not ignored. */
static void warn_of_surplus(lua_State *L, const char *name, int first, int wanted) {
    const int top = lua_gettop(L), self = strchr(name, ':') != NULL;
    int extra = first + wanted;
    while (extra <= top && lua_isnil(L, extra)) extra++;
    if (extra > top) return;
    const char *shown = bind_show(L, extra);
    bind_push_position(L);
    bind_warn_once(L, name,
                   lua_pushfstring(L, "%s%s takes %d argument%s, and ignores another: %s",
                                   lua_tostring(L, -1), name, wanted - self,
                                   wanted - self == 1 ? "" : "s", shown));
    lua_settop(L, top);
}

/* Its upvalues are the function's own two, of which the first is its name; then these. */
enum { FUNCTION = 3, ARITY };

static int counted(lua_State *L) {
    const int arity = (int)lua_tointeger(L, lua_upvalueindex(ARITY));
    if (lua_gettop(L) > arity) warn_of_surplus(L, lua_tostring(L, lua_upvalueindex(1)), 1, arity);
    return lua_tocfunction(L, lua_upvalueindex(FUNCTION))(L);
}

void bind_push_function(lua_State *L, lua_CFunction function, int upvalues) {
    if (upvalues < 2) lua_pushnil(L);
    lua_pushcfunction(L, function);
    lua_pushinteger(L, INT32_MAX);
    lua_pushcclosure(L, counted, ARITY);
}

/* set_arity(function, count or nil) */
static int set_arity(lua_State *L) {
    lua_settop(L, 2);
    if (lua_tocfunction(L, 1) == counted && lua_isinteger(L, 2)) lua_setupvalue(L, 1, ARITY);
    return 0;
}

/* surplus(name, count, ...): for a Lua function that takes `count` arguments, and was given these.
 */
static int surplus(lua_State *L) {
    warn_of_surplus(L, luaL_checkstring(L, 1), 3, (int)luaL_checkinteger(L, 2));
    return 0;
}

/* warn(kind, text) */
static int warn(lua_State *L) {
    bind_warn_once(L, luaL_checkstring(L, 1), luaL_checkstring(L, 2));
    return 0;
}

static void open_module(lua_State *L) {
    bind_export(
        L, "abut.",
        (const luaL_Reg[]){{"set_arity", set_arity}, {"surplus", surplus}, {"warn", warn}, {0}});
}

BIND_MODULE(open_module);
