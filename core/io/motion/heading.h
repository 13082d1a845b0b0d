/* Private: what a heading in plain words states about its record. */
#ifndef ABUT_IO_MOTION_HEADING_H
#define ABUT_IO_MOTION_HEADING_H

#include "io/motion/units.h"

/* A statement overrules those of lesser weight, and casts doubt on one of its own that differs. */
typedef enum { ABUT_UNSTATED, ABUT_HINTED, ABUT_IN_REMARK, ABUT_IN_TITLE } abut_weight;

typedef struct {
    double value; /* in SI */
    abut_weight weight;
    int32_t line;
    char source[80];   /* such as "'cm/s2' on line 3" */
    const char *doubt; /* why the value cannot be trusted, to follow `source`; or NULL */
} abut_statement;

/* Adds what the words from `start` to `end` of a line state. */
void abut_add_statement(abut_statement *held, abut_statement added, const char *start,
                        const char *end);

/* Start from {0}. */
typedef struct {
    abut_statement unit, time_unit, step;
    abut_statement scale;    /* a factor for the values, which is always in doubt */
    abut_statement other;    /* that the values are velocities, displacements, forces or the like */
    abut_statement spectrum; /* that they are against period or frequency */
    double time_factor;      /* that in the unit of time, or 0 */
    bool timed;              /* whether the first column's title says time, */
    bool in_seconds;         /* or has a unit of time, as a period's has too */
} abut_heading;

/* Any line of a heading; the title of a table's first column; or that of its accelerations. */
typedef enum { ABUT_REMARK, ABUT_FIRST_TITLE, ABUT_VALUES_TITLE } abut_role;

void abut_read_units(const char *words, int32_t line, abut_role role, abut_heading *heading);

/* "dt = 5 ms", "sampled at 200 Hz" and the like (step.c). */
void abut_read_step(const char *words, int32_t line, abut_statement *step);

/* "Scale factor: 0.01", "multiply by 9.81" and the like (scale.c). */
void abut_read_scale(const char *words, int32_t line, abut_statement *scale);

/* Fails if the heading is that of a spectrum, or of another quantity. `advice` ends the latter's
 * message. */
void abut_require_accelerations(const abut_text *text, const abut_heading *heading,
                                const char *advice, abut_error *err);

#endif
