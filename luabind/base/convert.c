/* Between Lua's lists and the kernel's matrices and indices. */
#include "base/numbers.h"
#include "bind.h"

static int32_t length_of(lua_State *L, int at, const char *what) {
    const lua_Unsigned length = lua_rawlen(L, at);
    if (length >= INT32_MAX) bind_fail(L, "%s is too long", what);
    return (int32_t)length;
}

static abut_matrix *push_dense(lua_State *L, int32_t rows, int32_t cols) {
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_dense(rows, cols, &err);
    bind_finish(L, &err);
    return *box;
}

static void copy_list(lua_State *L, int list, int32_t count, double *to, int64_t stride) {
    for (int32_t i = 0; i < count; i++) {
        lua_rawgeti(L, list, i + 1);
        to[i * stride] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
}

static _Noreturn void refuse_row(lua_State *L, int32_t row, int32_t cols, const char *what) {
    const char *label = lua_pushfstring(L, "row %d of %s", row + 1, what);
    bind_expect(L, -2, label, "number[]");
    bind_fail(L, "%s has %d entries, but the first has %d", label, length_of(L, -2, what), cols);
}

static const abut_matrix *from_rows(lua_State *L, int at, const char *what) {
    bind_expect(L, at, what, "table[]");
    lua_rawgeti(L, at, 1);
    abut_matrix *A = push_dense(L, length_of(L, at, what), length_of(L, -1, what));
    for (int32_t i = 0; i < A->rows; i++) {
        lua_rawgeti(L, at, i + 1);
        if (length_of(L, -1, what) != A->cols || !bind_fits(L, -1, "number[]"))
            refuse_row(L, i, A->cols, what);
        copy_list(L, lua_gettop(L), A->cols, A->values + i, A->rows);
        lua_pop(L, 1);
    }
    return A;
}

const abut_matrix *bind_to_matrix(lua_State *L, int at, const char *what) {
    at = lua_absindex(L, at);
    const abut_matrix *given = bind_test(L, at, &bind_matrix_type);
    if (given) return given;
    bind_expect(L, at, what, "matrix|table");
    const bool has_rows = lua_rawgeti(L, at, 1) == LUA_TTABLE;
    lua_pop(L, 1);
    if (has_rows) return from_rows(L, at, what);
    bind_expect(L, at, what, "number[]");
    abut_matrix *v = push_dense(L, length_of(L, at, what), 1);
    copy_list(L, at, v->rows, v->values, 1);
    return v;
}

const abut_matrix *bind_to_vector(lua_State *L, int at, const char *what, int32_t size) {
    at = lua_absindex(L, at);
    if (size >= 0 && lua_type(L, at) == LUA_TNUMBER) {
        bind_expect(L, at, what, "number");
        abut_matrix *same = push_dense(L, size, 1);
        abut_fill(size, lua_tonumber(L, at), same->values);
        return same;
    }
    const abut_matrix *given = bind_to_matrix(L, at, what);
    if (given->cols != 1)
        bind_fail(L, "%s must be a vector, not %d by %d", what, given->rows, given->cols);
    if (size >= 0 && given->rows != size)
        bind_fail(L, "%s must have %d entries, not %d", what, size, given->rows);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_to_dense(given, &err);
    bind_raise(L, &err);
    return *box;
}

const abut_matrix *bind_vector(lua_State *L, int table, const char *key, int32_t size) {
    return bind_field(L, table, key) ? bind_to_vector(L, -1, key, size) : NULL;
}

const abut_indices *bind_to_indices(lua_State *L, int at, const char *what) {
    at = lua_absindex(L, at);
    bind_expect(L, at, what, "count|count[]");
    abut_error err = {0};
    const bool single = !lua_istable(L, at);
    void **box = bind_box(L, NULL);
    abut_indices *list = *box = abut_indices_new(single ? 1 : length_of(L, at, what), &err);
    bind_finish(L, &err);
    for (int32_t i = 0; i < list->count; i++) {
        if (single)
            lua_pushvalue(L, at);
        else
            lua_rawgeti(L, at, i + 1);
        list->at[i] = (int32_t)lua_tonumber(L, -1) - 1;
        lua_pop(L, 1);
    }
    return list;
}

void bind_push_indices(lua_State *L, const abut_indices *list) {
    lua_createtable(L, list ? list->count : 0, 0);
    for (int32_t i = 0; list && i < list->count; i++) {
        lua_pushinteger(L, list->at[i] + 1);
        lua_rawseti(L, -2, i + 1);
    }
}

int bind_finish_matrix(lua_State *L, const abut_error *err) {
    bind_finish(L, err);
    const abut_matrix *A = bind_check(L, -1, &bind_matrix_type);
    if (abut_first_not_finite(abut_stored(A), A->values) >= 0) bind_fail(L, "the result overflows");
    return 1;
}
