/* The search behind a part's bars. */
#include "fe/embed.h"
#include "element_kind.h"

/* embed_bars(points, blocks, ends) --> points, shapes, strains */
static int embed_bars(lua_State *L) {
    lua_settop(L, 3);
    const abut_matrix *points = bind_check(L, 1, &bind_matrix_type);
    const abut_matrix *ends = bind_check(L, 3, &bind_matrix_type);
    bind_expect(L, 2, "the blocks", "table[]");
    const int32_t count = (int32_t)lua_rawlen(L, 2);
    abut_block *blocks = bind_scratch(L, count, sizeof *blocks);
    const int block = lua_gettop(L) + 1;
    for (int32_t b = 0; b < count; b++, lua_settop(L, block - 1)) {
        lua_rawgeti(L, 2, b + 1);
        lua_getfield(L, block, "type");
        lua_getfield(L, block, "nodes");
        blocks[b] = (abut_block){bind_to_element_kind(L, block + 1), points,
                                 bind_check(L, block + 2, &bind_matrix_type)};
    }
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_embedding *found = *box = abut_embed(count, blocks, ends, &err);
    bind_finish(L, &err);
    bind_share(L, &bind_matrix_type, found->points);
    bind_share(L, &bind_matrix_type, found->shapes);
    bind_share(L, &bind_matrix_type, found->strains);
    return 3;
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.", (const luaL_Reg[]){{"embed_bars", embed_bars}, {0}});
}

BIND_MODULE(open_module);
