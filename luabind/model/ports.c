/* Adding links, loads and outputs to a model. */
#include "bind.h"

#include <string.h>

enum { OPTIONS = 2, GROUND = -1 };

static abut_model *self(lua_State *L) { return bind_check(L, 1, &bind_model_type); }

static const abut_indices *dofs_field(lua_State *L, const char *key, int32_t *width) {
    return bind_field(L, OPTIONS, key) ? bind_to_dofs(L, -1, self(L), key, width) : NULL;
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
    const bool original = strcmp(key, "original_weights") == 0;
    const int32_t size = original ? abut_model_original_size(self(L)) : self(L)->size;
    if (rows->cols != size)
        bind_fail(L, "%s has %d columns, but the model has %d DOFs", key, rows->cols, size);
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
        bind_fail(L, "a link of %s joins %d DOFs to as many: list them as {{%s}, ...}",
                  set->law->kind->name, components,
                  components == 3 ? "normal, t1, t2" : "first, ...");
    set->port.columns =
        general ? transposed_field(L, "B")
                : differences(L, self(L)->size, first, second, components == 1 ? width : 1, NULL);
    set->first = without_ground(L, first);
    set->second = without_ground(L, second);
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
    set.area = bind_vector(L, OPTIONS, "area", count);
    abut_error err = {0};
    abut_model_add_links(self(L), set, &err);
    return bind_finish_method(L, &err);
}

static int add_load(lua_State *L) {
    bind_options(L, OPTIONS,
                 (const bind_option[]){{"name", "string"},
                                       {"dofs", "count|string|table?"},
                                       {"values", "number|number[]|matrix"},
                                       {0}});
    abut_model *m = self(L);
    const abut_indices *dofs = dofs_field(L, "dofs", NULL);
    const abut_matrix *values = bind_vector(L, OPTIONS, "values", dofs ? dofs->count : m->size);
    abut_port load = {.local = dofs != NULL};
    name_port(L, load.name);
    abut_error err = {0};
    abut_matrix *selection = dofs ? abut_selection(m->size, dofs, &err) : NULL;
    load.columns = dofs ? abut_multiply(selection, values, &err) : abut_retain(values);
    abut_model_add_load(m, load, &err);
    abut_release(load.columns);
    abut_release(selection);
    return bind_finish_method(L, &err);
}

static abut_quantity quantity_of(lua_State *L) {
    const char *name = bind_string(L, OPTIONS, "quantity");
    return !name || *name == 'd' ? ABUT_DISPLACEMENT
           : *name == 'v'        ? ABUT_VELOCITY
                                 : ABUT_ACCELERATION;
}

static const abut_matrix *output_columns(lua_State *L, bool original) {
    if (bind_field(L, OPTIONS, "weights")) return transposed_field(L, "weights");
    if (bind_field(L, OPTIONS, "original_weights")) return transposed_field(L, "original_weights");
    const abut_indices *dofs =
        original ? bind_to_indices(L, bind_field(L, OPTIONS, "original"), "original")
                 : dofs_field(L, "dof", NULL);
    const int base = bind_field(L, OPTIONS, "relative_to");
    const abut_indices *bases = !base      ? NULL
                                : original ? bind_to_indices(L, base, "relative_to")
                                           : dofs_field(L, "relative_to", NULL);
    const int32_t rows = original ? abut_model_original_size(self(L)) : self(L)->size;
    return differences(L, rows, dofs, bases, 1, bind_vector(L, OPTIONS, "scale", dofs->count));
}

static void read_text(lua_State *L, const char *key, char *text, size_t size) {
    const char *given = bind_string(L, OPTIONS, key);
    if (given && snprintf(text, size, "%s", given) >= (int)size)
        bind_fail(L, "%s is over %d bytes long", key, (int)size - 1);
}

static void name_output(lua_State *L, abut_output *output) {
    const char *reason = bind_string(L, OPTIONS, "reason");
    name_port(L, output->port.name);
    output->limit = bind_number(L, OPTIONS, "limit", 0);
    read_text(L, "unit", output->unit, sizeof output->unit);
    read_text(L, "label", output->label, sizeof output->label);
    output->governing = bind_flag(L, OPTIONS, "governing");
    output->is_default = bind_flag(L, OPTIONS, "default");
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
                                       {"governing", "boolean?"},
                                       {"default", "boolean?"},
                                       {"unit", "string?"},
                                       {"label", "string?"},
                                       {0}});
    abut_model *m = self(L);
    abut_output output = {
        .quantity = ABUT_FORCE,
        .scale = bind_number(L, OPTIONS, "scale", 1),
        .set = BIND_FIND(L, "link set", bind_string(L, OPTIONS, "link"), m->sets, m->set_count)};
    name_output(L, &output);
    abut_error err = {0};
    abut_model_add_output(m, output, &err);
    return bind_finish_method(L, &err);
}

/* {set = rows over its components, ...} as one matrix, with a column for each row. */
static const abut_matrix *force_weights(lua_State *L, int at, int32_t *last) {
    const abut_model *m = self(L);
    int32_t sums = -1;
    for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1)) {
        const char *name = bind_check_string(L, -2, "a key of forces");
        const int32_t s = BIND_FIND(L, "link set", name, m->sets, m->set_count);
        bind_expect(L, -1, name, "matrix");
        const abut_matrix *rows = bind_check(L, -1, &bind_matrix_type);
        sums = sums < 0 ? rows->rows : sums;
        if (rows->rows != sums || rows->cols != m->sets[s].port.columns->cols)
            bind_fail(L, "forces.%s must be %d by %d, not %d by %d", name, sums,
                      m->sets[s].port.columns->cols, rows->rows, rows->cols);
        if (s > *last) *last = s;
    }
    if (sums < 1) bind_fail(L, "forces holds no weights");
    const abut_matrix **blocks = bind_scratch(L, *last + 1, sizeof(abut_matrix *));
    abut_error err = {0};
    for (int32_t s = 0; s <= *last; s++) {
        luaL_checkstack(L, LUA_MINSTACK, NULL);
        if (!bind_field(L, at, m->sets[s].port.name)) {
            void **zeros = bind_box(L, &bind_matrix_type);
            *zeros = abut_sparse(sums, m->sets[s].port.columns->cols, 0, &err);
            bind_finish(L, &err);
        }
        blocks[s] = bind_check(L, -1, &bind_matrix_type);
    }
    void **joined = bind_box(L, NULL), **box = bind_box(L, NULL);
    *joined = abut_hcat(*last + 1, blocks, &err);
    *box = abut_transpose(*joined, &err);
    bind_finish(L, &err);
    return *box;
}

static int add_force_sums(lua_State *L) {
    bind_options(L, OPTIONS,
                 (const bind_option[]){{"name", "string"},
                                       {"forces", "table"},
                                       {"resultant", "count?"},
                                       {"governing", "boolean?"},
                                       {"default", "boolean?"},
                                       {"unit", "string?"},
                                       {"label", "string?"},
                                       {0}});
    abut_output output = {.resultant = bind_integer(L, OPTIONS, "resultant", 0)};
    const abut_matrix *weights = force_weights(L, bind_field(L, OPTIONS, "forces"), &output.set);
    name_output(L, &output);
    abut_error err = {0};
    abut_model_add_force_sums(self(L), output, weights, &err);
    return bind_finish_method(L, &err);
}

static int add_output(lua_State *L) {
    bind_options(L, OPTIONS,
                 (const bind_option[]){{"name", "string"},
                                       {"dof", "count|string|table?"},
                                       {"original", "count|count[]?"},
                                       {"weights", "matrix?"},
                                       {"original_weights", "matrix?"},
                                       {"resultant", "count?"},
                                       {"link", "string?"},
                                       {"forces", "table?"},
                                       {"relative_to", "whole|string|table?"},
                                       {"quantity", "'displacement'|'velocity'|'acceleration'?"},
                                       {"scale", "number|number[]?"},
                                       {"limit", "positive?"},
                                       {"reason", "string?"},
                                       {"governing", "boolean?"},
                                       {"default", "boolean?"},
                                       {"unit", "string?"},
                                       {"label", "string?"},
                                       {0}});
    require_one(
        L,
        (const char *[]){"dof", "original", "weights", "original_weights", "link", "forces", NULL},
        "dof, original, weights, link and forces");
    if (bind_field(L, OPTIONS, "link")) return add_force_output(L);
    if (bind_field(L, OPTIONS, "forces")) return add_force_sums(L);
    const bool both = bind_field(L, OPTIONS, "original_weights");
    const bool original = both || bind_field(L, OPTIONS, "original");
    const bool weighted = both || bind_field(L, OPTIONS, "weights");
    if (weighted && (bind_field(L, OPTIONS, "scale") || bind_field(L, OPTIONS, "relative_to")))
        bind_fail(L, "weights take no scale or relative_to");
    abut_model *m = self(L);
    abut_output output = {
        .port = {.columns = output_columns(L, original), .local = !original && !weighted},
        .quantity = quantity_of(L),
        .resultant = (int32_t)bind_number(L, OPTIONS, "resultant", 0)};
    name_output(L, &output);
    abut_error err = {0};
    if (original)
        abut_model_add_original_output(m, output, &err);
    else
        abut_model_add_output(m, output, &err);
    return bind_finish_method(L, &err);
}

/* name_dofs(model, name, DOFs) */
static int name_dofs(lua_State *L) {
    lua_settop(L, 3);
    abut_group group = {.dofs = bind_to_indices(L, 3, "the DOFs")};
    abut_error err = {0};
    abut_set_name(group.name, bind_check_string(L, 2, "the name"), &err);
    abut_model_add_group(self(L), group, &err);
    bind_raise(L, &err);
    return 0;
}

static void open_module(lua_State *L) {
    bind_extend(
        L, &bind_model_type,
        (const luaL_Reg[]){{"link", add_links}, {"load", add_load}, {"output", add_output}, {0}});
    bind_export(L, "abut.", (const luaL_Reg[]){{"name_dofs", name_dofs}, {0}});
}

BIND_MODULE(open_module);
