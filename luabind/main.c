/* The abut command: a Lua interpreter with the kernel built in. scripts/abut/cli/command.lua does
 * the rest. */
#include "editor.h"

#include <limits.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The Lua library lies beside the program, wherever the two have been moved to. */
static void find_library(lua_State *L) {
    char program[PATH_MAX] = "";
    char *name =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    if (name) *name = '\0';
    lua_getglobal(L, LUA_LOADLIBNAME);
    lua_pushfstring(L, "%s/../share/lua/5.4/?.lua;%s/../share/lua/5.4/?/init.lua;", program,
                    program);
    lua_getfield(L, -2, "path");
    lua_concat(L, 2);
    lua_setfield(L, -2, "path");
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    lua_pushcfunction(L, luaopen_abut_core);
    lua_setfield(L, -2, "abut.core");
}

static int run(lua_State *L) {
    char *const *words = lua_touserdata(L, 1);
    lua_gc(L, LUA_GCSTOP); /* nearly all that the library loads stays alive */
    luaL_openlibs(L);
    find_library(L);
    lua_getglobal(L, "require");
    lua_pushliteral(L, "abut.cli.command");
    lua_call(L, 1, 1);
    lua_gc(L, LUA_GCRESTART);
    /* As lua5.4 does; a case's garbage then costs no pass over the library. */
    lua_gc(L, LUA_GCGEN, 0, 0);
    lua_newtable(L);
    for (lua_Integer i = 0; words[i]; i++) {
        lua_pushstring(L, words[i]);
        lua_rawseti(L, -2, i);
    }
    if (isatty(STDIN_FILENO))
        lua_pushcfunction(L, bind_open_editor);
    else
        lua_pushnil(L);
    lua_call(L, 2, 1);
    return 1;
}

int main(int count, char **words) {
    (void)count;
    bind_keep_freed_memory();
    lua_State *L = luaL_newstate();
    if (!L) return EXIT_FAILURE;
    lua_pushcfunction(L, run);
    lua_pushlightuserdata(L, words);
    const bool finished = lua_pcall(L, 1, 1, 0) == LUA_OK;
    if (!finished) fprintf(stderr, "abut: %s\n", lua_tostring(L, -1));
    const int status = finished ? (int)lua_tointeger(L, -1) : EXIT_FAILURE;
    lua_close(L);
    return status;
}
