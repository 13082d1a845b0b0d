/* Private: units and amounts, as people spell them. */
#ifndef ABUT_IO_MOTION_UNITS_H
#define ABUT_IO_MOTION_UNITS_H

#include "io/text/words.h"

typedef enum {
    ABUT_NO_DIMENSION,
    ABUT_OF_TIME,
    ABUT_OF_FREQUENCY,
    ABUT_OF_LENGTH,
    ABUT_OF_VELOCITY,
    ABUT_OF_ACCELERATION
} abut_dimension;

typedef struct {
    abut_dimension dimension;
    double size;   /* in SI, with the factor */
    double factor; /* 0 if none is written */
    bool two_ways; /* "g x 1000" may be thousands of g, or values in g that were multiplied */
    bool symbol;   /* one or two letters, which may as well be a name */
    bool capitals;
} abut_unit;

/* Each of these moves past what it reads; or returns false, and stays. */

/* 0.005, 1/200, 10^-3 or 5 x 10^-3 */
bool abut_take_amount(abut_token *cursor, double *value);

/* g, micro-g, cm/sec/sec, m s^-2, 10 ms, g/10, ... */
bool abut_take_unit(abut_token *cursor, abut_unit *unit);

#endif
