/* Columns of numbers from a text file. */
#include "io/table.h"
#include "bind.h"

/* read_table(path) --> a matrix with a row for each line of numbers */
static int read_table(lua_State *L) {
    const char *path = bind_check_string(L, 1, "the path");
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    abut_text *text = abut_read_text(path, &err);
    abut_table *table = abut_parse_table(text, &err);
    *box = table ? abut_retain(table->numbers) : NULL;
    abut_release(table);
    abut_release(text);
    return bind_finish_matrix(L, &err);
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.", (const luaL_Reg[]){{"read_table", read_table}, {0}});
}

BIND_MODULE(open_module);
