/* Adding DOFs, links, loads and outputs to a model. */
#include "bind.h"

enum { OPTIONS = 2, GROUND = -1 };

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

static const abut_indices *dofs_field(lua_State *L, const char *key, int32_t *width) {
    return bind_field(L, OPTIONS, key) ? bind_to_dofs(L, -1, self(L), key, width) : NULL;
}

static const abut_matrix *vector_field(lua_State *L, const char *key, int32_t size) {
    return bind_field(L, OPTIONS, key) ? bind_to_vector(L, -1, key, size) : NULL;
}

static void require_one(lua_State *L, const char *const keys[], const char *listed) {
    int32_t given = 0;
    for (; *keys; keys++) given += bind_field(L, OPTIONS, *keys) != 0;
    if (given != 1) bind_fail(L, "give exactly one of %s", listed);
}

static void name_port(lua_State *L, char name[ABUT_NAME_SIZE]) {
    abut_error err = {0};
    abut_set_name(name, bind_string(L, OPTIONS, "name"), &err);
    bind_raise(L, &err);
}

/* A column scale (u[first] - u[second]) for every `stride`th pair. */
static const abut_matrix *differences(lua_State *L, int32_t rows, const abut_indices *first,
                                      const abut_indices *second, int32_t stride,
                                      const abut_matrix *scale) {
    if (second && second->count != first->count)
        bind_fail(L, "there are %d DOFs on one side, but %d on the other", first->count,
                  second->count);
    abut_error err = {0};
    void **triplets = bind_box(L, NULL), **box = bind_box(L, NULL);
    *triplets = abut_triplets_new(rows, first->count / stride, &err);
    for (int32_t j = 0; j < first->count / stride; j++) {
        const int32_t k = j * stride, plus = first->at[k], minus = second ? second->at[k] : GROUND;
        const double weight = scale ? scale->values[j] : 1;
        (void)abut_require(plus != minus, &err, "entry %d joins DOF %d to itself", j + 1, plus + 1);
        if (plus != GROUND) abut_triplets_add(*triplets, plus, j, weight, &err);
        if (minus != GROUND) abut_triplets_add(*triplets, minus, j, -weight, &err);
    }
    *box = abut_triplets_matrix(*triplets, &err);
    bind_finish(L, &err);
    return *box;
}

static const abut_matrix *transposed_field(lua_State *L, const char *key) {
    const abut_matrix *rows = bind_to_matrix(L, bind_field(L, OPTIONS, key), key);
    if (rows->cols != self(L)->size)
        bind_fail(L, "%s has %d columns, but the model has %d DOFs", key, rows->cols,
                  self(L)->size);
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    *box = abut_transpose(rows, &err);
    bind_finish(L, &err);
    return *box;
}

static const abut_indices *without_ground(lua_State *L, const abut_indices *dofs) {
    if (!dofs) return NULL;
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    abut_indices *kept = *box = abut_indices_new(dofs->count, &err);
    bind_finish(L, &err);
    kept->count = 0;
    for (int32_t i = 0; i < dofs->count; i++)
        if (dofs->at[i] != GROUND) kept->at[kept->count++] = dofs->at[i];
    return kept;
}

/* One gap for all links, or one for each, is in their first components; or each component has its
 * own. */
static const abut_matrix *gaps(lua_State *L, int32_t count, int32_t components) {
    const int at = bind_field(L, OPTIONS, "gap");
    if (!at) return NULL;
    const abut_matrix *given = bind_to_vector(L, at, "gap", lua_isnumber(L, at) ? count : -1);
    if (given->rows != count || components == 1) return given;
    abut_error err = {0};
    void **box = bind_box(L, NULL);
    abut_matrix *all = *box = abut_dense(count * components, 1, &err);
    bind_finish(L, &err);
    for (int32_t i = 0; i < count; i++) all->values[(int64_t)i * components] = given->values[i];
    return all;
}

/* A scalar law on {normal, t1, t2} acts on the normals; the rest still belong to the interface. */
static void connect(lua_State *L, abut_link_set *set) {
    const int32_t components = set->law->kind->components;
    int32_t width = 1, other_width = 1;
    const abut_indices *first = dofs_field(L, "first", &width),
                       *second = dofs_field(L, "second", &other_width);
    const bool general = bind_field(L, OPTIONS, "B");
    if (!general && (!first || first->count == 0))
        bind_fail(L, "give the DOFs as first, or the operator as B");
    if (!general && ((second && other_width != width) ||
                     (components > 1 && width != components && first->count != components)))
        bind_fail(L, "a link of %s joins %d DOFs to as many: list them as {{normal, t1, t2}, ...}",
                  set->law->kind->name, components);
    set->port.columns =
        general ? transposed_field(L, "B")
                : differences(L, self(L)->size, first, second, components == 1 ? width : 1, NULL);
    set->first = without_ground(L, first);
    set->second = without_ground(L, second);
}

static int finish(lua_State *L, const abut_error *err) {
    bind_raise(L, err);
    lua_settop(L, 1);
    return 1;
}

static int add_links(lua_State *L) {
    bind_options(L, OPTIONS,
                 (const bind_option[]){{"name", "string"},
                                       {"law", "law|law[]"},
                                       {"first", "whole|string|table?"},
                                       {"second", "whole|string|table?"},
                                       {"B", "matrix?"},
                                       {"gap", "number|number[]|matrix?"},
                                       {"area", "positive|positive[]|matrix?"},
                                       {0}});
    abut_link_set set = {.port.local = true, .law = bind_to_law(L, bind_field(L, OPTIONS, "law"))};
    name_port(L, set.port.name);
    connect(L, &set);
    const int32_t components = set.law->kind->components,
                  count = set.port.columns->cols / components;
    set.port.offset = gaps(L, count, components);
    set.area = vector_field(L, "area", count);
    abut_error err = {0};
    abut_model_add_links(self(L), set, &err);
    return finish(L, &err);
}

static int add_load(lua_State *L) {
    bind_options(L, OPTIONS,
                 (const bind_option[]){{"name", "string"},
                                       {"dofs", "count|string|table?"},
                                       {"values", "number|number[]|matrix"},
                                       {0}});
    abut_model *m = self(L);
    const abut_indices *dofs = dofs_field(L, "dofs", NULL);
    const abut_matrix *values = vector_field(L, "values", dofs ? dofs->count : m->size);
    abut_port load = {.local = dofs != NULL};
    name_port(L, load.name);
    abut_error err = {0};
    abut_matrix *selection = dofs ? abut_selection(m->size, dofs, &err) : NULL;
    load.columns = dofs ? abut_multiply(selection, values, &err) : abut_retain(values);
    abut_model_add_load(m, load, &err);
    abut_release(load.columns);
    abut_release(selection);
    return finish(L, &err);
}

static abut_quantity quantity_of(lua_State *L) {
    const char *name = bind_string(L, OPTIONS, "quantity");
    return !name || *name == 'd' ? ABUT_DISPLACEMENT
           : *name == 'v'        ? ABUT_VELOCITY
                                 : ABUT_ACCELERATION;
}

static const abut_matrix *output_columns(lua_State *L, bool original) {
    if (bind_field(L, OPTIONS, "weights")) return transposed_field(L, "weights");
    const abut_indices *dofs =
        original ? bind_to_indices(L, bind_field(L, OPTIONS, "original"), "original")
                 : dofs_field(L, "dof", NULL);
    const int base = bind_field(L, OPTIONS, "relative_to");
    const abut_indices *bases = !base      ? NULL
                                : original ? bind_to_indices(L, base, "relative_to")
                                           : dofs_field(L, "relative_to", NULL);
    const int32_t rows = original ? abut_model_original_size(self(L)) : self(L)->size;
    return differences(L, rows, dofs, bases, 1, vector_field(L, "scale", dofs->count));
}

static void name_output(lua_State *L, abut_output *output) {
    const char *reason = bind_string(L, OPTIONS, "reason");
    name_port(L, output->port.name);
    output->limit = bind_number(L, OPTIONS, "limit", 0);
    if (reason && output->limit == 0) bind_fail(L, "a reason needs a limit");
    abut_error err = {0};
    if (output->limit > 0) abut_set_name(output->reason, reason ? reason : "it may not", &err);
    abut_explain(&err, "reason");
    bind_raise(L, &err);
}

static int add_force_output(lua_State *L) {
    bind_options(L, OPTIONS,
                 (const bind_option[]){{"name", "string"},
                                       {"link", "string"},
                                       {"scale", "number?"},
                                       {"limit", "positive?"},
                                       {"reason", "string?"},
                                       {0}});
    abut_model *m = self(L);
    abut_output output = {
        .quantity = ABUT_FORCE,
        .scale = bind_number(L, OPTIONS, "scale", 1),
        .set = BIND_FIND(L, "link set", bind_string(L, OPTIONS, "link"), m->sets, m->set_count)};
    name_output(L, &output);
    abut_error err = {0};
    abut_model_add_output(m, output, &err);
    return finish(L, &err);
}

static int add_output(lua_State *L) {
    bind_options(L, OPTIONS,
                 (const bind_option[]){{"name", "string"},
                                       {"dof", "count|string|table?"},
                                       {"original", "count|count[]?"},
                                       {"weights", "matrix?"},
                                       {"link", "string?"},
                                       {"relative_to", "whole|string|table?"},
                                       {"quantity", "'displacement'|'velocity'|'acceleration'?"},
                                       {"scale", "number|number[]?"},
                                       {"limit", "positive?"},
                                       {"reason", "string?"},
                                       {0}});
    require_one(L, (const char *[]){"dof", "original", "weights", "link", NULL},
                "dof, original, weights and link");
    if (bind_field(L, OPTIONS, "link")) return add_force_output(L);
    const bool original = bind_field(L, OPTIONS, "original"),
               weighted = bind_field(L, OPTIONS, "weights");
    if (weighted && (bind_field(L, OPTIONS, "scale") || bind_field(L, OPTIONS, "relative_to")))
        bind_fail(L, "weights take no scale or relative_to");
    abut_model *m = self(L);
    abut_output output = {
        .port = {.columns = output_columns(L, original), .local = !original && !weighted},
        .quantity = quantity_of(L)};
    name_output(L, &output);
    abut_error err = {0};
    if (original)
        abut_model_add_original_output(m, output, &err);
    else
        abut_model_add_output(m, output, &err);
    return finish(L, &err);
}

static int add_dof(lua_State *L) {
    bind_options(
        L, OPTIONS,
        (const bind_option[]){
            {"name", "string?"}, {"mass", "nonnegative?"}, {"ground", "number|number[]?"}, {0}});
    abut_model *m = self(L);
    const int32_t directions = m->influence->cols;
    const abut_matrix *given = vector_field(L, "ground", directions);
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
    return finish(L, &err);
}

static void open_module(lua_State *L) {
    bind_extend(L, &bind_model_type,
                (const luaL_Reg[]){{"dof", add_dof},
                                   {"dofs", named_dofs},
                                   {"link", add_links},
                                   {"load", add_load},
                                   {"output", add_output},
                                   {"ground", set_ground},
                                   {0}});
}

BIND_MODULE(open_module);
