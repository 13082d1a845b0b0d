/* The kernel's part in abut.harmonic_balance and abut.nonlinear_mode, whose Lua functions check the
 * arguments. */
#include "solve/periodic/periodic.h"
#include "bind.h"

enum { MODEL = 1, OPTIONS };

static const bind_type periodic_type = {"periodic"};

typedef struct {
    const char *label;
    double began;
} job;

static bool monitor(void *context, double share) {
    const job *self = context;
    bind_progress(self->label, share, self->began);
    return !bind_interrupted();
}

static abut_periodic_options read_options(lua_State *L, const abut_model *m) {
    const char *control = bind_string(L, OPTIONS, "control");
    return (abut_periodic_options){
        .harmonics = bind_integer(L, OPTIONS, "harmonics", 1),
        .samples = bind_integer(L, OPTIONS, "samples", 8),
        .step = bind_number(L, OPTIONS, "step", 1),
        .from = bind_number(L, OPTIONS, "from", 1),
        .to = bind_number(L, OPTIONS, "to", 1),
        .stability = bind_flag(L, OPTIONS, "stability"),
        .load = bind_vector(L, OPTIONS, "load", m->size),
        .ground = bind_vector(L, OPTIONS, "ground", m->shaking->cols),
        .control = control ? BIND_FIND(L, "output", control, m->outputs, m->output_count) : -1,
        .level = bind_number(L, OPTIONS, "level", 1),
        .shape = bind_vector(L, OPTIONS, "shape", m->size)};
}

/* A list with the name, unit and label of each output; one that is only a guard has no name. */
static void push_outputs(lua_State *L, const abut_model *m) {
    lua_createtable(L, m->output_count, 0);
    for (int32_t i = 0; i < m->output_count; i++) {
        const abut_output *output = &m->outputs[i];
        lua_newtable(L);
        if (!(output->limit > 0)) bind_set_string(L, "name", output->port.name);
        if (*output->unit) bind_set_string(L, "unit", output->unit);
        if (*output->label) bind_set_string(L, "label", output->label);
        lua_rawseti(L, -2, i + 1);
    }
}

/* periodic(m, options) --> the solver, the outputs, a column of figures for each solution, and why
 * it stopped, if it did so early */
static int periodic(lua_State *L) {
    const abut_model *m = bind_check(L, MODEL, &bind_model_type);
    luaL_checktype(L, OPTIONS, LUA_TTABLE);
    luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
    const abut_periodic_options options = read_options(L, m);
    const abut_matrix *amplitudes = bind_vector(L, OPTIONS, "amplitudes", -1);
    job progress = {amplitudes ? "nonlinear mode" : "harmonic balance", bind_clock()};
    abut_error err = {0}, stop = {0};
    void **solver = bind_box(L, &periodic_type);
    push_outputs(L, m);
    void **figures = bind_box(L, &bind_matrix_type);
    *solver = abut_periodic_new(m, options, &stop);
    if (*solver) {
        bind_catch_interrupts();
        abut_periodic_follow(*solver, amplitudes, monitor, &progress, &stop);
        bind_release_interrupts();
        bind_progress(NULL, 1, progress.began);
        *figures = abut_periodic_figures(*solver, &err);
    }
    if (stop.status == ABUT_INTERRUPTED) bind_raise(L, &stop);
    lua_pushvalue(L, -3);
    bind_finish(L, &err);
    lua_pop(L, 1);
    const bool partial = stop.status == ABUT_NO_CONVERGENCE || stop.status == ABUT_NO_MEMORY;
    if (!*figures || !(partial || abut_ok(&stop))) {
        lua_pop(L, 1);
        lua_pushnil(L);
    }
    if (abut_ok(&stop)) return 3;
    lua_pushstring(L, stop.message);
    return 4;
}

/* periodic_at(solver, omega) --> a column of figures for each crossing */
static int at(lua_State *L) {
    abut_periodic *solver = bind_check(L, 1, &periodic_type);
    const double omega = luaL_checknumber(L, 2);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_periodic_at(solver, omega, &err);
    return bind_finish(L, &err);
}

static void open_module(lua_State *L) {
    bind_define(L, &periodic_type, (const luaL_Reg[]){{0}});
    bind_export(L, "abut.", (const luaL_Reg[]){{"periodic", periodic}, {"periodic_at", at}, {0}});
}

BIND_MODULE(open_module);
