/* Eigenproblems without symmetry. A complex matrix is a table of its two parts. */
#include "eigen/complex.h"
#include "base/numbers.h"
#include "bind.h"

static void push_complex(lua_State *L, abut_matrix *const parts[2]) {
    lua_createtable(L, 0, 2);
    bind_set_object(L, "real", &bind_matrix_type, parts[0]);
    bind_set_object(L, "imaginary", &bind_matrix_type, parts[1]);
}

static int finish_roots(lua_State *L, const abut_roots *roots, const abut_error *err) {
    bind_finish(L, err);
    for (int32_t part = 0; part < 2; part++) {
        const abut_matrix *values = roots->values[part], *vectors = roots->vectors[part];
        if (abut_first_not_finite(abut_stored(values), values->values) >= 0 ||
            abut_first_not_finite(abut_stored(vectors), vectors->values) >= 0)
            bind_fail(L, "the result overflows");
    }
    push_complex(L, roots->values);
    push_complex(L, roots->vectors);
    return 2;
}

static int complex_eig(lua_State *L) {
    const abut_matrix *A = bind_check(L, 1, &bind_matrix_type);
    const abut_matrix *B = lua_isnoneornil(L, 2) ? NULL : bind_to_matrix(L, 2, "B");
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_general_eigen(A, B, &err);
    return finish_roots(L, *box, &err);
}

/* complex_modes(K, C, M, options) --> values, vectors */
static int complex_modes(lua_State *L) {
    bind_options(L, 4, (const bind_option[]){{"count", "count?"}, {"below", "positive?"}, {0}});
    const abut_quadratic_problem problem = {
        bind_check(L, 1, &bind_matrix_type), bind_check(L, 2, &bind_matrix_type),
        bind_check(L, 3, &bind_matrix_type), bind_integer(L, 4, "count", 0),
        2 * ABUT_PI * bind_number(L, 4, "below", 0)};
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_quadratic_eigen(&problem, &err);
    return finish_roots(L, *box, &err);
}

static void open_module(lua_State *L) {
    bind_export(L, "model:", (const luaL_Reg[]){{"complex_modes", complex_modes}, {0}});
    bind_extend(L, &bind_matrix_type, (const luaL_Reg[]){{"complex_eig", complex_eig}, {0}});
}

BIND_MODULE(open_module);
