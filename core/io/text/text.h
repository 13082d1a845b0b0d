/* Private: text as people save it, brought to one form for every reader: UTF-8 lines without their
 * endings. */
#ifndef ABUT_IO_TEXT_TEXT_H
#define ABUT_IO_TEXT_TEXT_H

#include "io/text/file.h"

typedef struct {
    const char *path;
    int32_t count;
    const char **lines; /* one after another in memory */
} abut_text;

/* Drops a byte-order mark, converts UTF-16, and makes typographic minus signs and spaces plain.
 * Refuses the formats of foreign.h. */
abut_text *abut_decode_text(const abut_file *file, abut_error *err);
abut_text *abut_read_text(const char *path, abut_error *err);

/* Fails with "path:line: message", for a line counted from 0. Returns false. */
bool abut_fail_at(abut_error *err, const abut_text *text, int32_t line, const char *format, ...)
    ABUT_FORMAT(4);

typedef struct {
    const abut_text *text;
    int32_t line;
} abut_text_place;

#define ABUT_FAIL_AT(place, err, ...) abut_fail_at(err, (place).text, (place).line, __VA_ARGS__)

static inline const char *abut_skip_blanks(const char *at) {
    while (*at == ' ' || *at == '\t') at++;
    return at;
}

static inline bool abut_is_digit(char c) { return c >= '0' && c <= '9'; }

/* Reads a finite number after any blanks and moves the cursor past it; or returns false and leaves
 * the cursor. `point` is a decimal mark that is accepted besides '.'. Exponents may be Fortran's.
 */
bool abut_parse_number(const char **cursor, char point, double *value);

/* The same for a whole number from 0 to 2^31 - 2. */
bool abut_parse_count(const char **cursor, int32_t *value);

/* The same for a sign and digits alone, whatever follows them. */
bool abut_parse_integer(const char **cursor, int32_t *value);

/* Just past `word`, in any case, if the line starts with it after any blanks; or NULL. */
const char *abut_after(const char *line, const char *word);

/* The first line from `line` on that is not blank; `count` if there is none. */
int32_t abut_next_written(const abut_text *text, int32_t line);

#endif
