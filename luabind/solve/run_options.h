/* What abut.transient and abut.static share. Both have their options as argument 2. */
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

typedef abut_result *bind_analysis(const abut_model *model, const abut_transient_options *options,
                                   abut_error *err);

/* Runs one, with its progress shown and Ctrl-C caught. Pushes the result, and prints its warnings.
 */
const abut_result *bind_run(lua_State *L, const char *label, bind_analysis *analyse,
                            const abut_model *model, abut_transient_options options);

#endif
