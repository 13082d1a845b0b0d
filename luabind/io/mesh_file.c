/* core.fe's readers of meshes and decks. Users do not see them. */
#include "bind.h"
#include "io/deck/deck_file.h"

/* Pushes a table with a name under `key`, and nodes. */
static void push_record(lua_State *L, const char *key, const char *name, const abut_matrix *nodes) {
    lua_createtable(L, 0, 4);
    bind_set_string(L, key, name);
    bind_set_object(L, "nodes", &bind_matrix_type, nodes);
}

/* Pushes points, blocks and sets. */
static int push_mesh(lua_State *L, const abut_mesh *mesh) {
    bind_share(L, &bind_matrix_type, mesh->points);
    lua_createtable(L, mesh->block_count, 0);
    for (int32_t i = 0; i < mesh->block_count; lua_rawseti(L, -2, ++i)) {
        push_record(L, "type", mesh->blocks[i].type, mesh->blocks[i].nodes);
        bind_set_object(L, "numbers", &bind_matrix_type, mesh->blocks[i].numbers);
        bind_set_integer(L, "dimension", mesh->blocks[i].dimension);
    }
    lua_createtable(L, mesh->set_count, 0);
    for (int32_t i = 0; i < mesh->set_count; lua_rawseti(L, -2, ++i)) {
        push_record(L, "name", mesh->sets[i].name, mesh->sets[i].nodes);
        bind_set_object(L, "faces", &bind_matrix_type, mesh->sets[i].faces);
    }
    return 3;
}

/* read_mesh(path) --> points, blocks, sets */
static int read_mesh(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_mesh *mesh = *box = abut_read_mesh(path, &err);
    bind_finish(L, &err);
    return push_mesh(L, mesh);
}

static void set_place(lua_State *L, const char *key, abut_text_place place) {
    lua_pushfstring(L, "%s:%d", place.text->path, place.line + 1);
    lua_setfield(L, -2, key);
}

/* Pushes a line's fields as text, with `numbers` for those that are, and its place as `at`. */
static void push_line(lua_State *L, const abut_text_place *line) {
    lua_newtable(L);
    set_place(L, "at", *line);
    lua_newtable(L);
    abut_word field;
    const char *at = abut_line_at(line);
    for (int32_t i = 1; abut_deck_field(&at, field); i++) {
        lua_pushstring(L, field);
        lua_rawseti(L, -3, i);
        const char *end = field;
        double value;
        if (!abut_parse_number(&end, '.', &value) || *end) continue;
        lua_pushnumber(L, value);
        lua_rawseti(L, -2, i);
    }
    lua_setfield(L, -2, "numbers");
}

static void set_lines(lua_State *L, const char *key, const abut_text_place *from,
                      const abut_text_place *to) {
    lua_newtable(L);
    for (int32_t i = 0; i < to - from; lua_rawseti(L, -2, ++i)) push_line(L, from + i);
    lua_setfield(L, -2, key);
}

static void push_card(lua_State *L, const abut_other_card *other) {
    lua_newtable(L);
    bind_set_integer(L, "scope", other->scope);
    set_lines(L, "head", other->card.head, other->card.data);
    set_lines(L, "lines", other->card.data, other->card.end);
    lua_newtable(L);
    for (int32_t k = 0; k < 9; lua_rawseti(L, -2, ++k))
        lua_pushnumber(L, other->axes[k / 3][k % 3]);
    lua_setfield(L, -2, "axes");
}

/* Sets a field to the list of indices, counted from 1; their padding becomes zeros. */
static void set_indices(lua_State *L, const char *key, abut_int_list list) {
    lua_createtable(L, list.count, 0);
    for (int32_t k = 0; k < list.count; lua_rawseti(L, -2, ++k)) lua_pushinteger(L, list.at[k] + 1);
    lua_setfield(L, -2, key);
}

/* find(kind, scope, field) --> {nodes, elements, faces} of a number or a set; or nothing */
static int find(lua_State *L) {
    static const char *const kinds[] = {"element", "surface", "node", NULL};
    const abut_deck_file *deck = *(void **)lua_touserdata(L, lua_upvalueindex(1));
    const abut_set_kind kind = (abut_set_kind)luaL_checkoption(L, 1, NULL, kinds);
    const int32_t scope = bind_check_whole(L, 2, "the scope");
    abut_draft_set set;
    int32_t single;
    if (!abut_deck_find(deck, kind, scope, bind_check_string(L, 3, "the name"), &set, &single))
        return 0;
    lua_createtable(L, 0, 3);
    set_indices(L, "nodes", set.nodes);
    set_indices(L, "elements", set.elements);
    set_indices(L, "faces", set.faces);
    return 1;
}

/* Pushes the type of every element, in the order of the file, and where each type is first met. */
static void push_types(lua_State *L, const abut_draft *draft) {
    const int32_t *nodes;
    lua_createtable(L, draft->elements.count, 0);
    for (int32_t e = 0; e < draft->elements.count; lua_rawseti(L, -2, ++e))
        lua_pushstring(L, abut_draft_home(draft, e, &nodes)->name);
    lua_newtable(L);
    for (int32_t i = 0; i < draft->elements.count; i++) {
        const abut_label *label = &draft->elements.labels[i];
        const abut_draft_type *type = abut_draft_home(draft, label->index, &nodes);
        if (nodes == type->rows.at + 1) set_place(L, type->name, label->place);
    }
}

/* read_deck(path) --> {cards, types, first_at, find, oriented_beams}, points, blocks, sets */
static int read_deck(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_deck_file *deck = *box = abut_read_deck_file(path, &err);
    bind_finish(L, &err);
    lua_newtable(L);
    lua_pushvalue(L, -2);
    lua_pushcclosure(L, find, 1);
    lua_setfield(L, -2, "find");
    lua_pushboolean(L, deck->inp->oriented_beams);
    lua_setfield(L, -2, "oriented_beams");
    push_types(L, deck->inp->draft);
    lua_setfield(L, -3, "first_at");
    lua_setfield(L, -2, "types");
    lua_newtable(L);
    for (int32_t i = 0; i < deck->inp->other_count; lua_rawseti(L, -2, ++i))
        push_card(L, &deck->inp->others[i]);
    lua_setfield(L, -2, "cards");
    return 1 + push_mesh(L, deck->mesh);
}

static void open_module(lua_State *L) {
    luaL_getsubtable(L, -1, "fe");
    bind_export(L, "abut.",
                (const luaL_Reg[]){{"read_mesh", read_mesh}, {"read_deck", read_deck}, {0}});
    lua_pop(L, 1);
}

BIND_MODULE(open_module);
