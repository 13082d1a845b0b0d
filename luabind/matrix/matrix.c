/* Matrices: making them, reading them and their arithmetic. */
#include "matrix.h"
#include "base/limits.h"
#include "base/numbers.h"
#include "matrix/entrywise.h"

const bind_type bind_matrix_type = {"matrix", abut_describe_matrix};

static const abut_matrix *self(lua_State *L) { return bind_check(L, 1, &bind_matrix_type); }

static int32_t size_at(lua_State *L, int at, const char *what) {
    const int32_t size = bind_check_whole(L, at, what);
    if (size > ABUT_MOST_ROWS) bind_fail(L, "%s is at most %d, not %d", what, ABUT_MOST_ROWS, size);
    return size;
}

static int new_matrix(lua_State *L) {
    bind_share(L, &bind_matrix_type, bind_to_matrix(L, 1, "the matrix"));
    return 1;
}

static int new_vector(lua_State *L) {
    bind_share(L, &bind_matrix_type, bind_to_vector(L, 1, "the vector", -1));
    return 1;
}

static int zeros(lua_State *L) {
    const int32_t rows = size_at(L, 1, "rows"),
                  cols = lua_isnoneornil(L, 2) ? 1 : size_at(L, 2, "cols");
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_dense(rows, cols, &err);
    return bind_finish(L, &err); /* a search for overflow would touch every page */
}

static int ones(lua_State *L) {
    zeros(L);
    const abut_matrix *A = bind_check(L, -1, &bind_matrix_type);
    abut_fill(abut_stored(A), 1, A->values);
    return 1;
}

/* Equal steps, or equal ratios, with both ends exact. */
static int spaced(lua_State *L, bool by_ratio) {
    bind_expect(L, 1, "first", by_ratio ? "positive" : "number");
    bind_expect(L, 2, "last", by_ratio ? "positive" : "number");
    const double first = lua_tonumber(L, 1), last = lua_tonumber(L, 2);
    const int32_t count = size_at(L, 3, "count");
    if (count < 2) bind_fail(L, "count must be 2 or more, not %d", count);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    const abut_matrix *v = *box = abut_raw_dense(count, 1, &err);
    bind_raise(L, &err);
    const double from = by_ratio ? log10(first) : first, to = by_ratio ? log10(last) : last;
    for (int32_t i = 1; i < count - 1; i++) {
        const double x = from + (to - from) * i / (count - 1);
        v->values[i] = by_ratio ? pow(10, x) : x;
    }
    v->values[0] = first;
    v->values[count - 1] = last;
    return bind_finish_matrix(L, &err);
}

static int linspace(lua_State *L) { return spaced(L, false); }
static int logspace(lua_State *L) { return spaced(L, true); }

static int eye(lua_State *L) {
    const int32_t n = size_at(L, 1, "the size");
    BIND_RETURN_MATRIX(abut_diagonal(n, NULL, &err));
}

static int diag(lua_State *L) {
    const abut_matrix *v = bind_to_vector(L, 1, "the diagonal", -1);
    BIND_RETURN_MATRIX(abut_diagonal(v->rows, v->values, &err));
}

/* from_entries(rows, cols, entries), where each entry is a row {i, j, value}. */
static int from_entries(lua_State *L) {
    const int32_t rows = size_at(L, 1, "rows"), cols = size_at(L, 2, "cols");
    const abut_matrix *entries = bind_to_matrix(L, 3, "the entries");
    if (entries->rows > 0 && entries->cols != 3) bind_fail(L, "each entry is {row, column, value}");
    abut_error err = {0};
    void **triplets = bind_box(L, NULL), **box = bind_box(L, &bind_matrix_type);
    *triplets = abut_triplets_new(rows, cols, &err);
    for (int32_t k = 0; k < entries->rows; k++) {
        const double i = abut_get(entries, k, 0), j = abut_get(entries, k, 1);
        if (abut_require(
                i >= 1 && i <= rows && i == floor(i) && j >= 1 && j <= cols && j == floor(j), &err,
                "entry %d, at (%g, %g), is outside a %d by %d matrix", k + 1, i, j, rows, cols))
            abut_triplets_add(*triplets, (int32_t)i - 1, (int32_t)j - 1, abut_get(entries, k, 2),
                              &err);
    }
    *box = abut_triplets_matrix(*triplets, &err);
    return bind_finish_matrix(L, &err);
}

/* The blocks are the arguments, or the entries of the only one. */
static int join(lua_State *L, bool beside) {
    const bool listed = lua_gettop(L) == 1 && lua_istable(L, 1);
    if (listed) bind_expect(L, 1, "the blocks", "matrix[]");
    const int32_t count = listed ? (int32_t)lua_rawlen(L, 1) : lua_gettop(L);
    const abut_matrix **blocks = bind_scratch(L, count, sizeof(abut_matrix *));
    for (int32_t i = 0; i < count; i++) {
        if (listed) lua_rawgeti(L, 1, i + 1);
        blocks[i] = bind_to_matrix(L, listed ? -1 : i + 1, "a block");
        if (listed) lua_pop(L, 1);
    }
    BIND_RETURN_MATRIX(beside ? abut_hcat(count, blocks, &err) : abut_vcat(count, blocks, &err));
}

static int hcat(lua_State *L) { return join(L, true); }
static int vcat(lua_State *L) { return join(L, false); }

static int kron(lua_State *L) {
    lua_settop(L, 2);
    const abut_matrix *A = bind_to_matrix(L, 1, "the first factor"),
                      *B = bind_to_matrix(L, 2, "the second factor");
    BIND_RETURN_MATRIX(abut_kron(A, B, &err));
}

static int reshape(lua_State *L) {
    const abut_matrix *A = self(L);
    const int32_t rows = size_at(L, 2, "rows"), cols = size_at(L, 3, "cols");
    BIND_RETURN_MATRIX(abut_reshape(A, rows, cols, &err));
}

static int combine(lua_State *L, double sign) {
    const abut_matrix *A = bind_to_matrix(L, 1, "the first term"),
                      *B = bind_to_matrix(L, 2, "the second term");
    BIND_RETURN_MATRIX(abut_add(1, A, sign, B, &err));
}

static int add(lua_State *L) { return combine(L, 1); }
static int subtract(lua_State *L) { return combine(L, -1); }

static int scale(lua_State *L, int matrix, double factor) {
    const abut_matrix *A = bind_check(L, matrix, &bind_matrix_type);
    if (!isfinite(factor)) bind_fail(L, "cannot scale a matrix by %g", factor);
    BIND_RETURN_MATRIX(abut_scale(factor, A, &err));
}

static int negate(lua_State *L) { return scale(L, 1, -1); }

static int divide(lua_State *L) {
    bind_expect(L, 2, "the divisor", "number");
    return scale(L, 1, 1 / lua_tonumber(L, 2));
}

static int multiply(lua_State *L) {
    if (lua_type(L, 1) == LUA_TNUMBER) return scale(L, 2, lua_tonumber(L, 1));
    if (lua_type(L, 2) == LUA_TNUMBER) return scale(L, 1, lua_tonumber(L, 2));
    const abut_matrix *A = bind_to_matrix(L, 1, "the first factor"),
                      *B = bind_to_matrix(L, 2, "the second factor");
    BIND_RETURN_MATRIX(abut_multiply(A, B, &err));
}

static int inner(lua_State *L) {
    const abut_matrix *A = self(L), *B = bind_to_matrix(L, 2, "the second factor");
    BIND_RETURN_MATRIX(abut_inner(A, B, &err));
}

static int derive(lua_State *L, abut_matrix *(*function)(const abut_matrix *, abut_error *)) {
    const abut_matrix *A = self(L);
    BIND_RETURN_MATRIX(function(A, &err));
}

static int transpose(lua_State *L) { return derive(L, abut_transpose); }
static int dense(lua_State *L) { return derive(L, abut_to_dense); }
static int sparse(lua_State *L) { return derive(L, abut_to_sparse); }
static int diagonal(lua_State *L) { return derive(L, abut_diagonal_of); }

static int sub(lua_State *L) {
    lua_settop(L, 3);
    const abut_matrix *A = self(L);
    const abut_indices *rows = lua_isnil(L, 2) ? NULL : bind_to_indices(L, 2, "rows");
    const abut_indices *cols = lua_isnil(L, 3) ? NULL : bind_to_indices(L, 3, "cols");
    BIND_RETURN_MATRIX(abut_submatrix(A, rows, cols, &err));
}

static int size(lua_State *L) {
    const abut_matrix *A = self(L);
    lua_pushinteger(L, A->rows);
    lua_pushinteger(L, A->cols);
    return 2;
}

static int get(lua_State *L) {
    const abut_matrix *A = self(L);
    const int32_t i = bind_check_whole(L, 2, "the row"), j = bind_check_whole(L, 3, "the column");
    if (i < 1 || i > A->rows || j < 1 || j > A->cols)
        bind_fail(L, "(%d, %d) is outside a %d by %d matrix", i, j, A->rows, A->cols);
    lua_pushnumber(L, abut_get(A, i - 1, j - 1));
    return 1;
}

static int32_t vector_length(lua_State *L, const abut_matrix *A) {
    if (A->cols != 1 && A->rows != 1)
        bind_fail(L, "a %d by %d matrix is no vector: use A:size() and A:get(i, j)", A->rows,
                  A->cols);
    return A->cols == 1 ? A->rows : A->cols;
}

static int length(lua_State *L) {
    lua_pushinteger(L, vector_length(L, self(L)));
    return 1;
}

/* Nil beyond the ends, as for a list, so that ipairs works. */
static int entry(lua_State *L) {
    const abut_matrix *A = self(L);
    if (lua_type(L, 2) != LUA_TNUMBER) return 0;
    const lua_Integer i = lua_tointeger(L, 2);
    if (i < 1 || i > vector_length(L, A)) return 0;
    lua_pushnumber(L,
                   A->cols == 1 ? abut_get(A, (int32_t)i - 1, 0) : abut_get(A, 0, (int32_t)i - 1));
    return 1;
}

static int assign(lua_State *L) {
    bind_fail(L, "a matrix does not change: build a list, or use A:map");
}

static int norm(lua_State *L) {
    lua_pushnumber(L, abut_norm(self(L)));
    return 1;
}

static int is_sparse(lua_State *L) {
    lua_pushboolean(L, abut_is_sparse(self(L)));
    return 1;
}

static int nonzeros(lua_State *L) {
    lua_pushinteger(L, abut_nonzeros(self(L)));
    return 1;
}

/* A:map(f): f(value, i, j) for each stored entry. */
static int map(lua_State *L) {
    bind_share(L, NULL, self(L));
    const abut_matrix *A = self(L);
    bind_expect(L, 2, "the mapping", "function");
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    abut_matrix *B = *box = abut_scale(1, A, &err);
    bind_finish(L, &err);
    double *value = B->values;
    for (int32_t j = 0; j < A->cols; j++) {
        const abut_entries column = abut_entries_of(A, j);
        for (int32_t k = 0; k < column.count; k++, value++) {
            lua_pushvalue(L, 2);
            lua_pushnumber(L, *value);
            lua_pushinteger(L, abut_row_of(column, k) + 1);
            lua_pushinteger(L, j + 1);
            lua_call(L, 3, 1);
            bind_expect(L, -1, "what the mapping returns", "number");
            *value = lua_tonumber(L, -1);
            lua_pop(L, 1);
        }
    }
    return 1;
}

static int describe(lua_State *L) {
    enum { SHOWN = 8 };
    const abut_matrix *A = self(L);
    luaL_Buffer text;
    char cell[80];
    luaL_buffinit(L, &text);
    snprintf(cell, sizeof cell, "%d x %d %s", A->rows, A->cols,
             abut_is_sparse(A) ? "sparse matrix"
             : A->cols == 1    ? "vector"
                               : "matrix");
    luaL_addstring(&text, cell);
    for (int32_t i = 0; i < abut_fewer(A->rows, 2 * SHOWN); i++) {
        luaL_addchar(&text, '\n');
        for (int32_t j = 0; j < abut_fewer(A->cols, SHOWN); j++) {
            snprintf(cell, sizeof cell, " %12.6g", abut_get(A, i, j));
            luaL_addstring(&text, cell);
        }
        if (A->cols > SHOWN) luaL_addstring(&text, " ...");
    }
    if (A->rows > 2 * SHOWN) luaL_addstring(&text, "\n          ...");
    luaL_pushresult(&text);
    return 1;
}

static void open_module(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"matrix", new_matrix},
        {"vector", new_vector},
        {"zeros", zeros},
        {"eye", eye},
        {"diag", diag},
        {"sparse", from_entries},
        {"hcat", hcat},
        {"vcat", vcat},
        {"ones", ones},
        {"linspace", linspace},
        {"logspace", logspace},
        {"kron", kron},
        {0},
    };
    static const luaL_Reg methods[] = {
        {"__add", add},
        {"__sub", subtract},
        {"__unm", negate},
        {"__mul", multiply},
        {"__div", divide},
        {"__len", length},
        {"__index", entry},
        {"__newindex", assign},
        {"__tostring", describe},
        {"t", transpose},
        {"inner", inner},
        {"dense", dense},
        {"sparse", sparse},
        {"diagonal", diagonal},
        {"sub", sub},
        {"reshape", reshape},
        {"size", size},
        {"get", get},
        {"norm", norm},
        {"is_sparse", is_sparse},
        {"nonzeros", nonzeros},
        {"map", map},
        {0},
    };
    bind_export(L, "abut.", functions);
    bind_define(L, &bind_matrix_type, methods);
}

BIND_MODULE(open_module);
