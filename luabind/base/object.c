#include "bind.h"

#include <malloc.h>
#include <string.h>

static const bind_type temporary = {"temporary", NULL};

static int collect(lua_State *L) {
    if (bind_type_at(L, 1)) abut_release_slot(lua_touserdata(L, 1));
    return 0;
}

void bind_export(lua_State *L, const char *prefix, const luaL_Reg *functions) {
    for (; functions->name; functions++) {
        const bool is_operator = strncmp(functions->name, "__", 2) == 0;
        if (is_operator)
            lua_pushlstring(L, prefix, strlen(prefix) - 1);
        else
            lua_pushfstring(L, "%s%s", prefix, functions->name);
        bind_push_function(L, functions->func, 1);
        lua_setfield(L, -2, functions->name);
    }
}

/* Upvalues: the methods, and the type's own "__index" or nil. */
static int look_up(lua_State *L) {
    lua_settop(L, 2);
    lua_pushvalue(L, 2);
    if (lua_rawget(L, lua_upvalueindex(1)) != LUA_TNIL || lua_isnil(L, lua_upvalueindex(2)))
        return 1;
    lua_copy(L, lua_upvalueindex(2), 3);
    lua_insert(L, 1);
    lua_call(L, 2, 1);
    return 1;
}

static void make_metatable(lua_State *L, const bind_type *type) {
    luaL_newmetatable(L, lua_pushfstring(L, "abut.%s", type->name));
    lua_remove(L, -2);
    lua_pushcfunction(L, collect);
    lua_setfield(L, -2, "__gc");
    lua_pushlightuserdata(L, (void *)type);
    lua_rawsetp(L, -2, &temporary);
    lua_pushvalue(L, -1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, type);
}

/* Leaves the type's table of methods on top of the stack. */
static void add_methods(lua_State *L, int core, const bind_type *type, const luaL_Reg *methods) {
    const char *prefix = lua_pushfstring(L, "%s:", type->name);
    luaL_getsubtable(L, core, "methods");
    luaL_getsubtable(L, -1, type->name);
    bind_export(L, prefix, methods);
}

void bind_extend(lua_State *L, const bind_type *type, const luaL_Reg *methods) {
    const int core = lua_gettop(L);
    add_methods(L, core, type, methods);
    lua_settop(L, core);
}

void bind_define(lua_State *L, const bind_type *type, const luaL_Reg *methods) {
    const int core = lua_gettop(L), metatable = core + 1;
    make_metatable(L, type);
    add_methods(L, core, type, methods);
    const int table = lua_gettop(L);
    for (; methods->name; methods++) {
        if (strncmp(methods->name, "__", 2) != 0) continue;
        lua_getfield(L, table, methods->name);
        lua_setfield(L, metatable, methods->name);
        lua_pushnil(L);
        lua_setfield(L, table, methods->name);
    }
    lua_getfield(L, metatable, "__index");
    lua_pushcclosure(L, look_up, 2);
    lua_setfield(L, metatable, "__index");
    lua_settop(L, core);
}

void **bind_box(lua_State *L, const bind_type *type) {
    luaL_checkstack(L, LUA_MINSTACK, "too many values");
    void **box = lua_newuserdatauv(L, sizeof *box, 1);
    *box = NULL;
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, type ? type : &temporary) == LUA_TNIL) {
        lua_pop(L, 1);
        make_metatable(L, &temporary);
    }
    lua_setmetatable(L, -2);
    return box;
}

/* The collector cannot see the kernel's memory. Each new object drives it on, at a quarter of its
 * size since it takes no time to mark. That alone would never free an object that has grown old in
 * generational mode, so now and then the collection is a full one. */
static void count_memory(lua_State *L, size_t bytes, bool at_once) {
    enum { HEAPS_A_COLLECTION = 64 };
    static const char uncollected = 0; /* its address is a key in the registry */
    const lua_Integer kilobytes = (lua_Integer)(bytes / 1024);
    if (kilobytes < 4) return;
    lua_rawgetp(L, LUA_REGISTRYINDEX, &uncollected);
    const lua_Integer total = lua_tointeger(L, -1) + kilobytes;
    const bool full = total > (lua_Integer)HEAPS_A_COLLECTION * lua_gc(L, LUA_GCCOUNT);
    lua_pop(L, 1);
    lua_pushinteger(L, full ? 0 : total);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &uncollected);
    lua_gc(L, full ? LUA_GCCOLLECT : LUA_GCSTEP, at_once ? 0 : (int)(kilobytes / 4));
}

void bind_count_last_result(lua_State *L, const void *result) {
    static const char last = 0; /* its address is a key in the registry */
    lua_rawgetp(L, LUA_REGISTRYINDEX, &last);
    const size_t bytes = (size_t)lua_tointeger(L, -1);
    lua_pop(L, 1);
    lua_pushinteger(L, (lua_Integer)abut_bytes(result));
    lua_rawsetp(L, LUA_REGISTRYINDEX, &last);
    count_memory(L, bytes, bytes > 200000);
}

void bind_keep_freed_memory(void) {
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
}

int bind_finish(lua_State *L, const abut_error *err) {
    void **box = lua_touserdata(L, -1);
    if (!abut_ok(err)) abut_release_slot(box);
    bind_raise(L, err);
    count_memory(L, abut_bytes(*box), false);
    return 1;
}

int bind_finish_method(lua_State *L, const abut_error *err) {
    bind_raise(L, err);
    lua_settop(L, 1);
    return 1;
}

void bind_share(lua_State *L, const bind_type *type, const void *object) {
    void **box = bind_box(L, type);
    *box = abut_retain(object);
}

void bind_set_object(lua_State *L, const char *key, const bind_type *type, const void *object) {
    if (!object) return;
    bind_share(L, type, object);
    lua_setfield(L, -2, key);
}

void *bind_scratch(lua_State *L, int64_t count, size_t size) {
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_array(count, size, &err);
    bind_finish(L, &err);
    return *box;
}

const bind_type *bind_type_at(lua_State *L, int at) {
    if (lua_type(L, at) != LUA_TUSERDATA || !lua_getmetatable(L, at)) return NULL;
    lua_rawgetp(L, -1, &temporary);
    const bind_type *type = lua_touserdata(L, -1);
    lua_pop(L, 2);
    return type;
}

const bind_type *bind_type_named(lua_State *L, const char *name) {
    const int top = lua_gettop(L);
    const bool known = luaL_getmetatable(L, lua_pushfstring(L, "abut.%s", name)) == LUA_TTABLE &&
                       lua_rawgetp(L, -1, &temporary) == LUA_TLIGHTUSERDATA;
    const bind_type *type = known ? lua_touserdata(L, -1) : NULL;
    lua_settop(L, top);
    return type;
}

void *bind_test(lua_State *L, int at, const bind_type *type) {
    if (!type || bind_type_at(L, at) != type) return NULL;
    void *object = *(void **)lua_touserdata(L, at);
    if (!object) bind_fail(L, "this %s has been freed", type->name);
    return object;
}

void *bind_check(lua_State *L, int at, const bind_type *type) {
    void *object = bind_test(L, at, type);
    if (!object)
        bind_fail(L, "expected a %s, not %s", type ? type->name : "value", bind_show(L, at));
    return object;
}
