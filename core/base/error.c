#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool abut_fail(abut_error *err, abut_status status, const char *format, ...) {
    if (!abut_ok(err)) return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
    err->status = status;
    return false;
}

void abut_explain(abut_error *err, const char *format, ...) {
    if (abut_ok(err)) return;
    const abut_error cause = *err;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
    const size_t used = strlen(err->message), room = sizeof err->message - used;
    if (room > 3) snprintf(err->message + used, room, ": %.*s", (int)room - 3, cause.message);
}

bool abut_recover(abut_error *err, abut_status status) {
    if (err->status != status) return false;
    err->status = ABUT_OK;
    return true;
}
