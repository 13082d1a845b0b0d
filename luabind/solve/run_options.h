/* The options that abut.transient and abut.static share. Both have theirs as argument 2. */
#ifndef ABUT_LUABIND_RUN_OPTIONS_H
#define ABUT_LUABIND_RUN_OPTIONS_H

#include "bind.h"
#include "solve/transient.h"

/* `ground`, `loads` and `enforce`. */
void bind_read_drives(lua_State *L, const abut_model *m, abut_transient_options *options);

/* Warns if the ground's records look as if they were in m/s² and the model is not. */
void bind_check_ground_units(lua_State *L, const abut_model *m, const abut_drive *ground,
                             int32_t count);

/* The table `stop`, which is at `at`. */
void bind_read_stops(lua_State *L, int at, const abut_model *m, abut_transient_options *options);

#endif
