/* What the library's seismic design functions need of C. */
#include "bind.h"
#include "signal/response_spectrum.h"

#include <math.h>

/* spectrum(motion, periods, damping) --> the kernel's table */
static int spectrum(lua_State *L) {
    lua_settop(L, 3);
    const abut_signal *ground = bind_to_signal(L, 1, "the motion");
    const abut_matrix *periods = bind_to_vector(L, 2, "periods", -1);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_response_spectrum(ground, periods, lua_tonumber(L, 3), &err);
    return bind_finish_matrix(L, &err);
}

/* rotated_spectrum(x, y, periods, damping, fractile) --> the kernel's table */
static int rotated_spectrum(lua_State *L) {
    lua_settop(L, 5);
    const abut_signal *x = bind_to_signal(L, 1, "x"), *y = bind_to_signal(L, 2, "y");
    const abut_matrix *periods = bind_to_vector(L, 3, "periods", -1);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_rotated_spectrum((const abut_signal *[]){x, y}, periods, lua_tonumber(L, 4),
                                 lua_tonumber(L, 5), &err);
    return bind_finish_matrix(L, &err);
}

static int complementary_error(lua_State *L) {
    lua_pushnumber(L, erfc(luaL_checknumber(L, 1)));
    return 1;
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.",
                (const luaL_Reg[]){{"spectrum", spectrum},
                                   {"rotated_spectrum", rotated_spectrum},
                                   {"erfc", complementary_error},
                                   {0}});
}

BIND_MODULE(open_module);
