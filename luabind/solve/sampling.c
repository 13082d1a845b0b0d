/* The kernel's part in abut.sample_links and abut.compress, whose Lua functions check the
 * arguments. */
#include "bind.h"
#include "matrix/product.h"
#include "model/diagonalise.h"
#include "model/playback.h"
#include "model/sampled.h"
#include "model/training.h"

static const abut_model *model_at(lua_State *L, int at) {
    return bind_check(L, at, &bind_model_type);
}

/* A copy of the first argument, which a law in Lua cannot change. */
static const abut_model *own_model(lua_State *L) {
    const abut_model *given = model_at(L, 1);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_model_copy(given, &err);
    bind_raise(L, &err);
    return *box;
}

static int32_t named_set(lua_State *L, const abut_model *m) {
    return BIND_FIND(L, "link set", bind_check_string(L, 2, "the link set's name"), m->sets,
                     m->set_count);
}

/* keep(m, name, links, weights) --> model */
static int keep(lua_State *L) {
    lua_settop(L, 4);
    const abut_model *m = own_model(L);
    const int32_t set = named_set(L, m);
    const abut_indices *links = bind_to_indices(L, 3, "the links");
    const abut_matrix *weights = bind_to_vector(L, 4, "the weights", links->count);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_model_sampled(m, set, links, weights, &err);
    return bind_finish(L, &err);
}

/* kept(m, name) --> the acting links' numbers in the whole set; or nothing, if all act */
static int kept(lua_State *L) {
    const abut_model *m = model_at(L, 1);
    const int32_t set = named_set(L, m);
    if (!abut_is_sampled(m, set)) return 0;
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_sampled_links(m, set, &err);
    bind_raise(L, &err);
    bind_push_indices(L, *box);
    return 1;
}

/* may_screen(m, name) --> whether all of a set's links act, and need not */
static int may_screen(lua_State *L) {
    const abut_model *m = model_at(L, 1);
    const int32_t set = named_set(L, m);
    lua_pushboolean(L, !abut_is_sampled(m, set) && !abut_needs_all_links(m, set));
    return 1;
}

/* names(m) --> those of the link sets, without the copies that m:links makes */
static int names(lua_State *L) {
    const abut_model *m = model_at(L, 1);
    lua_createtable(L, m->set_count, 0);
    for (int32_t s = 0; s < m->set_count; s++) {
        lua_pushstring(L, m->sets[s].port.name);
        lua_rawseti(L, -2, s + 1);
    }
    return 1;
}

/* doubt(m, share) --> kind, text; or nothing, if a motion of that share is like the training */
static int doubt(lua_State *L) {
    const abut_model *m = model_at(L, 1);
    const double share = luaL_checknumber(L, 2);
    abut_error err = {0};
    const abut_training_doubt found = abut_doubt_training(m, share, &err);
    bind_raise(L, &err);
    if (!found.kind) return 0;
    lua_pushstring(L, found.kind);
    lua_pushstring(L, found.text);
    return 2;
}

/* whole(m) --> model */
static int whole(lua_State *L) {
    const abut_model *m = own_model(L);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_model_unsampled(m, &err);
    return bind_finish(L, &err);
}

/* with_law(m, name, law) --> model */
static int with_law(lua_State *L) {
    lua_settop(L, 3);
    const abut_model *m = model_at(L, 1);
    const int32_t set = named_set(L, m);
    const abut_law *law = bind_to_law(L, 3);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_model_with_law(m, set, law, &err);
    return bind_finish(L, &err);
}

/* with_matrices(m, M, C, K) --> model */
static int with_matrices(lua_State *L) {
    const abut_model *m = model_at(L, 1);
    const abut_matrix *given[3];
    for (int k = 0; k < 3; k++) {
        given[k] = bind_check(L, 2 + k, &bind_matrix_type);
        if (given[k]->rows != m->size || given[k]->cols != m->size)
            bind_fail(L, "a matrix does not fit the model");
    }
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    abut_model *changed = *box = abut_model_copy(m, &err);
    bind_raise(L, &err);
    abut_replace(&changed->M, abut_retain(given[0]));
    abut_replace(&changed->C, abut_retain(given[1]));
    abut_replace(&changed->K, abut_retain(given[2]));
    return bind_finish(L, &err);
}

/* projected(m, T) --> model; unlike abut.reduce, it takes T's columns to be independent */
static int projected(lua_State *L) {
    const abut_model *m = model_at(L, 1);
    const abut_matrix *T = bind_check(L, 2, &bind_matrix_type);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_reduce(m, T, &err);
    return bind_finish(L, &err);
}

/* sum_of_products(A1, X1, A2, X2, ...) --> dense matrix */
static int sum_of_products(lua_State *L) {
    enum { MOST_FACTORS = 16 };
    const abut_matrix *factors[MOST_FACTORS];
    const int count = lua_gettop(L);
    if (count < 2 || count > MOST_FACTORS || count % 2) bind_fail(L, "give up to eight pairs");
    for (int k = 0; k < count; k++) factors[k] = bind_check(L, k + 1, &bind_matrix_type);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_sum_of_products(count / 2, factors, &err);
    return bind_finish_matrix(L, &err);
}

/* diagonalised(m, modes) --> model */
static int diagonalised(lua_State *L) {
    const abut_model *m = model_at(L, 1);
    const abut_matrix *modes = bind_check(L, 2, &bind_matrix_type);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_model_diagonalised(m, modes, &err);
    return bind_finish(L, &err);
}

/* play_back(m, name, samples, time, displacement, velocity?) --> force, loss, slipping,
 * departure */
static int play_back(lua_State *L) {
    lua_settop(L, 6);
    const abut_model *m = own_model(L);
    const abut_link_set *set = &m->sets[named_set(L, m)];
    const abut_indices *samples = bind_to_indices(L, 3, "the samples");
    const abut_known_motion motion = {bind_to_vector(L, 4, "the times", -1),
                                      bind_check(L, 5, &bind_matrix_type),
                                      bind_test(L, 6, &bind_matrix_type)};
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    const abut_link_history *history = *box = abut_link_history_of(set, motion, samples, &err);
    bind_raise(L, &err);
    bind_share(L, &bind_matrix_type, history->force);
    bind_finish(L, &err);
    bind_share(L, &bind_matrix_type, history->loss);
    bind_share(L, &bind_matrix_type, history->slipping);
    bind_share(L, &bind_matrix_type, history->departure);
    return 4;
}

/* rest_tangents(m, name) --> matrix */
static int rest_tangents(lua_State *L) {
    const abut_model *m = own_model(L);
    const int32_t set = named_set(L, m);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_rest_tangents(&m->sets[set], &err);
    return bind_finish_matrix(L, &err);
}

/* with_envelope(m, columns, least) --> model */
static int with_envelope(lua_State *L) {
    const abut_model *m = model_at(L, 1);
    const abut_matrix *columns = bind_check(L, 2, &bind_matrix_type);
    const double least = luaL_checknumber(L, 3);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_model_copy(m, &err);
    abut_model_set_envelope(*box, columns, least, &err);
    return bind_finish(L, &err);
}

/* rest_in(derived, m) --> vector */
static int rest_in(lua_State *L) {
    const abut_model *derived = model_at(L, 1), *m = model_at(L, 2);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_model_rest_in(derived, m, &err);
    return bind_finish_matrix(L, &err);
}

/* scaled(signal or motion, factor) --> signal */
static int scaled(lua_State *L) {
    const double factor = luaL_checknumber(L, 2);
    abut_signal description = *bind_to_signal(L, 1, "the signal");
    abut_error err = {0};
    void **values = bind_box(L, NULL), **box = bind_box(L, &bind_signal_type);
    if (description.values)
        description.values = *values = abut_scale(factor, description.values, &err);
    description.amplitude *= factor;
    *box = abut_signal_new(description, &err);
    return bind_finish(L, &err);
}

static void open_module(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"keep", keep},
        {"kept", kept},
        {"names", names},
        {"may_screen", may_screen},
        {"doubt", doubt},
        {"whole", whole},
        {"with_law", with_law},
        {"diagonalised", diagonalised},
        {"with_matrices", with_matrices},
        {"sum_of_products", sum_of_products},
        {"projected", projected},
        {"play_back", play_back},
        {"rest_tangents", rest_tangents},
        {"with_envelope", with_envelope},
        {"rest_in", rest_in},
        {"scaled", scaled},
        {0},
    };
    luaL_getsubtable(L, -1, "sampling");
    bind_export(L, "abut.", functions);
    lua_pop(L, 1);
}

BIND_MODULE(open_module);
