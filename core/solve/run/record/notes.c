#include "solve/run/record/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void destroy(void *object) {
    const abut_result *result = object;
    abut_release(result->fast_paths.items);
    abut_release(result->warnings.items);
}

abut_result *abut_result_new(abut_error *err) {
    return abut_new(sizeof(abut_result), destroy, err);
}

void abut_note_once(abut_notes *notes, const char *name, abut_error *err, const char *format, ...) {
    if (ABUT_FIND(notes->items, notes->count, name) >= 0) return;
    notes->items = abut_grow(notes->items, notes->count + 1, sizeof(abut_note), err);
    if (!abut_ok(err)) return;
    abut_note *note = &notes->items[notes->count++];
    snprintf(note->name, sizeof note->name, "%s", name);
    va_list values;
    va_start(values, format);
    vsnprintf(note->text, sizeof note->text, format, values);
    va_end(values);
}

void abut_note_fast_path(abut_result *result, const char *name, const char *obstacle,
                         abut_error *err) {
    abut_notes *paths = &result->fast_paths;
    abut_note_once(paths, name, err, "%s", "");
    if (!abut_ok(err)) return;
    abut_note *note = &paths->items[ABUT_FIND(paths->items, paths->count, name)];
    if (strcmp(note->text, "used") != 0)
        snprintf(note->text, sizeof note->text, "%s", obstacle ? obstacle : "used");
}
