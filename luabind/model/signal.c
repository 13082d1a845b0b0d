#include "bind.h"
#include "signal/fourier.h"

#include <math.h>

const bind_type bind_signal_type = {"signal", abut_describe_signal};

static int push_signal(lua_State *L, abut_signal description) {
    abut_error err = {0};
    void **box = bind_box(L, &bind_signal_type);
    *box = abut_signal_new(description, &err);
    return bind_finish(L, &err);
}

static const abut_matrix *vector_field(lua_State *L, int table, const char *key) {
    lua_pushstring(L, key);
    lua_rawget(L, table);
    return bind_to_vector(L, -1, key, -1);
}

static int push_sampled(lua_State *L, int table) {
    lua_getfield(L, table, "dt");
    bind_expect(L, -1, "dt", "positive");
    const double dt = lua_tonumber(L, -1);
    return push_signal(
        L, (abut_signal){ABUT_SAMPLED, .values = vector_field(L, table, "values"), .dt = dt});
}

const abut_signal *bind_to_signal(lua_State *L, int at, const char *what) {
    at = lua_absindex(L, at);
    bind_expect(L, at, what, "signal|motion");
    if (!lua_istable(L, at)) return bind_check(L, at, &bind_signal_type);
    push_sampled(L, at);
    return bind_check(L, -1, &bind_signal_type);
}

static int sampled(lua_State *L) {
    bind_options(L, 1,
                 (const bind_option[]){{"dt", "positive"}, {"values", "matrix|number[]"}, {0}});
    return push_sampled(L, 1);
}

static int piecewise(lua_State *L) {
    bind_options(
        L, 1,
        (const bind_option[]){{"times", "matrix|number[]"}, {"values", "matrix|number[]"}, {0}});
    const abut_matrix *times = vector_field(L, 1, "times");
    return push_signal(L, (abut_signal){ABUT_PIECEWISE, times, vector_field(L, 1, "values")});
}

static int haversine(lua_State *L) {
    bind_options(
        L, 1,
        (const bind_option[]){
            {"amplitude", "number"}, {"duration", "positive"}, {"start", "nonnegative?"}, {0}});
    return push_signal(L,
                       (abut_signal){ABUT_HAVERSINE, .amplitude = bind_number(L, 1, "amplitude", 0),
                                     .duration = bind_number(L, 1, "duration", 0),
                                     .start = bind_number(L, 1, "start", 0)});
}

static int sine(lua_State *L) {
    bind_options(L, 1,
                 (const bind_option[]){{"amplitude", "number"},
                                       {"period", "positive?"},
                                       {"hz", "positive?"},
                                       {"phase", "number?"},
                                       {"cycles", "positive?"},
                                       {"start", "nonnegative?"},
                                       {0}});
    const double period = bind_number(L, 1, "period", 0), hz = bind_number(L, 1, "hz", 0);
    if ((period > 0) == (hz > 0)) bind_fail(L, "give either period or hz");
    abut_signal s = {ABUT_SINE, .amplitude = bind_number(L, 1, "amplitude", 0),
                     .period = period > 0 ? period : 1 / hz, .phase = bind_number(L, 1, "phase", 0),
                     .start = bind_number(L, 1, "start", 0)};
    s.duration = s.period * bind_number(L, 1, "cycles", INFINITY);
    return push_signal(L, s);
}

static int value_at(lua_State *L) {
    const abut_signal *signal = bind_check(L, 1, &bind_signal_type);
    bind_expect(L, 2, "the time", "number");
    lua_pushnumber(L, abut_signal_at(signal, lua_tonumber(L, 2), lua_tonumber(L, 2)));
    return 1;
}

/* signal.dt and signal.values, of one that is sampled. */
static int field(lua_State *L) {
    const abut_signal *signal = bind_check(L, 1, &bind_signal_type);
    if (signal->kind != ABUT_SAMPLED) return 0;
    lua_createtable(L, 0, 2);
    bind_set_number(L, "dt", signal->dt);
    bind_set_object(L, "values", &bind_matrix_type, signal->values);
    lua_pushvalue(L, 2);
    lua_rawget(L, -2);
    return 1;
}

/* fourier(samples) --> spectrum; fourier(spectrum, n) --> samples */
static int fourier(lua_State *L) {
    const bool inverse = !lua_isnoneornil(L, 2);
    const int32_t n = inverse ? bind_check_whole(L, 2, "the number of samples") : 0;
    const abut_matrix *given =
        inverse ? bind_to_matrix(L, 1, "the spectrum") : bind_to_vector(L, 1, "the samples", -1);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = inverse ? abut_inverse_fourier(given, n, &err) : abut_fourier(given, &err);
    return bind_finish_matrix(L, &err);
}

static int describe(lua_State *L) {
    static const char *const names[] = {"sampled", "piecewise", "sine", "haversine"};
    const abut_signal *signal = bind_check(L, 1, &bind_signal_type);
    lua_pushfstring(L, "%s signal with a peak of %f", names[signal->kind],
                    abut_signal_peak(signal));
    return 1;
}

static void open_module(lua_State *L) {
    bind_define(
        L, &bind_signal_type,
        (const luaL_Reg[]){{"at", value_at}, {"__index", field}, {"__tostring", describe}, {0}});
    bind_export(L, "abut.signal.", (const luaL_Reg[]){{"fourier", fourier}, {0}});
    luaL_getsubtable(L, -1, "signal");
    bind_export(L, "abut.signal.",
                (const luaL_Reg[]){{"sampled", sampled},
                                   {"piecewise", piecewise},
                                   {"haversine", haversine},
                                   {"sine", sine},
                                   {0}});
    lua_pop(L, 1);
}

BIND_MODULE(open_module);
