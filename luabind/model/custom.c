/* Laws written in Lua. Each is a kind of its own. */
#include "base/numbers.h"
#include "base/quadrature.h"
#include "bind.h"
#include "law/kit/differences.h"
#include "law/kit/one.h"

#define DEFINITIONS "abut.custom_laws"

enum { MOST_MEMORY = 1000, MOST_COMPONENTS = 1000 };

/* A definition's entries. While a law is being evaluated, its functions lie at these places on the
 * stack too. */
enum { FORCE = 1, ENERGY, RATES, VARY, THREAD };
static const char *const function_names[] = {NULL, "force", "energy", "rates", "vary"};

typedef struct {
    abut_law_kind kind;
    bool remembers;
    lua_State *L; /* a thread of its own, since the one that made it may be a coroutine that ends */
    int reference; /* in the table of definitions */
} custom;

/* One link on its way through the law's functions. */
typedef struct {
    lua_State *L;
    const custom *law;
    abut_links *all, *changes;
    abut_links link;
    double area;
    const double *memory; /* as the functions are to see it */
} request;

static void destroy(void *object) {
    const custom *self = object;
    if (!self->L || !lua_checkstack(self->L, 4)) return;
    lua_getfield(self->L, LUA_REGISTRYINDEX, DEFINITIONS);
    luaL_unref(self->L, -1, self->reference);
    lua_pop(self->L, 1);
}

static void push_list(lua_State *L, int32_t count, const double *values) {
    lua_createtable(L, count, 0);
    for (int32_t k = 0; k < count; k++) {
        lua_pushnumber(L, values ? values[k] : 0);
        lua_rawseti(L, -2, k + 1);
    }
}

/* A number if there is one component, and otherwise a list. NULL is zeros. */
static void push_components(lua_State *L, int32_t width, const double *values) {
    if (width == 1)
        lua_pushnumber(L, values ? *values : 0);
    else
        push_list(L, width, values);
}

static bool pop_number(lua_State *L, double *value) {
    *value = lua_tonumber(L, -1);
    if (lua_type(L, -1) != LUA_TNUMBER || !isfinite(*value)) return false;
    lua_pop(L, 1);
    return true;
}

static void pop_list(lua_State *L, const char *what, int32_t count, double *values) {
    if (!lua_istable(L, -1))
        bind_fail(L, "a custom law's %s must be a list of %d, not %s", what, count,
                  bind_show(L, -1));
    if (lua_rawlen(L, -1) > (lua_Unsigned)count)
        bind_fail(L, "a custom law's %s must be a list of %d, not of %llu", what, count,
                  lua_rawlen(L, -1));
    for (int32_t k = 0; k < count; k++) {
        lua_rawgeti(L, -1, k + 1);
        if (!pop_number(L, values + k))
            bind_fail(L, "a custom law's %s must be finite numbers, but entry %d of %d is %s", what,
                      k + 1, count, bind_show(L, -1));
    }
    lua_pop(L, 1);
}

/* A list that a function was free to change; what it added at the end is forgotten. */
static void pop_memory(lua_State *L, int32_t count, double *values) {
    for (int32_t k = 0; values && k < count; k++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, k + 1);
        bind_expect(L, -1, "a custom law's memory", "number");
        values[k] = lua_tonumber(L, -1);
    }
    lua_pop(L, 1);
}

static void pop_values(lua_State *L, int32_t count, const double *d, const double *rate,
                       double *values) {
    if (count > 1)
        pop_list(L, "force", count, values);
    else if (!pop_number(L, values))
        bind_fail(L, "a custom law returned %s for deformation %g and rate %g", bind_show(L, -1),
                  *d, rate ? *rate : 0);
}

/* Calls f(d, rate, memory). Leaves the memory's list on the stack, and above it the result. */
static void call(const request *job, int function, const double *d, const double *rate,
                 const double *memory) {
    lua_State *L = job->L;
    push_list(L, job->law->kind.memory, memory);
    lua_pushvalue(L, function);
    push_components(L, job->law->kind.components, d);
    push_components(L, job->law->kind.components, rate);
    lua_pushvalue(L, -4);
    lua_call(L, 3, 1);
}

static void call_force(const request *job, const double *d, const double *rate, double *force,
                       double *memory) {
    const int32_t width = job->law->kind.components;
    call(job, FORCE, d, rate, job->memory);
    pop_values(job->L, width, d, rate, force);
    pop_memory(job->L, job->law->kind.memory, memory);
    for (int32_t c = 0; c < width; c++) force[c] *= job->area;
}

static void force_at(void *job, const double *d, const double *rate, double *force) {
    call_force(job, d, rate, force, NULL);
}

static bool is_open(const request *job, const double *d) {
    return job->law->kind.contact && *d >= 0;
}

static double energy_at(const request *job, const double *d, const double *memory) {
    double energy = 0;
    if (lua_isnil(job->L, ENERGY) || is_open(job, d)) return 0;
    call(job, ENERGY, d, NULL, memory);
    pop_values(job->L, 1, d, NULL, &energy);
    lua_pop(job->L, 1);
    return job->area * energy;
}

/* The rate of work at a share of the way along a slow step, per unit of that share. */
static double effort_at(double share, void *context) {
    const request *job = context;
    const int32_t width = job->law->kind.components;
    double d[width], travel[width], force[width];
    for (int32_t c = 0; c < width; c++) {
        travel[c] = job->link.deformation[c] - job->link.before[c];
        d[c] = job->link.before[c] + share * travel[c];
    }
    if (abut_largest(width, travel) == 0 || is_open(job, d)) return 0;
    call_force(job, d, NULL, force, NULL);
    return abut_dot(width, force, travel);
}

static void find_slopes(const request *job) {
    const abut_links *link = &job->link;
    call(job, RATES, link->deformation, link->rate, job->memory);
    pop_list(job->L, "rates", job->law->kind.states, link->slope);
    lua_pop(job->L, 1);
}

static void respond_open(const request *job) {
    const abut_law_kind *kind = &job->law->kind;
    const abut_links *link = &job->link;
    abut_fill(kind->components, 0, link->force);
    if (link->stiffness) {
        abut_fill(kind->components * kind->components, 0, link->stiffness);
        abut_fill(kind->components * kind->components, 0, link->damping);
    }
    for (int32_t k = 0; k < kind->memory; k++)
        link->memory[k] = job->law->remembers ? job->memory[k] : 0;
    if (link->state && job->law->remembers)
        find_slopes(job);
    else if (link->state)
        abut_fill(kind->states, 0, link->slope);
}

/* All the work done on the link counts as lost, but for what `energy` says that it stores. In time
 * that is a power, which the solver integrates; along a slow step it is integrated here. */
static abut_link_totals respond(request *job) {
    const int32_t width = job->law->kind.components;
    const abut_links *link = &job->link;
    abut_link_totals totals = {.lost = energy_at(job, link->before, link->remembered)};
    if (link->dt == 0 && !link->state) totals.lost += abut_integrate(effort_at, job, 1e-6);
    if (is_open(job, link->deformation)) {
        respond_open(job);
        return totals;
    }
    call_force(job, link->deformation, link->rate, link->force, link->memory);
    if (link->state) find_slopes(job);
    if (link->stiffness) abut_difference_tangents(link, width, force_at, job);
    totals.stored = energy_at(job, link->deformation, link->memory);
    totals.lost -= totals.stored;
    totals.power = abut_dot(width, link->force, link->rate);
    totals.closed = 1;
    totals.closed_area = job->area;
    return totals;
}

/* Replaces the request on the stack by the law's functions. */
static request *unpack_request(lua_State *L) {
    request *job = lua_touserdata(L, 1);
    lua_settop(L, VARY);
    lua_getfield(L, LUA_REGISTRYINDEX, DEFINITIONS);
    lua_rawgeti(L, -1, job->law->reference);
    for (int function = FORCE; function <= VARY; function++) {
        lua_rawgeti(L, -1, function);
        lua_replace(L, function);
    }
    return job;
}

static void pick_link(request *job, const abut_links *links, int32_t i) {
    job->link = abut_link_of(&(abut_law){.kind = &job->law->kind, .constants = ""}, links, i).links;
    job->area = job->link.area ? *job->link.area : 1;
}

static int respond_all(lua_State *L) {
    request *job = unpack_request(L);
    const abut_law_kind *kind = &job->law->kind;
    double memory[MOST_MEMORY];
    job->memory = memory;
    job->all->totals = (abut_link_totals){0};
    for (int32_t i = 0; i < job->all->count; i++) {
        pick_link(job, job->all, i);
        abut_copy(kind->memory, job->link.remembered, memory);
        abut_copy(kind->states, job->link.state, memory);
        abut_add_totals(&job->all->totals, respond(job));
    }
    job->memory = NULL;
    return 0;
}

/* vary(d, rate, memory, change in d, in rate, in memory) returns the change in the force, and turns
 * its last argument into the change in the new memory. */
static void vary_one(const request *job, const abut_links *link, const abut_links *change) {
    lua_State *L = job->L;
    const int32_t width = job->law->kind.components, memory = job->law->kind.memory;
    push_list(L, memory, change->remembered);
    lua_pushvalue(L, VARY);
    push_components(L, width, link->deformation);
    push_components(L, width, link->rate);
    push_list(L, memory, link->remembered);
    push_components(L, width, change->deformation);
    push_components(L, width, change->rate);
    lua_pushvalue(L, -7);
    lua_call(L, 6, 1);
    pop_values(L, width, link->deformation, link->rate, change->force);
    pop_memory(L, memory, change->memory);
    for (int32_t c = 0; c < width; c++) change->force[c] *= link->area ? *link->area : 1;
}

static int vary_all(lua_State *L) {
    request *job = unpack_request(L);
    const abut_links link = job->link;
    for (int32_t j = 0; j < job->changes->count; j++) {
        pick_link(job, job->changes, j);
        job->memory = job->link.remembered;
        job->link.stiffness = NULL;
        if (is_open(job, link.deformation))
            respond_open(job);
        else
            vary_one(job, &link, &job->link);
    }
    return 0;
}

static void run_protected(lua_CFunction task, request *job, abut_error *err) {
    lua_State *L = job->L = job->law->L;
    if (!abut_require(lua_checkstack(L, 2), err, "a custom law has run out of stack")) return;
    lua_pushcfunction(L, task);
    lua_pushlightuserdata(L, job);
    if (lua_pcall(L, 1, 0, 0) == LUA_OK) return;
    abut_fail(err, ABUT_INVALID, "%s",
              lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "a custom law failed");
    lua_pop(L, 1);
}

static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    run_protected(respond_all, &(request){.law = (const custom *)law->kind, .all = links}, err);
}

static void vary(const abut_law *law, const abut_links *links, int32_t i, abut_links *changes,
                 abut_error *err) {
    request job = {.law = (const custom *)law->kind, .changes = changes};
    pick_link(&job, links, i);
    run_protected(vary_all, &job, err);
}

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)given, (void)constants, (void)err;
}

static void keep_definition(lua_State *L, custom *self) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, DEFINITIONS);
    lua_createtable(L, THREAD, 0);
    for (int function = FORCE; function <= VARY; function++)
        if (bind_field(L, 1, function_names[function])) lua_rawseti(L, -2, function);
    lua_pushboolean(L, self->remembers); /* for fingerprints, which see only this table */
    lua_setfield(L, -2, "remembers");
    lua_State *thread = lua_newthread(L);
    lua_rawseti(L, -2, THREAD);
    self->reference = luaL_ref(L, -2);
    self->L = thread;
}

/* As many as `rates` returns at rest. */
static int32_t count_states(lua_State *L, const custom *self) {
    const int rates = bind_field(L, 1, "rates");
    if (!rates) return 0;
    if (self->kind.vary) bind_fail(L, "a law with rates takes no `vary`: differences serve for it");
    call(&(request){.L = L, .law = self}, rates, NULL, NULL, NULL);
    if (!lua_istable(L, -1) || lua_rawlen(L, -1) == 0)
        bind_fail(L, "rates must return a list, with a rate for memory[1] and so on, not %s",
                  bind_show(L, -1));
    if (lua_rawlen(L, -1) > (lua_Unsigned)self->kind.memory)
        bind_fail(L, "rates returns %llu numbers, but memory is %d", lua_rawlen(L, -1),
                  self->kind.memory);
    return (int32_t)lua_rawlen(L, -1);
}

static void read_kind(lua_State *L, custom *self) {
    self->remembers = bind_flag(L, 1, "remembers");
    self->kind = (abut_law_kind){.name = "custom",
                                 .components = bind_integer(L, 1, "components", 1),
                                 .memory = bind_integer(L, 1, "memory", 0),
                                 .contact = bind_flag(L, 1, "contact"),
                                 .viscous = true,
                                 .hardens = true,
                                 .prepare = prepare,
                                 .evaluate = evaluate,
                                 .vary = bind_field(L, 1, "vary") ? vary : NULL,
                                 .loses_all_work = !bind_field(L, 1, "energy")};
    if (self->kind.memory > MOST_MEMORY)
        bind_fail(L, "memory is at most %d numbers, not %d", MOST_MEMORY, self->kind.memory);
    if (self->kind.components > MOST_COMPONENTS)
        bind_fail(L, "components is at most %d, not %d", MOST_COMPONENTS, self->kind.components);
    if (self->remembers && !self->kind.contact)
        bind_fail(L, "`remembers` goes with contact = true: any other law always does");
    self->kind.states = count_states(L, self);
}

static int construct(lua_State *L) {
    bind_options(L, 1,
                 (const bind_option[]){{"force", "function"},
                                       {"energy", "function?"},
                                       {"rates", "function?"},
                                       {"vary", "function?"},
                                       {"components", "count?"},
                                       {"memory", "whole?"},
                                       {"contact", "boolean?"},
                                       {"remembers", "boolean?"},
                                       {0}});
    abut_error err = {0};
    void **holder = bind_box(L, NULL);
    custom *self = *holder = abut_new(sizeof *self, destroy, &err);
    bind_finish(L, &err);
    read_kind(L, self);
    keep_definition(L, self);
    void **box = bind_box(L, &bind_law_type);
    abut_matrix *none = abut_dense(0, 1, &err);
    *box = abut_law_new(&self->kind, none, &err);
    abut_release(none);
    if (*box) abut_adopt(*box, abut_retain(self), &err);
    return bind_finish(L, &err);
}

static void open_module(lua_State *L) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, DEFINITIONS);
    lua_setfield(L, -2, "custom_laws");
    luaL_getsubtable(L, -1, "law");
    bind_export(L, "abut.law.", (const luaL_Reg[]){{"custom", construct}, {0}});
    lua_pop(L, 1);
}

BIND_MODULE(open_module);
