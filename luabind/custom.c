/* Laws written in Lua. Each is a kind of its own, whose tangents are found by finite differences.
 */
#include "bind.h"
#include "law/kit/each.h"

#define DEFINITIONS "abut.custom_laws"

typedef struct {
    abut_law_kind kind;
    lua_State *L; /* a thread of its own, since the one that made it may be a coroutine that ends */
    int reference; /* of {force, energy, thread} in the table of definitions */
} custom;

typedef struct {
    const custom *law;
    abut_links *links;
} request;

enum { FORCE = 1, ENERGY, THREAD };

static void destroy(void *object) {
    const custom *self = object;
    if (!self->L || !lua_checkstack(self->L, 4)) return;
    lua_getfield(self->L, LUA_REGISTRYINDEX, DEFINITIONS);
    luaL_unref(self->L, -1, self->reference);
    lua_pop(self->L, 1);
}

/* Calls the function at `function` as f(d, rate, memory), and reads the memory back if `after`. */
static double call(lua_State *L, int function, int32_t memory, double d, double rate,
                   const double *before, double *after) {
    lua_createtable(L, memory, 0);
    for (int32_t k = 0; k < memory; k++) {
        lua_pushnumber(L, before[k]);
        lua_rawseti(L, -2, k + 1);
    }
    lua_pushvalue(L, function);
    lua_pushnumber(L, d);
    lua_pushnumber(L, rate);
    lua_pushvalue(L, -4);
    lua_call(L, 3, 1);
    const double value = lua_tonumber(L, -1);
    if (lua_type(L, -1) != LUA_TNUMBER || !isfinite(value))
        bind_fail(L, "a custom law returned %s for deformation %g and rate %g", bind_show(L, -1), d,
                  rate);
    for (int32_t k = 0; after && k < memory; k++, lua_pop(L, 1)) {
        lua_rawgeti(L, -2, k + 1);
        bind_expect(L, -1, "a custom law's memory", "number");
        after[k] = lua_tonumber(L, -1);
    }
    lua_pop(L, 2);
    return value;
}

/* Differences are taken onwards along the step, so as to stay on the branch that it is on. */
static void differentiate(lua_State *L, int32_t memory, abut_link *link) {
    const double d = link->deformation[0], rate = link->rate[0], travel = d - link->before[0];
    const double nudge =
        copysign(1e-7 * (fabs(d) + fabs(travel)) + 1e-13, travel != 0 ? travel : -d);
    const double push = copysign(1e-7 * fabs(rate) + 1e-10, rate), force = link->force[0];
    link->stiffness[0][0] =
        (call(L, FORCE, memory, d + nudge, rate, link->remembered, NULL) - force) / nudge;
    link->damping[0][0] =
        (call(L, FORCE, memory, d, rate + push, link->remembered, NULL) - force) / push;
}

/* All the work done on the link counts as lost, but for what `energy` says that it stores. */
static void respond(lua_State *L, const abut_law_kind *kind, bool tangents, abut_link *link) {
    const double d = link->deformation[0], rate = link->rate[0];
    const bool stores = !lua_isnil(L, ENERGY);
    abut_fill(kind->memory, 0, link->memory);
    if (stores && !(kind->contact && link->before[0] >= 0))
        link->lost = call(L, ENERGY, kind->memory, link->before[0], 0, link->remembered, NULL);
    if (kind->contact && abut_opens(link)) return;
    link->force[0] = call(L, FORCE, kind->memory, d, rate, link->remembered, link->memory);
    link->stored = stores ? call(L, ENERGY, kind->memory, d, 0, link->memory, NULL) : 0;
    link->lost -= link->stored;
    link->power = link->force[0] * rate;
    if (tangents) differentiate(L, kind->memory, link);
}

static int respond_all(lua_State *L) {
    const request *job = lua_touserdata(L, 1);
    abut_links *links = job->links;
    lua_getfield(L, LUA_REGISTRYINDEX, DEFINITIONS);
    lua_rawgeti(L, -1, job->law->reference);
    lua_rawgeti(L, -1, FORCE);
    lua_replace(L, FORCE);
    lua_rawgeti(L, -1, ENERGY);
    lua_replace(L, ENERGY);
    links->totals = (abut_link_totals){0};
    for (int32_t i = 0; i < links->count; i++) {
        abut_link link = abut_link_at(links, i, 1, job->law->kind.memory);
        respond(L, &job->law->kind, links->stiffness, &link);
        abut_store_link(&link, 1, links->stiffness, links, i, &links->totals);
    }
    return 0;
}

static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    const custom *self = (const custom *)law->kind;
    if (!abut_require(lua_checkstack(self->L, 2), err, "a custom law has run out of stack")) return;
    lua_pushcfunction(self->L, respond_all);
    lua_pushlightuserdata(self->L, &(request){self, links});
    if (lua_pcall(self->L, 1, 0, 0) == LUA_OK) return;
    abut_fail(err, ABUT_INVALID, "%s",
              lua_type(self->L, -1) == LUA_TSTRING ? lua_tostring(self->L, -1)
                                                   : "a custom law failed");
    lua_pop(self->L, 1);
}

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)given, (void)constants, (void)err;
}

static void keep_definition(lua_State *L, custom *self) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, DEFINITIONS);
    lua_createtable(L, THREAD, 0);
    lua_getfield(L, 1, "force");
    lua_rawseti(L, -2, FORCE);
    if (bind_field(L, 1, "energy")) lua_rawseti(L, -2, ENERGY);
    lua_State *thread = lua_newthread(L);
    lua_rawseti(L, -2, THREAD);
    self->reference = luaL_ref(L, -2);
    self->L = thread;
}

static int construct(lua_State *L) {
    bind_options(L, 1,
                 (const bind_option[]){{"force", "function"},
                                       {"energy", "function?"},
                                       {"memory", "whole?"},
                                       {"contact", "boolean?"},
                                       {0}});
    const int32_t memory = bind_integer(L, 1, "memory", 0);
    if (memory > 1000) bind_fail(L, "memory is at most 1000 numbers, not %d", memory);
    abut_error err = {0};
    void **holder = bind_box(L, NULL);
    custom *self = *holder = abut_new(sizeof *self, destroy, &err);
    bind_finish(L, &err);
    self->kind = (abut_law_kind){.name = "custom",
                                 .components = 1,
                                 .memory = memory,
                                 .contact = bind_flag(L, 1, "contact"),
                                 .viscous = true,
                                 .hardens = true,
                                 .prepare = prepare,
                                 .evaluate = evaluate};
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
