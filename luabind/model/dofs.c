/* A model's DOFs: finding them by number or name, adding one, and how the ground moves them. */
#include "bind.h"

enum { OPTIONS = 2 };

static abut_model *self(lua_State *L) { return bind_check(L, 1, &bind_model_type); }

/* Pushes a DOF's number, or the list of numbers that a name stands for. */
static void push_named(lua_State *L, int at, const abut_model *m) {
    if (lua_type(L, at) != LUA_TSTRING) {
        lua_pushvalue(L, at);
        return;
    }
    const abut_group *group =
        &m->groups[BIND_FIND(L, "DOF", lua_tostring(L, at), m->groups, m->group_count)];
    if (group->dofs->count == 0) bind_fail(L, "'%s' was not kept in the reduction", group->name);
    bind_push_indices(L, group->dofs);
}

/* Appends all the numbers in a value to the list at `flat`, and returns how many they were. */
static int32_t flatten(lua_State *L, int at, const abut_model *m, const char *what, int flat,
                       int32_t depth) {
    int32_t count = 0;
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    push_named(L, at, m);
    const int value = lua_gettop(L);
    if (lua_istable(L, value) && depth < 3) {
        bind_expect(L, value, what, "any[]");
        for (lua_Integer i = 1; lua_rawgeti(L, value, i) != LUA_TNIL; i++, lua_pop(L, 1))
            count += flatten(L, lua_gettop(L), m, what, flat, depth + 1);
    } else {
        bind_expect(L, value, what, "whole");
        lua_rawseti(L, flat, (lua_Integer)lua_rawlen(L, flat) + 1);
        count = 1;
    }
    lua_settop(L, value - 1);
    return count;
}

static int32_t common_width(lua_State *L, int at, const char *what) {
    lua_Unsigned width = 1;
    for (lua_Integer i = 1; lua_istable(L, at) && i <= (lua_Integer)lua_rawlen(L, at);
         i++, lua_pop(L, 1)) {
        const lua_Unsigned own = lua_rawgeti(L, at, i) == LUA_TTABLE ? lua_rawlen(L, -1) : 1;
        if (i > 1 && own != width)
            bind_fail(L, "entry %lld of %s has %llu DOFs, but the first has %llu", i, what, own,
                      width);
        width = own;
    }
    return (int32_t)width;
}

const abut_indices *bind_to_dofs(lua_State *L, int at, const abut_model *model, const char *what,
                                 int32_t *width) {
    at = lua_absindex(L, at);
    lua_newtable(L);
    const int flat = lua_gettop(L);
    const int32_t count = flatten(L, at, model, what, flat, 0);
    if (width) *width = common_width(L, at, what);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    abut_indices *dofs = *box = abut_indices_new(count, &err);
    bind_finish(L, &err);
    for (int32_t i = 0; i < count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, flat, i + 1);
        dofs->at[i] = (int32_t)lua_tonumber(L, -1) - 1;
        if (dofs->at[i] >= model->size)
            bind_fail(L, "%s holds DOF %d, but the model has %d", what, dofs->at[i] + 1,
                      model->size);
    }
    return dofs;
}

static int add_dof(lua_State *L) {
    bind_options(
        L, OPTIONS,
        (const bind_option[]){
            {"name", "string?"}, {"mass", "nonnegative?"}, {"ground", "number|number[]?"}, {0}});
    abut_model *m = self(L);
    const int32_t directions = m->influence->cols;
    const abut_matrix *given = bind_vector(L, OPTIONS, "ground", directions);
    double *first_only = bind_scratch(L, directions + 1, sizeof(double));
    const char *name = bind_string(L, OPTIONS, "name");
    const double mass = bind_number(L, OPTIONS, "mass", 0);
    first_only[0] = 1;
    abut_error err = {0};
    abut_group group = {0};
    if (name) abut_set_name(group.name, name, &err);
    (void)abut_require(!name || ABUT_FIND(m->groups, m->group_count, name) < 0, &err,
                       "there is already a DOF named '%s'", name);
    abut_model_add_dof(m, mass, given ? given->values : first_only, &err);
    group.dofs = abut_indices_range(m->size - 1, 1, &err);
    if (name) abut_model_add_group(m, group, &err);
    abut_release(group.dofs);
    bind_raise(L, &err);
    lua_pushinteger(L, m->size);
    return 1;
}

static int named_dofs(lua_State *L) {
    bind_check_string(L, 2, "the name");
    push_named(L, 2, self(L));
    return 1;
}

static int set_ground(lua_State *L) {
    abut_model *m = self(L);
    const abut_matrix *influence = bind_to_matrix(L, 2, "the influence");
    abut_error err = {0};
    abut_model_set_ground(m, influence, &err);
    return bind_finish_method(L, &err);
}

static void open_module(lua_State *L) {
    bind_extend(
        L, &bind_model_type,
        (const luaL_Reg[]){{"dof", add_dof}, {"dofs", named_dofs}, {"ground", set_ground}, {0}});
}

BIND_MODULE(open_module);
