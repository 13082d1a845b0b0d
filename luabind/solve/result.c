#include "base/numbers.h"
#include "bind.h"
#include "solve/run/record/all_links.h"
#include "solve/run/record/result_fields.h"

const bind_type bind_result_type = {"result", abut_describe_result};

static const abut_result *self(lua_State *L) { return bind_check(L, 1, &bind_result_type); }

static int32_t series_at(lua_State *L, const abut_result *r) {
    return BIND_FIND(L, "output", bind_check_string(L, 2, "the output's name"), r->series,
                     r->series_count);
}

static int history(lua_State *L) {
    const abut_result *r = self(L);
    const int32_t series = series_at(L, r);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_result_history(r, series, &err);
    return bind_finish(L, &err);
}

static int peak(lua_State *L) {
    const abut_result *r = self(L);
    const int32_t series = series_at(L, r);
    abut_error err = {0};
    abut_complete_outputs(r, series, &err);
    bind_raise(L, &err);
    lua_pushnumber(L, abut_result_peak(r, series));
    return 1;
}

/* r:states(quantity), or r:states(quantity, link set): a column for each time. */
static int states(lua_State *L) {
    static const char *const names[] = {"displacement", "velocity", "acceleration",
                                        "deformation",  "force",    NULL};
    const abut_result *r = self(L);
    bind_expect(L, 2, "the quantity",
                "'displacement'|'velocity'|'acceleration'|'deformation'|'force'");
    const int which = luaL_checkoption(L, 2, NULL, names);
    const abut_matrix *all = r->states[which];
    if (!all) bind_fail(L, "states are kept only by a run with states = true");
    abut_series rows = {.count = all->rows};
    if (which >= ABUT_STATE_DEFORMATION)
        rows = r->sets[BIND_FIND(L, "link set", bind_check_string(L, 3, "the link set's name"),
                                 r->sets, r->set_count)];
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    abut_indices *range = abut_indices_range(rows.first, rows.count, &err);
    *box = rows.count == all->rows ? abut_retain(all) : abut_submatrix(all, range, NULL, &err);
    abut_release(range);
    return bind_finish(L, &err);
}

static void push_figures(lua_State *L, const abut_result_field *figures, const void *values,
                         bool counts) {
    lua_newtable(L);
    for (; figures->name; figures++) {
        const double value = *(const double *)((const char *)values + figures->offset);
        if (counts && fabs(value) < 1e15 && value == floor(value))
            lua_pushinteger(L, (lua_Integer)value);
        else
            lua_pushnumber(L, value);
        lua_setfield(L, -2, figures->name);
    }
}

static void push_impacts(lua_State *L, const abut_result *r, const abut_matrix *impacts) {
    lua_createtable(L, impacts ? impacts->cols : 0, 0);
    for (int32_t k = 0; impacts && k < impacts->cols; k++) {
        const double *impact = abut_column(impacts, k);
        lua_createtable(L, 0, ABUT_IMPACT_FIELDS);
        bind_set_string(L, "link", r->sets[(int32_t)impact[ABUT_IMPACT_SET]].name);
        bind_set_integer(L, "index", (lua_Integer)impact[ABUT_IMPACT_LINK] + 1);
        bind_set_number(L, "time", impact[ABUT_IMPACT_TIME]);
        bind_set_number(L, "velocity", impact[ABUT_IMPACT_VELOCITY]);
        bind_set_number(L, "force", impact[ABUT_IMPACT_FORCE]);
        bind_set_number(L, "duration", impact[ABUT_IMPACT_DURATION]);
        lua_rawseti(L, -2, k + 1);
    }
}

static void push_names(lua_State *L, const abut_result *r) {
    lua_createtable(L, r->series_count, 0);
    for (int32_t i = 0; i < r->series_count; i++) {
        lua_pushstring(L, r->series[i].name);
        lua_rawseti(L, -2, i + 1);
    }
}

static void push_stats(lua_State *L, const abut_result *r) {
    push_figures(L, abut_stats_fields, &r->stats, true);
    bind_set_string(L, "method", r->method);
    bind_set_string(L, "reason",
                    r->reason[0] ? r->reason : "The version that ran it kept no reason.");
    lua_createtable(L, 0, r->fast_paths.count);
    for (int32_t i = 0; i < r->fast_paths.count; i++)
        bind_set_string(L, r->fast_paths.items[i].name, r->fast_paths.items[i].text);
    lua_setfield(L, -2, "fast_paths");
}

static void push_warnings(lua_State *L, const abut_result *r) {
    lua_createtable(L, r->warnings.count, 0);
    for (int32_t i = 0; i < r->warnings.count; i++) {
        lua_pushstring(L, r->warnings.items[i].text);
        lua_rawseti(L, -2, i + 1);
    }
}

static void push_captions(lua_State *L, const abut_result *r, bool units) {
    lua_newtable(L);
    for (const abut_series *series = r->series; series < r->series + r->series_count; series++) {
        const char *text = units ? series->unit : series->label;
        if (*text) bind_set_string(L, series->name, text);
    }
}

static int push_errors(lua_State *L, const abut_result *r) {
    if (!r->peak_errors) return 0;
    lua_createtable(L, 0, r->series_count);
    for (int32_t i = 0; i < r->series_count; i++)
        bind_set_number(L, r->series[i].name, r->peak_errors->values[i]);
    return 1;
}

/* The list of impacts can be long, so it is made when first asked for, and kept. */
static int field(lua_State *L) {
    enum {
        TIME,
        STOPPED,
        ENERGY,
        STATS,
        OUTPUTS,
        IMPACTS,
        CARRIED,
        WARNINGS,
        ERRORS,
        UNITS,
        LABELS
    };
    static const char keys[][16] = {"time",    "stopped", "energy",          "stats",
                                    "outputs", "impacts", "carried_impacts", "warnings",
                                    "errors",  "units",   "labels"};
    const abut_result *r = self(L);
    if (lua_type(L, 2) != LUA_TSTRING) return 0;
    switch (ABUT_FIND(keys, ABUT_COUNT(keys), lua_tostring(L, 2))) {
    case TIME: bind_share(L, &bind_matrix_type, r->time); return 1;
    case STOPPED: lua_pushstring(L, r->stopped < 0 ? NULL : r->series[r->stopped].name); return 1;
    case ENERGY: push_figures(L, abut_energy_fields, &r->energy, false); return 1;
    case OUTPUTS: push_names(L, r); return 1;
    case STATS: push_stats(L, r); return 1;
    case CARRIED: push_impacts(L, r, r->carried_impacts); return 1;
    case WARNINGS: push_warnings(L, r); return 1;
    case UNITS: push_captions(L, r, true); return 1;
    case LABELS: push_captions(L, r, false); return 1;
    case ERRORS: return push_errors(L, r);
    case IMPACTS:
        if (lua_getiuservalue(L, 1, 1) != LUA_TNIL) return 1;
        push_impacts(L, r, r->impacts);
        lua_pushvalue(L, -1);
        lua_setiuservalue(L, 1, 1);
        return 1;
    default: return 0;
    }
}

static int describe(lua_State *L) {
    const abut_result *r = self(L);
    char line[512];
    luaL_Buffer text;
    luaL_buffinit(L, &text);
    snprintf(
        line, sizeof line, "result to t = %g%s%s: %.0f steps of %s, %d impacts, energy error %.1e",
        r->time->rows > 0 ? r->time->values[r->time->rows - 1] : 0,
        r->stopped < 0 ? "" : ", stopped by ", r->stopped < 0 ? "" : r->series[r->stopped].name,
        r->stats.steps, r->method, r->impacts->cols, r->energy.error);
    luaL_addstring(&text, line);
    for (int32_t i = 0; i < r->series_count; i++) {
        snprintf(line, sizeof line, "\n  peak %-24s %g", r->series[i].name, abut_result_peak(r, i));
        luaL_addstring(&text, line);
        if (!r->peak_errors) continue;
        snprintf(line, sizeof line, " (error %.1e)", r->peak_errors->values[i]);
        luaL_addstring(&text, line);
    }
    for (int32_t i = 0; i < r->warnings.count; i++) {
        luaL_addstring(&text, "\n  warning: ");
        luaL_addstring(&text, r->warnings.items[i].text);
    }
    luaL_pushresult(&text);
    return 1;
}

static void open_module(lua_State *L) {
    bind_define(L, &bind_result_type,
                (const luaL_Reg[]){{"history", history},
                                   {"peak", peak},
                                   {"states", states},
                                   {"__index", field},
                                   {"__tostring", describe},
                                   {0}});
}

BIND_MODULE(open_module);
