/* Private: what a run says about itself. */
#ifndef ABUT_SOLVE_RUN_RECORD_NOTES_H
#define ABUT_SOLVE_RUN_RECORD_NOTES_H

#include "solve/result.h"

/* An empty result, which will own its notes. */
abut_result *abut_result_new(abut_error *err);

/* Adds a note, unless there is one of that name: then the first stands. */
void abut_note_once(abut_notes *notes, const char *name, abut_error *err, const char *format, ...)
    ABUT_FORMAT(4);

/* Notes that a fast path was used, whatever was said of it before; or what ruled it out. */
void abut_note_fast_path(abut_result *result, const char *name, const char *obstacle,
                         abut_error *err);

#endif
