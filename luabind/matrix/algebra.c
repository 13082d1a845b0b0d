/* Solving, decompositions and eigenproblems. */
#include "base/numbers.h"
#include "bind.h"
#include "eigen/eigen.h"
#include "matrix.h"
#include "matrix/decompose.h"

#include <float.h>

/* Its user value is the matrix, by which a sweep tells whether it has changed. */
static const bind_type factor_type = {"factor", NULL};

static int factor(lua_State *L) {
    const abut_matrix *A = bind_check(L, 1, &bind_matrix_type);
    abut_error err = {0};
    void **box = bind_box(L, &factor_type);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    *box = abut_factorise(A, &err);
    if (*box) lua_gc(L, LUA_GCSTEP, (int)(((abut_factor *)*box)->solve_flops / 512));
    return bind_finish(L, &err);
}

static int solve_factored(lua_State *L) {
    abut_factor *F = bind_check(L, 1, &factor_type);
    const abut_matrix *B = bind_to_matrix(L, 2, "the right-hand side");
    BIND_RETURN_MATRIX(abut_solve(F, B, &err));
}

static int describe_factor(lua_State *L) {
    const abut_factor *F = bind_check(L, 1, &factor_type);
    lua_pushfstring(L, "%s factor of size %d", F->method, F->size);
    return 1;
}

static int solve(lua_State *L) {
    const abut_matrix *A = bind_check(L, 1, &bind_matrix_type),
                      *B = bind_to_matrix(L, 2, "the right-hand side");
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    abut_factor *F = A->rows == A->cols ? abut_factorise(A, &err) : NULL;
    *box = F ? abut_solve(F, B, &err) : abut_least_squares(A, B, &err);
    abut_release(F);
    return bind_finish_matrix(L, &err);
}

static int decompose(lua_State *L, void (*into)(const abut_matrix *, abut_matrix **, abut_error *),
                     int count) {
    const abut_matrix *A = bind_check(L, 1, &bind_matrix_type);
    abut_error err = {0};
    abut_matrix *parts[3];
    void **boxes[3];
    for (int i = 0; i < count; i++) boxes[i] = bind_box(L, &bind_matrix_type);
    into(A, parts, &err);
    for (int i = 0; i < count; i++) *boxes[i] = parts[i];
    bind_raise(L, &err);
    lua_gc(L, LUA_GCSTEP, (int)((int64_t)A->rows * A->cols / 64));
    return count;
}

static int svd(lua_State *L) { return decompose(L, abut_svd, 3); }
static int qr(lua_State *L) { return decompose(L, abut_qr, 2); }
static int eig(lua_State *L) { return decompose(L, abut_symmetric_eigen, 2); }

static int cholesky(lua_State *L) {
    const abut_matrix *A = bind_check(L, 1, &bind_matrix_type);
    BIND_RETURN_MATRIX(abut_cholesky_triangle(A, &err));
}

static int null_space(lua_State *L) {
    const abut_matrix *A = bind_check(L, 1, &bind_matrix_type);
    bind_expect(L, 2, "the tolerance", "fraction?");
    const double tolerance = luaL_optnumber(L, 2, abut_more(A->rows, A->cols) * DBL_EPSILON);
    BIND_RETURN_MATRIX(abut_null_space(A, tolerance, &err));
}

static int independent(lua_State *L) {
    const abut_matrix *A = bind_check(L, 1, &bind_matrix_type);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_independent_columns(A, &err);
    bind_finish(L, &err);
    bind_push_indices(L, *box);
    return 1;
}

static int describe_modes(lua_State *L) {
    bind_expect(L, 1, "the modes", "table");
    lua_getfield(L, 1, "hz");
    lua_pushfstring(L, "modes, with frequencies in Hz: %s", luaL_tolstring(L, -1, NULL));
    return 1;
}

int bind_modes(lua_State *L, const abut_matrix *K, const abut_matrix *M, int options) {
    bind_options(L, options,
                 (const bind_option[]){
                     {"count", "count?"}, {"near", "positive?"}, {"below", "positive?"}, {0}});
    const abut_mode_request request = {bind_integer(L, options, "count", 0),
                                       2 * ABUT_PI * bind_number(L, options, "near", 0),
                                       2 * ABUT_PI * bind_number(L, options, "below", 0)};
    abut_error err = {0};
    void **hz = bind_box(L, NULL), **box = bind_box(L, NULL);
    const abut_modes *modes = *box = abut_eigs(K, M, request, &err);
    *hz = modes ? abut_scale(1 / (2 * ABUT_PI), modes->omega, &err) : NULL;
    bind_finish(L, &err);
    if (!modes) return 0;
    lua_createtable(L, 0, 4);
    bind_set_object(L, "hz", &bind_matrix_type, *hz);
    bind_set_object(L, "omega", &bind_matrix_type, modes->omega);
    bind_set_object(L, "shapes", &bind_matrix_type, modes->shapes);
    bind_set_object(L, "residuals", &bind_matrix_type, modes->residuals);
    luaL_setmetatable(L, "abut.modes");
    return 1;
}

static int eigs(lua_State *L) {
    lua_settop(L, 3);
    const abut_matrix *K = bind_to_matrix(L, 1, "K"), *M = bind_to_matrix(L, 2, "M");
    return bind_modes(L, K, M, 3);
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.", (const luaL_Reg[]){{"eigs", eigs}, {0}});
    bind_define(
        L, &factor_type,
        (const luaL_Reg[]){{"solve", solve_factored}, {"__tostring", describe_factor}, {0}});
    bind_extend(L, &bind_matrix_type,
                (const luaL_Reg[]){{"solve", solve},
                                   {"factor", factor},
                                   {"svd", svd},
                                   {"qr", qr},
                                   {"eig", eig},
                                   {"null", null_space},
                                   {"cholesky", cholesky},
                                   {"independent", independent},
                                   {0}});
    luaL_newmetatable(L, "abut.modes");
    bind_export(L, "modes:", (const luaL_Reg[]){{"__tostring", describe_modes}, {0}});
    lua_pop(L, 1);
}

BIND_MODULE(open_module);
