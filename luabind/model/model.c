/* Making a model, and asking it questions. */
#include "bind.h"
#include "solve/statics.h"
#include "solve/transient.h"

const bind_type bind_model_type = {"model", abut_describe_model};

static abut_model *self(lua_State *L) { return bind_check(L, 1, &bind_model_type); }

int bind_finish_model(lua_State *L, const abut_error *err) {
    bind_finish(L, err);
    const abut_model *m = bind_check(L, -1, &bind_model_type);
    const size_t kilobytes = (abut_bytes(m->M) + abut_bytes(m->C) + abut_bytes(m->K)) / 1024;
    if (kilobytes > 0) lua_gc(L, LUA_GCSTEP, (int)kilobytes);
    return 1;
}

static const abut_matrix *matrix_field(lua_State *L, const char *key) {
    return bind_field(L, 1, key) ? bind_to_matrix(L, -1, key) : NULL;
}

static int new_model(lua_State *L) {
    bind_options(L, 1,
                 (const bind_option[]){
                     {"M", "matrix|table?"}, {"C", "matrix|table?"}, {"K", "matrix|table?"}, {0}});
    const abut_matrix *M = matrix_field(L, "M"), *C = matrix_field(L, "C"),
                      *K = matrix_field(L, "K");
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_model_new(M, C, K, &err);
    return bind_finish(L, &err);
}

static int size(lua_State *L) {
    lua_pushinteger(L, self(L)->size);
    return 1;
}

static int share(lua_State *L, const abut_matrix *A) {
    bind_share(L, &bind_matrix_type, A);
    return 1;
}

static int mass(lua_State *L) { return share(L, self(L)->M); }
static int damping(lua_State *L) { return share(L, self(L)->C); }
static int stiffness(lua_State *L) { return share(L, self(L)->K); }
static int influence(lua_State *L) { return share(L, self(L)->influence); }

static int load_vector(lua_State *L) {
    const abut_model *m = self(L);
    return share(
        L,
        m->loads[BIND_FIND(L, "load", bind_check_string(L, 2, "the name"), m->loads, m->load_count)]
            .columns);
}

static int push_tangent(lua_State *L, const abut_model *m, const double *u) {
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_tangent(m, u, &err);
    return bind_finish_matrix(L, &err);
}

static const double *displacement_at(lua_State *L, int at, const abut_model *m) {
    return lua_isnoneornil(L, at) ? NULL
                                  : bind_to_vector(L, at, "the displacement", m->size)->values;
}

static int tangent(lua_State *L) {
    return push_tangent(L, self(L), displacement_at(L, 2, self(L)));
}

static int link_tangents(lua_State *L) {
    const abut_model *m = self(L);
    const double *u = displacement_at(L, 2, m);
    for (abut_quantity by = ABUT_DISPLACEMENT; by <= ABUT_VELOCITY; by++) {
        abut_error err = {0};
        void **box = bind_box(L, &bind_matrix_type);
        *box = abut_link_tangent(m, u, by, &err);
        bind_finish_matrix(L, &err);
    }
    return 2;
}

static int modes(lua_State *L) {
    lua_settop(L, 2);
    push_tangent(L, self(L), NULL);
    return bind_modes(L, bind_check(L, -1, &bind_matrix_type), self(L)->M, 2);
}

static int stable_step(lua_State *L) {
    abut_error err = {0};
    lua_pushnumber(L, abut_stable_step(self(L), &err));
    bind_raise(L, &err);
    return 1;
}

static void set_indices(lua_State *L, const char *key, const abut_indices *list) {
    bind_push_indices(L, list);
    lua_setfield(L, -2, key);
}

static int sets(lua_State *L) {
    const abut_model *m = self(L);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_partition *p = *box = abut_model_partition(m, &err);
    bind_finish(L, &err);
    lua_createtable(L, 0, 5);
    set_indices(L, "modal", p->modal);
    set_indices(L, "interface", p->interface);
    set_indices(L, "first", p->first);
    set_indices(L, "second", p->second);
    set_indices(L, "active", p->active);
    return 1;
}

/* A list with, for each link set, what m:link would need to make it again. */
static int links(lua_State *L) {
    const abut_model *m = self(L);
    lua_createtable(L, m->set_count, 0);
    for (int32_t s = 0; s < m->set_count; s++) {
        const abut_link_set *set = &m->sets[s];
        abut_error err = {0};
        lua_createtable(L, 0, 8);
        bind_set_string(L, "name", set->port.name);
        bind_set_integer(L, "count", set->count);
        void **box = bind_box(L, &bind_matrix_type);
        *box = abut_transpose(set->port.columns, &err);
        bind_finish(L, &err);
        lua_setfield(L, -2, "B");
        bind_set_object(L, "gap", &bind_matrix_type, set->port.offset);
        bind_set_object(L, "area", &bind_matrix_type, set->area);
        bind_set_object(L, "law", &bind_law_type, set->law);
        set_indices(L, "first", set->first);
        set_indices(L, "second", set->second);
        lua_rawseti(L, -2, s + 1);
    }
    return 1;
}

/* m:index(dof or list): the coordinates that equal these original DOFs. */
static int index_of(lua_State *L) {
    const abut_model *m = self(L);
    const abut_indices *wanted = bind_to_indices(L, 2, "the DOFs");
    const int32_t originals = abut_model_original_size(m);
    int32_t *coordinate = bind_scratch(L, originals, sizeof *coordinate);
    for (int32_t j = 0; j < m->size; j++)
        if (m->original->at[j] >= 0 && m->original->at[j] < originals)
            coordinate[m->original->at[j]] = j + 1;
    lua_createtable(L, wanted->count, 0);
    for (int32_t i = 0; i < wanted->count; i++) {
        if (wanted->at[i] >= originals || coordinate[wanted->at[i]] == 0)
            bind_fail(L, "DOF %d was not kept; m:recover still gives its value", wanted->at[i] + 1);
        lua_pushinteger(L, coordinate[wanted->at[i]]);
        lua_rawseti(L, -2, i + 1);
    }
    if (!lua_istable(L, 2)) lua_rawgeti(L, -1, 1);
    return 1;
}

static int recover(lua_State *L) {
    bind_options(L, 3, (const bind_option[]){{"total", "boolean?"}, {0}});
    const abut_model *m = self(L);
    const abut_matrix *Q = bind_to_matrix(L, 2, "the coordinates");
    abut_error err = {0};
    const bool total = bind_flag(L, 3, "total");
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_model_recover(m, Q, total, &err);
    return bind_finish_matrix(L, &err);
}

static void list_names(luaL_Buffer *text, const char *title, const void *items, int32_t count,
                       size_t size) {
    for (int32_t i = 0; i < count; i++) {
        luaL_addstring(text, i == 0 ? title : ", ");
        luaL_addstring(text, (const char *)items + (size_t)i * size);
    }
}

static int describe(lua_State *L) {
    const abut_model *m = self(L);
    const int32_t originals = abut_model_original_size(m);
    luaL_Buffer text;
    luaL_buffinit(L, &text);
    lua_pushfstring(L, originals == m->size ? "model of %d DOFs" : "model of %d DOFs, from %d",
                    m->size, originals);
    luaL_addvalue(&text);
    for (int32_t s = 0; s < m->set_count; s++) {
        lua_pushfstring(L, "\n  links %s: %d of %s", m->sets[s].port.name, m->sets[s].count,
                        m->sets[s].law->kind->name);
        luaL_addvalue(&text);
    }
    list_names(&text, "\n  loads: ", m->loads, m->load_count, sizeof *m->loads);
    list_names(&text, "\n  outputs: ", m->outputs, m->output_count, sizeof *m->outputs);
    luaL_pushresult(&text);
    return 1;
}

static void open_module(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"size", size},
        {"mass", mass},
        {"damping", damping},
        {"stiffness", stiffness},
        {"influence", influence},
        {"load_vector", load_vector},
        {"tangent", tangent},
        {"modes", modes},
        {"stable_step", stable_step},
        {"sets", sets},
        {"links", links},
        {"index", index_of},
        {"recover", recover},
        {"link_tangents", link_tangents},
        {"__tostring", describe},
        {0},
    };
    bind_export(L, "abut.", (const luaL_Reg[]){{"model", new_model}, {0}});
    bind_define(L, &bind_model_type, methods);
}

BIND_MODULE(open_module);
