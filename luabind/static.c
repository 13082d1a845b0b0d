/* abut.static: from a table of options to the kernel's. */
#include "bind.h"
#include "solve/statics.h"

#include <math.h>
#include <string.h>

enum { OPTIONS = 2 };

static int32_t count_keys(lua_State *L, int at) {
    int32_t count = 0;
    if (at == 0) return 0;
    for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1)) count++;
    return count;
}

/* In the model's order, not the table's, so that sums round alike in every run. */
static int32_t read_loads(lua_State *L, int at, const abut_model *m, abut_drive *drives) {
    int32_t count = 0;
    for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1))
        BIND_FIND(L, "load", bind_check_string(L, -2, "a key of loads"), m->loads, m->load_count);
    for (int32_t i = 0; i < m->load_count; i++)
        if (bind_field(L, at, m->loads[i].name))
            drives[count++] =
                (abut_drive){m->loads[i].name, 0, bind_to_signal(L, -1, m->loads[i].name)};
    return count;
}

/* In the order of their names. */
static int32_t read_enforced(lua_State *L, int at, const abut_model *m, abut_drive *drives) {
    int32_t count = 0;
    for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1)) {
        const char *name = bind_check_string(L, -2, "a key of enforce");
        if (strlen(name) >= ABUT_NAME_SIZE) bind_fail(L, "the name '%.40s...' is too long", name);
        int32_t place = count++;
        for (; place > 0 && strcmp(drives[place - 1].load, name) > 0; place--)
            drives[place] = drives[place - 1];
        drives[place] = (abut_drive){name};
    }
    for (abut_drive *drive = drives; drive < drives + count; drive++) {
        const int own = bind_field(L, at, drive->load);
        bind_options(L, own,
                     (const bind_option[]){
                         {"displacement", "signal|motion"}, {"dofs", "count|string|table"}, {0}});
        drive->signal = bind_to_signal(L, bind_field(L, own, "displacement"), "displacement");
        drive->dofs = bind_to_dofs(L, bind_field(L, own, "dofs"), m, "dofs", NULL);
    }
    return count;
}

static void read_stops(lua_State *L, int at, abut_transient_options *options) {
    abut_stop *stops = bind_scratch(L, count_keys(L, at), sizeof *stops);
    for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1)) {
        const char *name = bind_check_string(L, -2, "a key of stop");
        bind_expect(L, -1, name, "positive");
        stops[options->stop_count++] = (abut_stop){name, lua_tonumber(L, -1)};
    }
    options->stops = stops;
}

static abut_transient_options read_options(lua_State *L, const abut_model *m) {
    abut_transient_options o = abut_transient_defaults();
    o.duration = bind_number(L, OPTIONS, "duration", NAN);
    o.sample = bind_number(L, OPTIONS, "sample", o.duration / 100);
    o.dt = bind_number(L, OPTIONS, "dt", NAN);
    o.keep_states = bind_flag(L, OPTIONS, "states");
    if (bind_field(L, OPTIONS, "from")) o.from = bind_check(L, -1, &bind_result_type);
    const int loads = bind_field(L, OPTIONS, "loads"), enforce = bind_field(L, OPTIONS, "enforce");
    abut_drive *drives = bind_scratch(L, m->load_count + count_keys(L, enforce), sizeof *drives);
    if (loads) o.drive_count = read_loads(L, loads, m, drives);
    if (enforce) o.drive_count += read_enforced(L, enforce, m, drives + o.drive_count);
    o.drives = drives;
    if (bind_field(L, OPTIONS, "stop")) read_stops(L, lua_gettop(L), &o);
    return o;
}

static bool monitor(void *began, double share_done) {
    bind_progress("static", share_done, *(const double *)began);
    return !bind_interrupted();
}

/* Prints the warnings, and pushes the failure if there was one. */
static int report(lua_State *L, const abut_notes *warnings) {
    for (int32_t i = 0; i < warnings->count; i++)
        bind_warn_once(L, warnings->items[i].name, warnings->items[i].text);
    const int32_t failure = ABUT_FIND(warnings->items, warnings->count, ABUT_PATH_FAILURE);
    if (failure >= 0) lua_pushstring(L, warnings->items[failure].text);
    return failure >= 0;
}

static int follow_path(lua_State *L) {
    const abut_model *given = bind_check(L, 1, &bind_model_type);
    bind_options(L, OPTIONS,
                 (const bind_option[]){{"loads", "table?"},
                                       {"enforce", "table?"},
                                       {"duration", "positive?"},
                                       {"sample", "positive?"},
                                       {"dt", "positive?"},
                                       {"stop", "table?"},
                                       {"states", "boolean?"},
                                       {"from", "result?"},
                                       {0}});
    abut_error err = {0};
    void **model = bind_box(L, NULL);
    *model = abut_model_copy(given, &err);
    bind_raise(L, &err);
    abut_transient_options options = read_options(L, *model);
    double began = bind_clock();
    options.monitor = monitor;
    options.context = &began;

    void **box = bind_box(L, &bind_result_type);
    bind_catch_interrupts();
    const abut_result *result = *box = abut_static(*model, &options, &err);
    bind_release_interrupts();
    bind_progress(NULL, 1, began);
    bind_finish(L, &err);
    return 1 + report(L, &result->warnings);
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.", (const luaL_Reg[]){{"static", follow_path}, {0}});
}

BIND_MODULE(open_module);
