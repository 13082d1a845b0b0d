/* core.fe: the points of inelastic solids, and what they remember. Users do not see it. */
#include "element_kind.h"
#include "fe/gauss_points.h"
#include "solve/system/state.h"

static abut_inelasticity material_at(lua_State *L, int at) {
    return lua_toboolean(L, at) ? ABUT_CRACKS : ABUT_FLOWS;
}

/* integration_rule(type, cracks) --> a row of natural coordinates for each point; an element's
 * inner DOFs */
static int integration_rule(lua_State *L) {
    const abut_element_kind *kind = bind_to_element_kind(L, 1);
    const int32_t inner = abut_inner_dofs(kind, material_at(L, 2));
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    abut_matrix *places = *box = abut_dense(kind->shape->points, 3, &err);
    for (int32_t q = 0; places && q < places->rows; q++)
        for (int32_t d = 0; d < 3; d++) abut_column(places, d)[q] = kind->shape->rule[q][d];
    bind_finish(L, &err);
    lua_pushinteger(L, inner);
    return 2;
}

/* gauss_points(type, points, nodes, numbers, rho, first DOFs, size, first inner DOF, cracks) -->
 * B', volumes, inner masses */
static int gauss_points(lua_State *L) {
    lua_settop(L, 9);
    const abut_block block = {bind_to_element_kind(L, 1), bind_check(L, 2, &bind_matrix_type),
                              bind_check(L, 3, &bind_matrix_type),
                              bind_to_vector(L, 4, "the elements' numbers", -1)};
    const abut_assembly how = {{.E = 1, .rho = luaL_checknumber(L, 5)},
                               bind_to_indices(L, 6, "the first DOFs"),
                               bind_check_whole(L, 7, "the size")};
    const int32_t inner = bind_check_whole(L, 8, "the first inner DOF") - 1;
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_gauss_points *points = *box =
        abut_gauss_points_of(&block, &how, inner, material_at(L, 9), &err);
    bind_finish(L, &err);
    bind_share(L, &bind_matrix_type, points->strains);
    bind_share(L, &bind_matrix_type, points->volumes);
    bind_share(L, &bind_matrix_type, points->inner_mass);
    return 3;
}

static const abut_state *last_state(lua_State *L, int at, const abut_model *m) {
    const abut_state *last = ((const abut_result *)bind_check(L, at, &bind_result_type))->last;
    if (!last) bind_fail(L, "the result was saved by version 0.1, without its last state");
    if (last->u->rows != m->size)
        bind_fail(L, "the result has %d DOFs, but the model has %d", last->u->rows, m->size);
    return last;
}

/* last_displacement(model, result) */
static int last_displacement(lua_State *L) {
    bind_share(L, &bind_matrix_type, last_state(L, 2, bind_check(L, 1, &bind_model_type))->u);
    return 1;
}

/* link_state(model, name, result) --> the set's deformations and memory at the end of the run, or
 * with none at rest */
static int link_state(lua_State *L) {
    const abut_model *m = bind_check(L, 1, &bind_model_type);
    const char *name = bind_check_string(L, 2, "the name");
    const int32_t s = BIND_FIND(L, "link set", name, m->sets, m->set_count);
    if (lua_isnoneornil(L, 3)) {
        bind_share(L, &bind_matrix_type, m->sets[s].port.offset);
        bind_share(L, &bind_matrix_type, m->sets[s].memory);
        return 2;
    }
    const abut_set_state *own = abut_state_of_set(last_state(L, 3, m), m, s);
    if (!own || own->memory->rows != m->sets[s].memory->rows)
        bind_fail(L, "the result is not of this model");
    bind_share(L, &bind_matrix_type, own->deformation);
    bind_share(L, &bind_matrix_type, own->memory);
    return 2;
}

/* link_response(model, name, deformations, before, remembered) --> the forces per area, and the
 * memory, after a slow step */
static int link_response(lua_State *L) {
    lua_settop(L, 5);
    const abut_model *m = bind_check(L, 1, &bind_model_type);
    const char *name = bind_check_string(L, 2, "the name");
    const abut_link_set set = m->sets[BIND_FIND(L, "link set", name, m->sets, m->set_count)];
    const int32_t components = set.port.columns->cols;
    abut_links links = {.count = set.count,
                        .deformation = bind_to_vector(L, 3, "the deformations", components)->values,
                        .rate = bind_scratch(L, components, sizeof(double)),
                        .before = bind_to_vector(L, 4, "those before", components)->values,
                        .remembered = bind_to_vector(L, 5, "the memory", set.memory->rows)->values};
    abut_error err = {0};
    void **force = bind_box(L, &bind_matrix_type);
    *force = abut_dense(components, 1, &err);
    bind_finish(L, &err);
    void **memory = bind_box(L, &bind_matrix_type);
    *memory = abut_dense(set.memory->rows, 1, &err);
    bind_finish(L, &err);
    links.force = ((abut_matrix *)*force)->values;
    links.memory = ((abut_matrix *)*memory)->values;
    abut_law_evaluate(set.law, &links, &err);
    bind_raise(L, &err);
    return 2;
}

static void open_module(lua_State *L) {
    luaL_getsubtable(L, -1, "fe");
    bind_export(L, "abut.",
                (const luaL_Reg[]){{"integration_rule", integration_rule},
                                   {"gauss_points", gauss_points},
                                   {"last_displacement", last_displacement},
                                   {"link_state", link_state},
                                   {"link_response", link_response},
                                   {0}});
    lua_pop(L, 1);
}

BIND_MODULE(open_module);
