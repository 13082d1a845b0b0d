/* What abut.slide rests on. */
#include "bind.h"
#include "model/relink.h"
#include "solve/run/legs.h"
#include "solve/system/state.h"

/* A name, rows over the DOFs and their offsets, from `at` on. */
static abut_port port_at(lua_State *L, int at) {
    const abut_matrix *rows = bind_check(L, at + 1, &bind_matrix_type);
    const char *name = bind_check_string(L, at, "the name");
    abut_port port = {.offset = bind_to_vector(L, at + 2, "the offsets", rows->rows)};
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    abut_set_name(port.name, name, &err);
    port.columns = *box = abut_transpose(rows, &err);
    bind_finish(L, &err);
    return port;
}

/* relinked(model, set, B, gap, guard, weights, offset, area) --> model, the rise in rest energy */
static int relinked(lua_State *L) {
    lua_settop(L, 8);
    const abut_model *old = bind_check(L, 1, &bind_model_type);
    const abut_port links = port_at(L, 2), guard = port_at(L, 5);
    const abut_matrix *area = bind_to_vector(L, 8, "the areas", -1);
    const int32_t s = BIND_FIND(L, "link set", links.name, old->sets, old->set_count);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    abut_model *m = *box = abut_model_relinked(old, links, area, &err);
    bind_finish(L, &err);
    abut_model_record_guard(m, guard, &err);
    const double before = abut_rest_energy(&old->sets[s], &err);
    lua_pushnumber(L, abut_rest_energy(&m->sets[s], &err) - before);
    bind_raise(L, &err);
    return 2;
}

/* last_state(result, model, set) --> u, the set's deformation if the result has it */
static int last_state(lua_State *L) {
    const abut_state *state = ((const abut_result *)bind_check(L, 1, &bind_result_type))->last;
    const abut_model *m = bind_check(L, 2, &bind_model_type);
    const char *name = bind_check_string(L, 3, "the name");
    const int32_t s = BIND_FIND(L, "link set", name, m->sets, m->set_count);
    if (!state || state->u->rows != m->size) return 0;
    const abut_set_state *own = abut_state_of_set(state, m, s);
    bind_share(L, &bind_matrix_type, state->u);
    if (!own || own->deformation->rows != m->sets[s].port.columns->cols) return 1;
    bind_share(L, &bind_matrix_type, own->deformation);
    return 2;
}

/* carried(result, model) --> a result to go on from */
static int carried(lua_State *L) {
    const abut_result *result = bind_check(L, 1, &bind_result_type);
    const abut_model *m = bind_check(L, 2, &bind_model_type);
    abut_error err = {0};
    void **box = bind_box(L, &bind_result_type);
    *box = abut_result_carried(result, m, &err);
    return bind_finish(L, &err);
}

/* join_legs({{result =, between_samples =}, ...}, datum) --> result */
static int join_legs(lua_State *L) {
    bind_expect(L, 1, "the legs", "table[]");
    const double datum = luaL_checknumber(L, 2);
    const int32_t count = (int32_t)lua_rawlen(L, 1);
    abut_leg *legs = bind_scratch(L, count, sizeof *legs);
    const int leg = lua_gettop(L) + 1;
    for (int32_t k = 0; k < count; k++, lua_settop(L, leg - 1)) {
        lua_rawgeti(L, 1, k + 1);
        lua_getfield(L, leg, "result");
        legs[k] = (abut_leg){bind_check(L, leg + 1, &bind_result_type),
                             bind_flag(L, leg, "between_samples")};
    }
    abut_error err = {0};
    void **box = bind_box(L, &bind_result_type);
    *box = abut_join_legs(count, legs, datum, &err);
    return bind_finish(L, &err);
}

static void open_module(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"relinked", relinked},
        {"last_state", last_state},
        {"carried", carried},
        {"join_legs", join_legs},
        {0},
    };
    bind_export(L, "abut.", functions);
}

BIND_MODULE(open_module);
