/* A constructor for each of the kernel's laws, made from its table of parameters.
 *
 * A kind named LAW/FORM extends the parameters of LAW with optional ones. To Lua both are LAW: its
 * constructor gives the longer form only if one of those is used. */
#include "bind.h"

#include <string.h>

const bind_type bind_law_type = {"law", abut_describe_law};

static const char *kind_of(abut_parameter parameter) {
    static const char *const kinds[][2] = {
        [ABUT_ANY] = {"number", "number?"},
        [ABUT_POSITIVE] = {"positive", "positive?"},
        [ABUT_NOT_NEGATIVE] = {"nonnegative", "nonnegative?"},
        [ABUT_FRACTION] = {"fraction", "fraction?"},
        [ABUT_FLAG] = {"boolean", "boolean?"},
    };
    return kinds[parameter.range][parameter.optional];
}

static size_t name_length(const abut_law_kind *kind) { return strcspn(kind->name, "/"); }

static bool same_law(const abut_law_kind *a, const abut_law_kind *b) {
    return name_length(a) == name_length(b) && strncmp(a->name, b->name, name_length(a)) == 0;
}

static const abut_law_kind *longer(const abut_law_kind *a, const abut_law_kind *b) {
    return abut_parameter_count(b) > abut_parameter_count(a) ? b : a;
}

static const abut_law_kind *longest_form(const abut_law_kind *kind) {
    const abut_law_kind *other;
    for (int32_t i = 0; (other = abut_law_kind_at(i)); i++)
        if (same_law(kind, other)) kind = longer(kind, other);
    return kind;
}

/* The second upvalue is the kind, in its plain form. */
static int construct(lua_State *L) {
    const abut_law_kind *plain = lua_touserdata(L, lua_upvalueindex(2));
    const abut_law_kind *kind = longest_form(plain), *needed = plain;
    const int32_t count = abut_parameter_count(kind);
    bind_option options[ABUT_MAX_PARAMETERS + 1] = {0};
    double values[ABUT_MAX_PARAMETERS] = {0};
    for (int32_t i = 0; i < count; i++)
        options[i] = (bind_option){kind->parameters[i].name, kind_of(kind->parameters[i])};
    bind_options(L, 1, options);
    for (int32_t i = 0; i < count; i++) {
        values[i] = bind_number(L, 1, options[i].key, kind->parameters[i].fallback);
        if (i >= abut_parameter_count(plain) && values[i] != kind->parameters[i].fallback)
            needed = kind;
    }
    abut_error err = {0};
    void **box = bind_box(L, &bind_law_type);
    abut_matrix *given = abut_vector(abut_parameter_count(needed), values, &err);
    *box = abut_law_new(needed, given, &err);
    abut_release(given);
    return bind_finish(L, &err);
}

/* A column of parameters for each law, with fallbacks for those that its own form lacks. */
static abut_matrix *parameters_as(const abut_law_kind *kind, int32_t count,
                                  const abut_matrix *const *columns, abut_error *err) {
    abut_matrix *given = abut_dense(abut_parameter_count(kind), count, err);
    for (int32_t j = 0; given && j < count; j++)
        for (int32_t i = 0; i < given->rows; i++)
            abut_column(given, j)[i] =
                i < columns[j]->rows ? columns[j]->values[i] : kind->parameters[i].fallback;
    return given;
}

/* A list of laws of one kind becomes one law with parameters for each link. */
const abut_law *bind_to_law(lua_State *L, int at) {
    bind_expect(L, at, "law", "law|law[]");
    if (!lua_istable(L, at)) return bind_check(L, at, &bind_law_type);
    const int32_t count = (int32_t)lua_rawlen(L, at);
    const abut_matrix **columns = bind_scratch(L, count, sizeof(abut_matrix *));
    const abut_law *first = NULL;
    const abut_law_kind *kind = NULL;
    for (int32_t i = 0; i < count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, at, i + 1);
        const abut_law *law = bind_check(L, -1, &bind_law_type);
        if (!first) first = law;
        const bool built_in = abut_law_kind_named(law->kind->name);
        if (built_in ? !same_law(law->kind, first->kind) : law->kind != first->kind)
            bind_fail(L,
                      "the laws of one link set must be of one kind, but law %d (%s) differs from "
                      "the first",
                      i + 1, law->kind->name);
        if (law->given->cols > 1 && count > 1)
            bind_fail(L, "law %d of the list has parameters for %d links, not for one", i + 1,
                      law->given->cols);
        columns[i] = law->given;
        kind = longer(law->kind, kind ? kind : law->kind);
    }
    if (!first) bind_fail(L, "the list of laws is empty");
    if (count == 1 || !abut_law_kind_named(kind->name)) return first;
    abut_error err = {0};
    void **box = bind_box(L, &bind_law_type);
    abut_matrix *given = parameters_as(kind, count, columns, &err);
    *box = abut_law_new(kind, given, &err);
    abut_release(given);
    bind_finish(L, &err);
    return *box;
}

/* trace(law, path, dt) --> the kernel's table; trace(law, path, dt, change) --> a derivative */
static int trace(lua_State *L) {
    lua_settop(L, 4);
    const abut_law *law = bind_check(L, 1, &bind_law_type);
    const abut_matrix *path = bind_to_matrix(L, 2, "the deformations");
    const abut_matrix *change = lua_isnil(L, 4) ? NULL : bind_to_matrix(L, 4, "change");
    bind_share(L, NULL, law);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = change ? abut_law_trace_change(law, path, change, lua_tonumber(L, 3), &err)
                  : abut_law_trace(law, path, lua_tonumber(L, 3), &err);
    return bind_finish_matrix(L, &err);
}

/* law.name, law.components, law.contact, and the parameters (of the first link). */
static int field(lua_State *L) {
    const abut_law *law = bind_check(L, 1, &bind_law_type);
    const abut_law_kind *kind = law->kind;
    lua_newtable(L);
    lua_pushlstring(L, kind->name, name_length(kind));
    lua_setfield(L, -2, "name");
    bind_set_integer(L, "components", kind->components);
    if (kind->gauge) bind_set_string(L, "gauge", kind->gauge);
    lua_pushboolean(L, kind->contact);
    lua_setfield(L, -2, "contact");
    for (int32_t i = 0; kind->parameters[i].name; i++) {
        if (kind->parameters[i].range == ABUT_FLAG)
            lua_pushboolean(L, law->given->values[i] != 0);
        else
            lua_pushnumber(L, law->given->values[i]);
        lua_setfield(L, -2, kind->parameters[i].name);
    }
    lua_pushvalue(L, 2);
    lua_rawget(L, -2);
    return 1;
}

static int describe(lua_State *L) {
    const abut_law *law = bind_check(L, 1, &bind_law_type);
    luaL_Buffer text;
    luaL_buffinit(L, &text);
    luaL_addlstring(&text, law->kind->name, name_length(law->kind));
    luaL_addchar(&text, '{');
    for (int32_t i = 0; i < law->given->rows; i++) {
        const abut_parameter parameter = law->kind->parameters[i];
        char number[32];
        snprintf(number, sizeof number, "%.10g", law->given->values[i]);
        lua_pushfstring(L, "%s%s = %s", i > 0 ? ", " : "", parameter.name,
                        parameter.range != ABUT_FLAG ? number
                        : law->given->values[i] != 0 ? "true"
                                                     : "false");
        luaL_addvalue(&text);
    }
    luaL_addstring(&text, law->given->cols > 1 ? "} and others" : "}");
    luaL_pushresult(&text);
    return 1;
}

/* law_parameters(law) --> its parameters as numbers, in its kind's order */
static int parameters(lua_State *L) {
    const abut_law *law = bind_check(L, 1, &bind_law_type);
    bind_share(L, &bind_matrix_type, law->given);
    return 1;
}

static void open_module(lua_State *L) {
    bind_define(L, &bind_law_type,
                (const luaL_Reg[]){{"__index", field}, {"__tostring", describe}, {0}});
    bind_export(L, "abut.law.",
                (const luaL_Reg[]){{"trace", trace}, {"law_parameters", parameters}, {0}});
    luaL_getsubtable(L, -1, "law");
    const abut_law_kind *kind;
    for (int32_t i = 0; (kind = abut_law_kind_at(i)); i++) {
        if (strchr(kind->name, '/')) continue;
        lua_pushfstring(L, "abut.law.%s", kind->name);
        lua_pushlightuserdata(L, (void *)kind);
        bind_push_function(L, construct, 2);
        lua_setfield(L, -2, kind->name);
    }
    lua_pop(L, 1);
}

BIND_MODULE(open_module);
