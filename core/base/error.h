/* Failure is sticky. A function that takes an abut_error does nothing, and returns NULL or false,
 * if the error is already set; so a run of calls needs one check, at its end. Start from {0}. */
#ifndef ABUT_BASE_ERROR_H
#define ABUT_BASE_ERROR_H

#include <stdbool.h>
#include <stdint.h>

#define ABUT_FORMAT(at) __attribute__((format(printf, at, (at) + 1)))

typedef enum {
    ABUT_OK,
    ABUT_NO_MEMORY,
    ABUT_INVALID,
    ABUT_SINGULAR,
    ABUT_NO_CONVERGENCE,
    ABUT_IO,
    ABUT_INTERRUPTED
} abut_status;

typedef struct {
    abut_status status;
    int32_t index; /* with ABUT_SINGULAR: the row, from 0, at which a factorisation broke down */
    char message[1024];
} abut_error;

static inline bool abut_ok(const abut_error *err) { return err->status == ABUT_OK; }

/* Sets the error, unless it is set already. Returns false. */
bool abut_fail(abut_error *err, abut_status status, const char *format, ...) ABUT_FORMAT(3);

/* True if there is no error and `holds`; otherwise fails as ABUT_INVALID. `holds` and the message's
 * arguments are not evaluated after an earlier error, so they may use that call's result. */
#define abut_require(holds, err, ...)                                                              \
    (abut_ok(err) && ((holds) || (abut_fail(err, ABUT_INVALID, __VA_ARGS__), false)))

/* Puts "context: " before the message, if there is an error. */
void abut_explain(abut_error *err, const char *format, ...) ABUT_FORMAT(2);

/* Clears the error if it has this status, and says whether it did. `index` stays readable. */
bool abut_recover(abut_error *err, abut_status status);

#endif
