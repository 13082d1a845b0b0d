/* What the binding's modules share.
 *
 * A Lua error is a longjmp, so no C variable may own anything when one is raised. Every kernel
 * object therefore goes into a box on the Lua stack, made before the object, and the collector
 * frees it. What the argument readers return is borrowed from a box that they leave on the stack.
 */
#ifndef ABUT_LUABIND_BIND_H
#define ABUT_LUABIND_BIND_H

#include "base/registry.h"
#include "io/archive/archive.h"

#include <lauxlib.h>
#include <lua.h>

typedef struct {
    const char *name;           /* "matrix" is abut.matrix to the user */
    abut_description *describe; /* NULL if it cannot be stored */
} bind_type;

extern const bind_type bind_matrix_type, bind_law_type, bind_signal_type, bind_model_type,
    bind_result_type;

/* Has `open(L)` called with the table of abut.core on top of the stack, for it to add to. */
#define BIND_MODULE(open) ABUT_REGISTER(abut_modules, open)

/* Objects (object.c). */

/* Makes a type's metatable. Its methods are also left in core.methods, for the Lua library to add
 * to; an "__index" among them is asked for any key that is not a method. */
void bind_define(lua_State *L, const bind_type *type, const luaL_Reg *methods);
/* More methods for a type that another module defines. */
void bind_extend(lua_State *L, const bind_type *type, const luaL_Reg *methods);
/* Adds functions to the table on top of the stack; their errors will begin with prefix and name. */
void bind_export(lua_State *L, const char *prefix, const luaL_Reg *functions);
/* Pushes an empty box and returns where its object goes. Without a type it is for a temporary. */
void **bind_box(lua_State *L, const bind_type *type);
/* Raises the error if there is one. Otherwise tells the collector the size of the object in the box
 * on top of the stack, and returns 1. */
int bind_finish(lua_State *L, const abut_error *err);
/* Tells the collector the size of the result that was last given here, and keeps that of this one,
 * or of NULL. Told before the next run, it frees the last result in time for that run to reuse. */
void bind_count_last_result(lua_State *L, const void *result);
/* Raises the error if there is one. Otherwise returns the first argument, so that calls chain. */
int bind_finish_method(lua_State *L, const abut_error *err);
/* Pushes another reference to an object. */
void bind_share(lua_State *L, const bind_type *type, const void *object);
/* Sets a field of the table on top of the stack to an object, unless that is NULL. */
void bind_set_object(lua_State *L, const char *key, const bind_type *type, const void *object);
/* A zeroed array that lasts until the function returns. */
void *bind_scratch(lua_State *L, int64_t count, size_t size);

/* Each run frees what the next will ask for. This has the process keep that, rather than fault the
 * pages in again. */
void bind_keep_freed_memory(void);
void *bind_test(lua_State *L, int at, const bind_type *type);
void *bind_check(lua_State *L, int at, const bind_type *type);
/* The type of a box, or NULL for any other value. */
const bind_type *bind_type_at(lua_State *L, int at);
const bind_type *bind_type_named(lua_State *L, const char *name);

/* Errors (errors.c). They begin with the user's file and line, however deep in the library. */
_Noreturn void bind_fail(lua_State *L, const char *format, ...) ABUT_FORMAT(2);
void bind_raise(lua_State *L, const abut_error *err);
/* Pushes "file:line: " for the nearest caller that is not part of the Lua library. */
void bind_push_position(lua_State *L);
/* Each kind is said once on standard error, so that a sweep does not repeat it for every case. */
void bind_warn_once(lua_State *L, const char *kind, const char *text);
/* As lua_pushcclosure, with one or two upvalues, for a function that warns of extra arguments. */
void bind_push_function(lua_State *L, lua_CFunction function, int upvalues);
/* Fails over a name that is none of those in the list on top of the stack. It suggests the
 * nearest, or lists them if none is near. */
_Noreturn void bind_fail_unknown(lua_State *L, const char *what, const char *name);
/* The index of `name` among items that each begin with theirs, or that failure. */
int32_t bind_find(lua_State *L, const char *what, const char *name, const void *items,
                  int32_t count, size_t size);
#define BIND_FIND(L, what, name, items, count)                                                     \
    bind_find(L, what, name, items, count, sizeof *(items))
/* Pushes and returns a short description of a value. */
const char *bind_show(lua_State *L, int at);

/* Arguments (options.c). A kind is written as in LuaCATS: "positive", "string|matrix?", "count[]",
 * "'up'|'down'". docs/reference/conventions.md lists them. */
typedef struct {
    const char *key, *kind;
} bind_option;

void bind_expect(lua_State *L, int at, const char *what, const char *kind);

/* The same test, without the error, for a kind that has no alternatives. */
bool bind_fits(lua_State *L, int at, const char *kind);
/* Checks the table at `at` against options that end with {0}. Nil becomes an empty table. */
void bind_options(lua_State *L, int at, const bind_option *options);
/* Pushes a field and returns its place on the stack; or returns 0 if it is nil. */
int bind_field(lua_State *L, int table, const char *key);
double bind_number(lua_State *L, int table, const char *key, double fallback);
int32_t bind_integer(lua_State *L, int table, const char *key, int32_t fallback);
bool bind_flag(lua_State *L, int table, const char *key);
const char *bind_string(lua_State *L, int table, const char *key);
int32_t bind_check_whole(lua_State *L, int at, const char *what);
const char *bind_check_string(lua_State *L, int at, const char *what);
/* These set a field of the table on top of the stack. */
void bind_set_number(lua_State *L, const char *key, double value);
void bind_set_integer(lua_State *L, const char *key, lua_Integer value);
void bind_set_string(lua_State *L, const char *key, const char *value);

/* Lists and matrices (convert.c). */

/* A matrix, a list of numbers (a vector), or a list of rows. */
const abut_matrix *bind_to_matrix(lua_State *L, int at, const char *what);
/* Dense. If `size` is not negative it must have that many entries, and one number stands for all.
 */
const abut_matrix *bind_to_vector(lua_State *L, int at, const char *what, int32_t size);
/* The same, of a field of a table; NULL if that is nil. */
const abut_matrix *bind_vector(lua_State *L, int table, const char *key, int32_t size);
/* One index or a list of them, counted from 1 in Lua. */
const abut_indices *bind_to_indices(lua_State *L, int at, const char *what);
void bind_push_indices(lua_State *L, const abut_indices *list);
/* bind_finish, for a box that holds a matrix: overflow is an error too. */
int bind_finish_matrix(lua_State *L, const abut_error *err);

/* What one module needs of another. */
int bind_modes(lua_State *L, const abut_matrix *K, const abut_matrix *M, int options);
const abut_law *bind_to_law(lua_State *L, int at);
const abut_signal *bind_to_signal(lua_State *L, int at, const char *what);
int bind_finish_model(lua_State *L, const abut_error *err);
/* DOFs by number or name, alone, in a list, or in a list of lists, each `*width` long. 0 is the
 * ground. */
const abut_indices *bind_to_dofs(lua_State *L, int at, const abut_model *model, const char *what,
                                 int32_t *width);

/* Ctrl-C and progress (terminal.c). Between these two calls, Ctrl-C only sets a flag. */
void bind_catch_interrupts(void);
void bind_release_interrupts(void);
bool bind_interrupted(void);
double bind_clock(void);
/* Redraws the progress line of a job begun at `began`, if stderr is a terminal; a NULL label clears
 * it. */
void bind_progress(const char *label, double share, double began);
void bind_silence_progress(void);

int luaopen_abut_core(lua_State *L);

#endif
