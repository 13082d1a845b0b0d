/* The prompt's line editor. Only the command has it, so the module does not need libedit. */
#ifndef ABUT_LUABIND_EDITOR_H
#define ABUT_LUABIND_EDITOR_H

#include "bind.h"

/* open_editor(history's path, complete) --> read_line, for one prompt in a process.
 *
 * read_line(prompt) gives a line, false after Ctrl-C, or nil at the end of the input. Tab inserts
 * what complete(the text before the cursor) returns. From now on, Ctrl-C is an error in whatever
 * Lua is running. */
int bind_open_editor(lua_State *L);

#endif
