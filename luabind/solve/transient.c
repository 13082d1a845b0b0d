/* abut.transient: from a table of options to the kernel's. */
#include "solve/transient.h"
#include "bind.h"
#include "matrix/product.h"
#include "run_options.h"

#include <stdlib.h>

enum { OPTIONS = 2 };

static const bind_option known[] = {
    {"ground", "signal|table?"},   {"loads", "table?"},        {"displacement", "matrix|number[]?"},
    {"velocity", "matrix|table?"}, {"enforce", "table?"},      {"duration", "positive?"},
    {"sample", "positive?"},       {"stop", "table?"},         {"method", "string?"},
    {"dt", "positive?"},           {"tolerance", "positive?"}, {"beta", "number?"},
    {"gamma", "number?"},          {"alpha", "number?"},       {"rho", "number?"},
    {"lump", "boolean?"},          {"states", "boolean?"},     {"envelopes", "boolean?"},
    {"from", "result?"},           {"verify", "boolean?"},     {0},
};

/* One motion, or a list with one for each of the model's directions and `false` for one that is
 * still. */
static int32_t read_ground(lua_State *L, int at, const abut_model *m, abut_drive *drives) {
    if (!lua_istable(L, at) || lua_rawlen(L, at) == 0) {
        drives[0] = (abut_drive){NULL, 0, bind_to_signal(L, at, "ground")};
        return 1;
    }
    int32_t count = 0;
    bind_expect(L, at, "ground", "any[]");
    if (lua_rawlen(L, at) > (lua_Unsigned)m->influence->cols)
        bind_fail(L, "ground lists %llu motions, but the model moves in %d directions",
                  lua_rawlen(L, at), m->influence->cols);
    for (int32_t d = 0; lua_checkstack(L, LUA_MINSTACK) && lua_rawgeti(L, at, d + 1) != LUA_TNIL;
         d++)
        if (lua_toboolean(L, -1))
            drives[count++] = (abut_drive){NULL, d, bind_to_signal(L, -1, "ground")};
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

static int32_t count_keys(lua_State *L, int at) {
    int32_t count = 0;
    if (at == 0) return 0;
    for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1)) count++;
    return count;
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The keys of a table, which must be strings, in order and then NULL. */
static const char **sorted_keys(lua_State *L, int at, const char *what) {
    const int32_t count = count_keys(L, at);
    const char **keys = bind_scratch(L, count + 1, sizeof(char *));
    lua_pushnil(L);
    for (int32_t i = 0; lua_next(L, at); lua_pop(L, 1)) keys[i++] = bind_check_string(L, -2, what);
    qsort(keys, (size_t)count, sizeof *keys, by_text);
    return keys;
}

static abut_drive read_enforced(lua_State *L, int at, const abut_model *m, const char *name) {
    static const bind_option keys[] = {{"displacement", "signal|motion?"},
                                       {"velocity", "signal|motion?"},
                                       {"acceleration", "signal|motion?"},
                                       {"dofs", "count|string|table"},
                                       {0}};
    abut_drive drive = {name};
    int32_t given = 0;
    bind_options(L, at, keys);
    for (int32_t q = ABUT_DISPLACEMENT; q <= ABUT_ACCELERATION; q++) {
        if (!bind_field(L, at, keys[q].key)) continue;
        drive = (abut_drive){name, .signal = bind_to_signal(L, -1, keys[q].key),
                             .quantity = (abut_quantity)q};
        given++;
    }
    if (given != 1)
        bind_fail(L, "enforce.%s needs exactly one of displacement, velocity and acceleration",
                  name);
    if (strlen(name) >= ABUT_NAME_SIZE) bind_fail(L, "the name '%.40s...' is too long", name);
    drive.dofs = bind_to_dofs(L, bind_field(L, at, "dofs"), m, "dofs", NULL);
    return drive;
}

void bind_read_drives(lua_State *L, const abut_model *m, abut_transient_options *options) {
    const int enforce = bind_field(L, OPTIONS, "enforce");
    abut_drive *drives = bind_scratch(
        L, 1 + m->influence->cols + m->load_count + count_keys(L, enforce), sizeof *drives);
    int at;
    if ((at = bind_field(L, OPTIONS, "ground")))
        options->drive_count = read_ground(L, at, m, drives);
    bind_check_ground_units(L, m, drives, options->drive_count);
    if ((at = bind_field(L, OPTIONS, "loads")))
        options->drive_count += read_loads(L, at, m, drives + options->drive_count);
    for (const char **name = enforce ? sorted_keys(L, enforce, "a key of enforce") : NULL;
         name && *name; name++)
        drives[options->drive_count++] = read_enforced(L, bind_field(L, enforce, *name), m, *name);
    options->drives = drives;
}

void bind_read_stops(lua_State *L, int at, const abut_model *m, abut_transient_options *options) {
    const int32_t count = count_keys(L, at);
    abut_stop *stops = bind_scratch(L, count, sizeof *stops);
    for (lua_pushnil(L); options->stop_count < count && lua_next(L, at); lua_pop(L, 1)) {
        const char *name = bind_check_string(L, -2, "a key of stop");
        if (!strchr(name, '.')) BIND_FIND(L, "output", name, m->outputs, m->output_count);
        bind_expect(L, -1, name, "positive");
        stops[options->stop_count++] = (abut_stop){name, lua_tonumber(L, -1)};
    }
    options->stops = stops;
}

static const char *read_method(lua_State *L) {
    const char *name = bind_string(L, OPTIONS, "method"), *method;
    lua_newtable(L);
    for (int32_t i = 0; name && (method = abut_method_at(i)); i++) {
        if (strcmp(method, name) == 0) return method;
        lua_pushstring(L, method);
        lua_rawseti(L, -2, i + 1);
    }
    if (name) bind_fail_unknown(L, "method", name);
    return NULL;
}

static const double *read_initial(lua_State *L, const char *key, const abut_model *m) {
    const abut_matrix *given = bind_vector(L, OPTIONS, key, m->size);
    return given ? given->values : NULL;
}

/* {part = {vx, vy, vz}} gives a momentum, by the loads "part.x" and so on: M times a translation.
 */
static const double *read_momentum(lua_State *L, int at, const abut_model *m) {
    double *momentum = bind_scratch(L, m->size, sizeof *momentum);
    for (const char **part = sorted_keys(L, at, "a key of velocity"); *part; part++) {
        const abut_matrix *speeds = bind_to_vector(L, bind_field(L, at, *part), *part, -1);
        if (speeds->rows != 3) bind_fail(L, "velocity.%s must be {x, y, z}", *part);
        for (int32_t d = 0; d < 3; d++) {
            const char *name = lua_pushfstring(L, "%s.%c", *part, "xyz"[d]);
            const abut_port *load =
                &m->loads[BIND_FIND(L, "part and direction", name, m->loads, m->load_count)];
            abut_scatter(load->columns, speeds->values[d], &(double){1}, momentum);
        }
    }
    return momentum;
}

static abut_transient_options read_options(lua_State *L, const abut_model *m) {
    abut_transient_options o = abut_transient_defaults();
    static const char *const keys[] = {"duration", "sample", "dt",    "tolerance",
                                       "beta",     "gamma",  "alpha", "rho"};
    double *const numbers[] = {&o.duration, &o.sample, &o.dt,    &o.tolerance,
                               &o.beta,     &o.gamma,  &o.alpha, &o.rho};
    for (int32_t i = 0; i < ABUT_COUNT(keys); i++)
        *numbers[i] = bind_number(L, OPTIONS, keys[i], NAN);
    o.method = read_method(L);
    o.lump = bind_flag(L, OPTIONS, "lump");
    o.keep_states = bind_flag(L, OPTIONS, "states");
    o.envelopes = bind_flag(L, OPTIONS, "envelopes");
    o.verify = bind_flag(L, OPTIONS, "verify");
    if (bind_field(L, OPTIONS, "from")) o.from = bind_check(L, -1, &bind_result_type);
    o.displacement = read_initial(L, "displacement", m);
    const int velocity = bind_field(L, OPTIONS, "velocity");
    if (velocity && lua_istable(L, velocity) && lua_rawlen(L, velocity) == 0)
        o.momentum = read_momentum(L, velocity, m);
    else
        o.velocity = read_initial(L, "velocity", m);
    bind_read_drives(L, m, &o);
    if (bind_field(L, OPTIONS, "stop")) bind_read_stops(L, lua_gettop(L), m, &o);
    return o;
}

typedef struct {
    const char *label;
    double began;
} progress;

static bool monitor(void *context, double share_done) {
    const progress *shown = context;
    bind_progress(shown->label, share_done, shown->began);
    return !bind_interrupted();
}

const abut_result *bind_run(lua_State *L, const char *label, bind_analysis *analyse,
                            const abut_model *model, abut_transient_options options) {
    abut_error err = {0};
    progress shown = {label, bind_clock()};
    options.monitor = monitor;
    options.context = &shown;
    bind_count_last_result(L, NULL);
    void **box = bind_box(L, &bind_result_type);
    bind_catch_interrupts();
    const abut_result *result = *box = analyse(model, &options, &err);
    bind_release_interrupts();
    bind_progress(NULL, 1, shown.began);
    bind_raise(L, &err);
    bind_count_last_result(L, result);
    for (int32_t i = 0; i < result->warnings.count; i++)
        bind_warn_once(L, result->warnings.items[i].name, result->warnings.items[i].text);
    return result;
}

static int transient(lua_State *L) {
    const abut_model *given = bind_check(L, 1, &bind_model_type);
    bind_options(L, OPTIONS, known);
    abut_error err = {0};

    void **model = bind_box(L, NULL);
    *model = abut_model_copy(given, &err);
    bind_raise(L, &err);
    bind_run(L, "transient", abut_transient, *model, read_options(L, *model));
    return 1;
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.", (const luaL_Reg[]){{"transient", transient}, {0}});
}

BIND_MODULE(open_module);
