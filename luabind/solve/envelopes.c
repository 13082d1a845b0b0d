/* A result's envelopes, for the Lua library to make rows of. */
#include "bind.h"

static const char *const keys[ABUT_ENVELOPE_FIELDS] = {
    [ABUT_ENVELOPE_TRAVEL] = "travel",         [ABUT_ENVELOPE_FINAL_TRAVEL] = "final_travel",
    [ABUT_ENVELOPE_FORCE] = "force",           [ABUT_ENVELOPE_INITIAL_LOAD] = "initial_load",
    [ABUT_ENVELOPE_LEAST_LOAD] = "least_load", [ABUT_ENVELOPE_GREATEST_LOAD] = "greatest_load",
    [ABUT_ENVELOPE_UPLIFT] = "uplift"};

/* envelopes(result, a link set's name) --> a table for each link; none if they were not kept */
static int envelopes(lua_State *L) {
    const abut_result *r = bind_check(L, 1, &bind_result_type);
    const int32_t set = BIND_FIND(L, "link set", bind_check_string(L, 2, "the link set's name"),
                                  r->sets, r->set_count);
    lua_newtable(L);
    for (int32_t k = 0, index = 0; r->envelopes && k < r->envelopes->cols; k++) {
        const double *row = abut_column(r->envelopes, k);
        if (row[ABUT_ENVELOPE_SET] != set) continue;
        lua_createtable(L, 0, ABUT_ENVELOPE_FIELDS);
        bind_set_integer(L, "index", ++index);
        for (int32_t f = ABUT_ENVELOPE_TRAVEL; f < ABUT_ENVELOPE_FIELDS; f++)
            if (f < row[ABUT_ENVELOPE_KNOWN]) bind_set_number(L, keys[f], row[f]);
        lua_rawseti(L, -2, index);
    }
    return 1;
}

static void open_module(lua_State *L) {
    bind_export(L, "result:", (const luaL_Reg[]){{"envelopes", envelopes}, {0}});
}

BIND_MODULE(open_module);
