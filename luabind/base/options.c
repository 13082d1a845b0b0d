/* The one check on arguments, for the C modules and, as abut.options, for Lua. */
#include "base/numbers.h"
#include "bind.h"

#include <float.h>

typedef struct {
    const char *start;
    size_t length;
} word;

static const struct {
    const char *name, *meaning;
    double least, most;
    bool whole;
} numeric[] = {
    {"number", "a finite number", -DBL_MAX, DBL_MAX, false},
    {"positive", "a positive number", DBL_MIN, DBL_MAX, false},
    {"nonnegative", "a number, zero or more", 0, DBL_MAX, false},
    {"fraction", "a number from 0 to 1", 0, 1, false},
    {"integer", "a whole number", -9e15, 9e15, true},
    {"whole", "a whole number, zero or more", 0, INT32_MAX - 1, true},
    {"count", "a whole number, one or more", 1, INT32_MAX - 1, true},
};

static bool is(word w, const char *text) {
    return *w.start == *text && strncmp(w.start, text, w.length) == 0 && !text[w.length];
}

static bool is_list(word w) { return w.length > 2 && w.start[w.length - 1] == ']'; }

static int32_t numeric_index(word w) {
    for (int32_t i = 0; i < ABUT_COUNT(numeric); i++)
        if (is(w, numeric[i].name)) return i;
    return -1;
}

static word next_word(const char **kind) {
    const word w = {*kind, strcspn(*kind, "|?")};
    *kind += w.length + ((*kind)[w.length] != '\0');
    return w;
}

static bool has_class(lua_State *L, int at, word w) {
    const int type = luaL_getmetafield(L, at, "__name");
    const char *name = type == LUA_TSTRING ? lua_tostring(L, -1) : "";
    const bool same = strncmp(name, "abut.", 5) == 0 && is(w, name + 5);
    if (type != LUA_TNIL) lua_pop(L, 1);
    const bind_type *boxed = same ? bind_type_at(L, at) : NULL;
    if (boxed) bind_check(L, at, boxed); /* refuses one that was freed */
    return same;
}

static bool is_number_of(lua_State *L, int at, int32_t kind) {
    const double x = lua_tonumber(L, at);
    return lua_type(L, at) == LUA_TNUMBER && x >= numeric[kind].least && x <= numeric[kind].most &&
           (!numeric[kind].whole || x == floor(x));
}

static bool fits(lua_State *L, int at, word w);

/* The first entry of a list that does not fit, or 0. A table with other keys fails at its end. */
static lua_Integer first_misfit(lua_State *L, int at, word list) {
    const lua_Integer length = (lua_Integer)lua_rawlen(L, at);
    const word each = {list.start, list.length - 2};
    const int32_t kind = numeric_index(each);
    luaL_checkstack(L, 4, NULL);
    for (lua_Integer i = 1; i <= length; i++) {
        lua_rawgeti(L, at, i);
        const bool good = kind >= 0 ? is_number_of(L, -1, kind) : fits(L, lua_gettop(L), each);
        lua_pop(L, 1);
        if (!good) return i;
    }
    lua_Integer keys = 0;
    for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1)) keys++;
    return keys > length ? length + 1 : 0;
}

static bool fits(lua_State *L, int at, word w) {
    const int type = lua_type(L, at);
    const int32_t n = numeric_index(w);
    if (n >= 0) return is_number_of(L, at, n);
    if (is_list(w)) return type == LUA_TTABLE && first_misfit(L, at, w) == 0;
    if (type == LUA_TSTRING && strlen(lua_tostring(L, at)) != lua_rawlen(L, at)) return false;
    if (*w.start == '\'')
        return type == LUA_TSTRING && w.length > 2 &&
               is((word){w.start + 1, w.length - 2}, lua_tostring(L, at));
    return type > LUA_TNIL && (is(w, "any") || is(w, lua_typename(L, type)) || has_class(L, at, w));
}

bool bind_fits(lua_State *L, int at, const char *kind) {
    return fits(L, lua_absindex(L, at), (word){kind, strlen(kind)});
}

static void add_meaning(luaL_Buffer *text, word w) {
    if (is(w, "any[]")) {
        luaL_addstring(text, "a list");
    } else if (is_list(w)) {
        luaL_addstring(text, "a list, each ");
        add_meaning(text, (word){w.start, w.length - 2});
    } else if (numeric_index(w) >= 0) {
        luaL_addstring(text, numeric[numeric_index(w)].meaning);
    } else {
        if (*w.start != '\'') luaL_addstring(text, "a ");
        luaL_addlstring(text, w.start, w.length);
    }
}

static const char *meaning_of(lua_State *L, const char *kind) {
    luaL_Buffer text;
    luaL_buffinit(L, &text);
    while (*kind) {
        add_meaning(&text, next_word(&kind));
        if (*kind) luaL_addstring(&text, " or ");
    }
    luaL_pushresult(&text);
    return lua_tostring(L, -1);
}

void bind_expect(lua_State *L, int at, const char *what, const char *kind) {
    at = lua_absindex(L, at);
    if (lua_isnoneornil(L, at) && strchr(kind, '?')) return;
    word list = {0};
    for (const char *rest = kind; *rest;) {
        const word w = next_word(&rest);
        if (fits(L, at, w)) return;
        if (is_list(w)) list = w;
    }
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    if (lua_isnoneornil(L, at)) bind_fail(L, "%s is missing: it is %s", what, meaning_of(L, kind));
    if (!list.start || !lua_istable(L, at))
        bind_fail(L, "%s must be %s, not %s", what, meaning_of(L, kind), bind_show(L, at));
    const lua_Integer misfit = first_misfit(L, at, list);
    lua_rawgeti(L, at, misfit);
    const char *found = bind_show(L, -1);
    bind_fail(L, "%s must be %s, but entry %lld is %s", what, meaning_of(L, kind), misfit, found);
}

/* The place among the options of the key on top of the stack. */
static int32_t place_of_key(lua_State *L, const bind_option *options) {
    if (lua_type(L, -1) != LUA_TSTRING)
        bind_fail(L, "options have names, as in {key = value}; %s is not one", bind_show(L, -1));
    const char *key = lua_tostring(L, -1);
    for (int32_t i = 0; options[i].key; i++)
        if (*options[i].key == *key && strcmp(options[i].key, key) == 0) return i;
    lua_newtable(L);
    for (int32_t i = 0; options[i].key; i++) {
        lua_pushstring(L, options[i].key);
        lua_rawseti(L, -2, i + 1);
    }
    bind_fail_unknown(L, "key", key);
}

void bind_options(lua_State *L, int at, const bind_option *options) {
    luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
    if (lua_isnoneornil(L, at)) {
        if (lua_gettop(L) < at) lua_settop(L, at);
        lua_newtable(L);
        lua_replace(L, at);
    }
    if (!lua_istable(L, at)) bind_fail(L, "expected a table of options, not %s", bind_show(L, at));
    uint64_t given = 0; /* a bit for each option, so that those left out need not be looked for */
    for (lua_pushnil(L); lua_next(L, at); given |= UINT64_C(1) << place_of_key(L, options) % 64)
        lua_pop(L, 1);
    for (int32_t i = 0; options[i].key; i++) {
        if (!(given >> i % 64 & 1) && strchr(options[i].kind, '?')) continue;
        lua_pushstring(L, options[i].key);
        lua_rawget(L, at);
        bind_expect(L, -1, options[i].key, options[i].kind);
        lua_pop(L, 1);
    }
}

int bind_field(lua_State *L, int table, const char *key) {
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    lua_pushstring(L, key);
    if (lua_rawget(L, table) != LUA_TNIL) return lua_gettop(L);
    lua_pop(L, 1);
    return 0;
}

double bind_number(lua_State *L, int table, const char *key, double fallback) {
    if (!bind_field(L, table, key)) return fallback;
    const double value = lua_isboolean(L, -1) ? lua_toboolean(L, -1) : lua_tonumber(L, -1);
    lua_pop(L, 1);
    return value;
}

int32_t bind_integer(lua_State *L, int table, const char *key, int32_t fallback) {
    return (int32_t)bind_number(L, table, key, fallback);
}

bool bind_flag(lua_State *L, int table, const char *key) {
    return bind_number(L, table, key, 0) != 0;
}

const char *bind_string(lua_State *L, int table, const char *key) {
    return bind_field(L, table, key) ? lua_tostring(L, -1) : NULL;
}

int32_t bind_check_whole(lua_State *L, int at, const char *what) {
    bind_expect(L, at, what, "whole");
    return (int32_t)lua_tonumber(L, at);
}

const char *bind_check_string(lua_State *L, int at, const char *what) {
    bind_expect(L, at, what, "string");
    return lua_tostring(L, at);
}

void bind_set_number(lua_State *L, const char *key, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, key);
}

void bind_set_integer(lua_State *L, const char *key, lua_Integer value) {
    lua_pushinteger(L, value);
    lua_setfield(L, -2, key);
}

void bind_set_string(lua_State *L, const char *key, const char *value) {
    lua_pushstring(L, value);
    lua_setfield(L, -2, key);
}

/* options(where, given, kinds) --> given */
static int options(lua_State *L) {
    enum { MOST_OPTIONS = 63 };
    bind_option list[MOST_OPTIONS + 1] = {0};
    lua_pushliteral(L, "abut.options");
    lua_replace(L, lua_upvalueindex(1));
    luaL_checktype(L, 1, LUA_TSTRING);
    bind_expect(L, 3, "kinds", "table");
    lua_settop(L, 3);
    lua_pushnil(L);
    for (int32_t count = 0; lua_next(L, 3); count++, lua_pop(L, 1)) {
        if (count == MOST_OPTIONS) bind_fail(L, "there can be at most %d options", MOST_OPTIONS);
        const bind_option option = {bind_check_string(L, -2, "a key"),
                                    bind_check_string(L, -1, "a kind")};
        int32_t at = count; /* in order, so that the same mistake is reported each time */
        for (; at > 0 && strcmp(list[at - 1].key, option.key) > 0; at--) list[at] = list[at - 1];
        list[at] = option;
    }
    lua_copy(L, 1, lua_upvalueindex(1));
    bind_options(L, 2, list);
    lua_settop(L, 2);
    return 1;
}

/* expect(where, what, value, kind) --> value */
static int expect(lua_State *L) {
    luaL_checktype(L, 1, LUA_TSTRING);
    luaL_checktype(L, 2, LUA_TSTRING);
    const char *what = lua_tostring(L, 2), *kind = luaL_checkstring(L, 4);
    lua_copy(L, 1, lua_upvalueindex(1));
    bind_expect(L, 3, what, kind);
    lua_settop(L, 3);
    return 1;
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.", (const luaL_Reg[]){{"options", options}, {"expect", expect}, {0}});
}

BIND_MODULE(open_module);
