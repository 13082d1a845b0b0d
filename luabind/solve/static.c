/* abut.static: from a table of options to the kernel's. */
#include "run_options.h"
#include "solve/statics.h"

#include <math.h>
#include <string.h>

enum { OPTIONS = 2 };

static abut_transient_options read_options(lua_State *L, const abut_model *m) {
    abut_transient_options o = abut_transient_defaults();
    o.duration = bind_number(L, OPTIONS, "duration", NAN);
    o.sample = bind_number(L, OPTIONS, "sample", o.duration / 100);
    o.dt = bind_number(L, OPTIONS, "dt", NAN);
    o.tolerance = bind_number(L, OPTIONS, "tolerance", NAN);
    o.keep_states = bind_flag(L, OPTIONS, "states");
    if (bind_field(L, OPTIONS, "from")) o.from = bind_check(L, -1, &bind_result_type);
    bind_read_drives(L, m, &o);
    for (int32_t i = 0; i < o.drive_count; i++)
        if (o.drives[i].quantity != ABUT_DISPLACEMENT)
            bind_fail(L, "enforce.%s must be a displacement, as a static path has no time",
                      o.drives[i].load);
    if (bind_field(L, OPTIONS, "stop")) bind_read_stops(L, lua_gettop(L), m, &o);
    return o;
}

/* Pushes the failure, if there was one. */
static int report(lua_State *L, const abut_notes *warnings) {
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
                                       {"tolerance", "positive?"},
                                       {"stop", "table?"},
                                       {"states", "boolean?"},
                                       {"from", "result?"},
                                       {0}});
    abut_error err = {0};
    void **model = bind_box(L, NULL);
    *model = abut_model_copy(given, &err);
    bind_raise(L, &err);
    const abut_result *result = bind_run(L, "static", abut_static, *model, read_options(L, *model));
    return 1 + report(L, &result->warnings);
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.", (const luaL_Reg[]){{"static", follow_path}, {0}});
}

BIND_MODULE(open_module);
