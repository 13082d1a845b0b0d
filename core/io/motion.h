/* Ground motion records. The format is told by the content. */
#ifndef ABUT_IO_MOTION_H
#define ABUT_IO_MOTION_H

#include "io/text.h"
#include "matrix/matrix.h"

/* What the file does not state must be given; what it does state must not be contradicted. */
typedef struct {
    const char *unit; /* such as "g", "m/s2", "cm/s2", "gal" or "in/s2"; or NULL */
    double dt;        /* or 0 */
    int32_t column;   /* of a table with more than two, from 1; or 0 */
    int32_t channel;  /* of a file with several, from 1; or 0 for the first */
} abut_motion_options;

typedef struct {
    double dt;
    abut_matrix *values; /* m/s^2 */
} abut_motion;

abut_motion *abut_read_motion(const char *path, abut_motion_options options, abut_error *err);

/* A record as its file has it: `dt` and `unit` are 0 unless the file states them. */
typedef struct {
    const char *format;
    abut_matrix *values;
    double dt, unit;
    int32_t channels, columns; /* how many the file has; `columns` is 0 unless it is a table */
    char direction[32];        /* in the file's words, if it has any */
} abut_record;

/* Takes only the choice of column or channel from the options; by default, the first of each. */
abut_record *abut_parse_record(const abut_text *text, abut_motion_options options, abut_error *err);

#endif
