/* The module abut.core, on which the Lua library stands. It is private: users require "abut". */
#include "base/version.h"
#include "bind.h"
#include "matrix/product.h"

ABUT_REGISTRY(abut_modules, void(lua_State *));

int luaopen_abut_core(lua_State *L) {
    abut_blas_spin_briefly();
    abut_blas_rest();
    lua_newtable(L);
    lua_pushliteral(L, ABUT_VERSION);
    lua_setfield(L, -2, "version");
    for (int32_t i = 0; abut_modules_begin + i != abut_modules_end; i++) abut_modules_begin[i](L);
    return 1;
}
