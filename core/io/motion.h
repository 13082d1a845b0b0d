/* Ground motion records. The format is told by the content. */
#ifndef ABUT_IO_MOTION_H
#define ABUT_IO_MOTION_H

#include "matrix/matrix.h"

/* What the file does not state must be given; what it does state must not be contradicted. */
typedef struct {
    const char *unit; /* such as "g", "m/s2", "cm/s2", "gal" or "in/s2"; or NULL */
    double dt;        /* or 0 */
    int32_t column;   /* of a table with several of values, from 1; or 0 */
    int32_t channel;  /* of a file with several, from 1; or 0 for the first */
    bool wrapped;     /* whether one record runs along a table's lines, though they are all full */
    double scale;     /* multiplies the values, as a heading may ask; or 0 */
} abut_motion_options;

typedef struct {
    double dt;
    abut_matrix *values;                 /* m/s^2 */
    char unit_source[80], dt_source[80]; /* where each came from, such as "'cm/s2' on line 3" */
    char warning[512];                   /* about an implausible peak or step; or empty */
} abut_motion;

abut_motion *abut_read_motion(const char *path, abut_motion_options options, abut_error *err);

#endif
