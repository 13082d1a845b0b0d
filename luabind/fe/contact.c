/* The searches behind m:contact and abut.split. */
#include "bind.h"
#include "fe/pairing.h"
#include "fe/separate.h"

/* Faces are as m:faces lists them. */
static abut_surface read_surface(lua_State *L, int at, const abut_matrix *points) {
    bind_expect(L, at, "the faces", "table[]");
    const int32_t count = (int32_t)lua_rawlen(L, at);
    abut_facet *facets = bind_scratch(L, count, sizeof *facets);
    const int face = lua_gettop(L) + 1;
    abut_error err = {0};
    for (int32_t i = 0; i < count; i++, lua_settop(L, face - 1)) {
        lua_rawgeti(L, at, i + 1);
        facets[i] = (abut_facet){(int32_t)lua_rawlen(L, face),
                                 .thickness = bind_number(L, face, "thickness", 0),
                                 .modulus = bind_number(L, face, "modulus", 1)};
        for (int32_t k = 0; k < abut_fewer(facets[i].count, ABUT_FACE_NODES); k++) {
            lua_rawgeti(L, face, k + 1);
            facets[i].nodes[k] = bind_check_whole(L, -1, "a node") - 1;
        }
        abut_facet_place(&facets[i], points, &err);
        bind_raise(L, &err);
    }
    return (abut_surface){count, facets};
}

static void push_pair(lua_State *L, abut_pair pair) {
    lua_createtable(L, 0, 5);
    bind_set_integer(L, "node", pair.node + 1);
    bind_set_number(L, "area", pair.area);
    bind_set_number(L, "gap", pair.gap);
    bind_set_number(L, "size", pair.size);
    bind_set_number(L, "compliance", pair.compliance);
}

/* pair_surfaces(points, first, second, by node, within) --> pairs, columns */
static int pair_surfaces(lua_State *L) {
    lua_settop(L, 5);
    const abut_matrix *points = bind_to_matrix(L, 1, "the points");
    if (points->cols != 3) bind_fail(L, "the points have %d columns, not 3", points->cols);
    const abut_surface first = read_surface(L, 2, points), second = read_surface(L, 3, points);
    const abut_pairing_options options = {lua_toboolean(L, 4) ? ABUT_NODE_TO_SURFACE
                                                              : ABUT_SURFACE_TO_SURFACE,
                                          points->rows, luaL_optnumber(L, 5, INFINITY)};
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_pairing *pairing = *box = abut_pair_surfaces(first, second, options, &err);
    bind_finish(L, &err);
    lua_createtable(L, pairing->count, 0);
    for (int32_t i = 0; i < pairing->count; i++) {
        push_pair(L, pairing->pairs[i]);
        lua_rawseti(L, -2, i + 1);
    }
    bind_share(L, &bind_matrix_type, pairing->columns);
    return 2;
}

/* separators(model, pieces) --> DOFs */
static int separators(lua_State *L) {
    const abut_model *m = bind_check(L, 1, &bind_model_type);
    const int32_t pieces = bind_check_whole(L, 2, "pieces");
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_separators(m->M, m->K, pieces, &err);
    bind_finish(L, &err);
    bind_push_indices(L, *box);
    return 1;
}

static void open_module(lua_State *L) {
    bind_export(
        L, "abut.",
        (const luaL_Reg[]){{"pair_surfaces", pair_surfaces}, {"separators", separators}, {0}});
}

BIND_MODULE(open_module);
