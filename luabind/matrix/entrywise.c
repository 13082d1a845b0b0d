/* Matrices entry by entry: arithmetic, sums and extremes, searching and interpolation. */
#include "matrix/entrywise.h"
#include "base/numbers.h"
#include "matrix.h"

static const abut_matrix *self(lua_State *L) { return bind_check(L, 1, &bind_matrix_type); }

static int map(lua_State *L, double (*f)(double)) {
    const abut_matrix *A = self(L);
    BIND_RETURN_MATRIX(abut_map_entries(f, A, &err));
}

static int magnitudes(lua_State *L) { return map(L, fabs); }
static int roots(lua_State *L) { return map(L, sqrt); }
static int exponentials(lua_State *L) { return map(L, exp); }
static int logarithms(lua_State *L) { return map(L, log); }
static int sines(lua_State *L) { return map(L, sin); }
static int cosines(lua_State *L) { return map(L, cos); }

static int combine(lua_State *L, double (*f)(double, double)) {
    const abut_matrix *A = self(L);
    bind_expect(L, 2, "the operand", "number|matrix|table");
    const abut_matrix *B = lua_type(L, 2) == LUA_TNUMBER ? bind_to_vector(L, 2, "the operand", 1)
                                                         : bind_to_matrix(L, 2, "the operand");
    BIND_RETURN_MATRIX(abut_combine_entries(f, A, B, &err));
}

static double sum_of(double a, double b) { return a + b; }
static double difference_of(double a, double b) { return a - b; }
static double product_of(double a, double b) { return a * b; }
static double quotient_of(double a, double b) { return a / b; }

static int plus(lua_State *L) { return combine(L, sum_of); }
static int minus(lua_State *L) { return combine(L, difference_of); }
static int times(lua_State *L) { return combine(L, product_of); }
static int over(lua_State *L) { return combine(L, quotient_of); }
static int power(lua_State *L) { return combine(L, pow); }
static int at_least(lua_State *L) { return combine(L, abut_max); }
static int at_most(lua_State *L) { return combine(L, abut_min); }

/* What a sum or an extreme is taken of. Rows are taken as the columns of the transpose. */
typedef struct {
    const abut_matrix *A;
    bool whole, transposed;
} lines;

static lines to_lines(lua_State *L) {
    const abut_matrix *A = self(L);
    bind_expect(L, 2, "the direction", "'rows'|'columns'?");
    if (lua_isnoneornil(L, 2)) return (lines){A, .whole = true};
    if (strcmp(lua_tostring(L, 2), "columns") == 0) return (lines){A};
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_transpose(A, &err);
    bind_finish(L, &err);
    return (lines){*box, .transposed = true};
}

/* Pushes a column for rows, and otherwise a row, for the caller to fill. */
static double *push_each(lua_State *L, lines of) {
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    const abut_matrix *each = *box =
        of.transposed ? abut_dense(of.A->cols, 1, &err) : abut_dense(1, of.A->cols, &err);
    bind_finish(L, &err);
    return each->values;
}

static int add_up(lua_State *L, bool average) {
    const lines of = to_lines(L);
    const double count = (double)of.A->rows * (of.whole ? of.A->cols : 1);
    if (average && count == 0) bind_fail(L, "the matrix is empty");
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_matrix *sums = *box = abut_column_sums(of.A, &err);
    bind_finish(L, &err);
    double *each = push_each(L, of), total = 0;
    for (int32_t j = 0; j < of.A->cols; j++) {
        each[j] = sums->values[j] / (average ? count : 1);
        total += sums->values[j];
    }
    if (!of.whole) return bind_finish_matrix(L, &err);
    if (!isfinite(total)) bind_fail(L, "the result overflows");
    lua_pushnumber(L, total / (average ? count : 1));
    return 1;
}

static int sum(lua_State *L) { return add_up(L, false); }
static int mean(lua_State *L) { return add_up(L, true); }

static int extreme(lua_State *L, double sign, bool wants_place) {
    const lines of = to_lines(L);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_indices *rows = *box = abut_column_extremes(of.A, sign, &err);
    bind_finish(L, &err);
    double *each = push_each(L, of);
    int32_t best = 0;
    for (int32_t j = 0; j < of.A->cols; j++) {
        each[j] = abut_get(of.A, rows->at[j], j);
        if (sign * each[j] > sign * each[best]) best = j;
    }
    if (!of.whole) {
        if (wants_place) bind_push_indices(L, rows);
        return 1;
    }
    if (!wants_place) return lua_pushnumber(L, each[best]), 1;
    if (of.A->cols == 1 || of.A->rows == 1) return lua_pushinteger(L, rows->at[best] + best + 1), 1;
    lua_pushinteger(L, rows->at[best] + 1);
    lua_pushinteger(L, best + 1);
    return 2;
}

static int greatest(lua_State *L) { return extreme(L, 1, false); }
static int least(lua_State *L) { return extreme(L, -1, false); }
static int place_of_greatest(lua_State *L) { return extreme(L, 1, true); }
static int place_of_least(lua_State *L) { return extreme(L, -1, true); }

static bool passes(lua_State *L, double value) {
    if (lua_isnil(L, 2)) return value != 0;
    lua_pushvalue(L, 2);
    lua_pushnumber(L, value);
    lua_call(L, 1, 1);
    const bool passed = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return passed;
}

static int find(lua_State *L) {
    lua_settop(L, 2);
    const abut_matrix *given = self(L);
    bind_share(L, NULL, given); /* the test could free the argument */
    bind_expect(L, 2, "the test", "function?");
    const bool finds_zeros = abut_is_sparse(given) && passes(L, 0);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_matrix *A = *box = finds_zeros ? abut_to_dense(given, &err) : abut_retain(given);
    bind_raise(L, &err);
    const bool is_vector = A->rows == 1 || A->cols == 1;
    for (int list = is_vector ? 1 : 2; list > 0; list--) lua_newtable(L);
    lua_Integer found = 0;
    for (int32_t j = 0; j < A->cols; j++) {
        const abut_entries column = abut_entries_of(A, j);
        for (int32_t k = 0; k < column.count; k++) {
            if (!passes(L, column.values[k])) continue;
            lua_pushinteger(L, abut_row_of(column, k) + (is_vector ? j : 0) + 1);
            lua_rawseti(L, is_vector ? -2 : -3, ++found);
            if (is_vector) continue;
            lua_pushinteger(L, j + 1);
            lua_rawseti(L, -2, found);
        }
    }
    return is_vector ? 1 : 2;
}

/* A point that rounding has put just outside counts as inside. */
static void expect_within(lua_State *L, const abut_matrix *x, const abut_matrix *at) {
    const double low = x->values[0], high = x->values[x->rows - 1], slack = 1e-12 * (high - low);
    for (int32_t k = 0; k < at->rows; k++)
        if (at->values[k] < low - slack || at->values[k] > high + slack)
            bind_fail(L, "%g is outside x, which runs from %g to %g; `hold` extends the end values",
                      at->values[k], low, high);
}

static int interpolate(lua_State *L) {
    lua_settop(L, 4);
    bind_options(L, 4, (const bind_option[]){{"spline", "boolean?"}, {"hold", "boolean?"}, {0}});
    const bool is_one = lua_type(L, 3) == LUA_TNUMBER;
    const abut_matrix *x = bind_to_vector(L, 1, "x", -1), *Y = bind_to_matrix(L, 2, "y");
    const abut_matrix *at = bind_to_vector(L, 3, "at", is_one ? 1 : -1);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    const abut_matrix *result = *box =
        abut_interpolate_columns(x, Y, at, bind_flag(L, 4, "spline"), &err);
    bind_finish_matrix(L, &err);
    if (!bind_flag(L, 4, "hold")) expect_within(L, x, at);
    if (is_one && Y->cols == 1) lua_pushnumber(L, result->values[0]);
    return 1;
}

static void open_module(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"abs", magnitudes},
        {"sqrt", roots},
        {"exp", exponentials},
        {"log", logarithms},
        {"sin", sines},
        {"cos", cosines},
        {"plus", plus},
        {"minus", minus},
        {"times", times},
        {"over", over},
        {"power", power},
        {"at_least", at_least},
        {"at_most", at_most},
        {"sum", sum},
        {"mean", mean},
        {"max", greatest},
        {"min", least},
        {"argmax", place_of_greatest},
        {"argmin", place_of_least},
        {"find", find},
        {0},
    };
    bind_export(L, "abut.", (const luaL_Reg[]){{"interpolate", interpolate}, {0}});
    bind_extend(L, &bind_matrix_type, methods);
}

BIND_MODULE(open_module);
