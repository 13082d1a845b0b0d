/* Private: what the readers of ground motions share. */
#ifndef ABUT_IO_MOTION_FORMATS_H
#define ABUT_IO_MOTION_FORMATS_H

#include "base/registry.h"
#include "io/motion.h"
#include "io/motion/heading.h"
#include "io/text/fields.h"

enum { ABUT_LONGEST_HEADING = 100 }; /* lines */

/* A record as its file has it: the values of `dt` and `unit` are 0 unless the file states them. */
typedef struct {
    const char *format;
    abut_matrix *values;
    abut_statement dt, unit;
    abut_statement scale;      /* a factor that a table's heading gives besides */
    int32_t channels, columns; /* how many the file has; `columns` is 0 unless it is a table */
    int32_t first_column;      /* of a table's values, from 1: 2 if it has times */
    char direction[32];        /* in the file's words, if it has any */
} abut_record;

/* Takes from the options the column or channel, by default the first, and a table's layout. */
abut_record *abut_read_record(const char *path, abut_motion_options options, abut_error *err);

/* As abut_decode_text, but with a universal file's binary values spelt out (uff_binary.c). */
abut_text *abut_decode_record(const abut_file *file, abut_error *err);

/* ABUT_REGISTER(abut_motion_formats, format) has it tried, in order of rank: from the surest
 * signature to the weakest. */
typedef struct {
    int32_t rank;
    /* Returns false, with no error, if the text is not in its format. */
    bool (*read)(const abut_text *text, abut_motion_options options, abut_record *record,
                 abut_error *err);
} abut_motion_format;

/* The rest are for the readers (record.c). */

/* A value that has its own place in the format, on a line from 0; or, for -1, that it fixes. */
abut_statement abut_stated_at(double value, int32_t line);

/* Reads the record's values. Zeros may pad them and words may follow, but no other number. */
void abut_read_samples(abut_fields fields, double count, abut_record *record, abut_error *err);

/* The first line of the heading that starts with `key`, or -1. */
int32_t abut_find_key(const abut_text *text, const char *key);

/* The positive number after a key that the heading must have. */
abut_statement abut_keyed_number(const abut_text *text, const char *key, abut_error *err);

/* Takes the record's direction from the words before the first wide gap. */
void abut_name_direction(abut_record *record, const char *words);

/* The unit that these words of a line start with, if any. Fails if it is not of acceleration. */
abut_statement abut_unit_at(const abut_text *text, int32_t line, const char *words,
                            abut_error *err);

/* The first of two or more times that is not an even step on, to within what printing rounds; or 0,
 * and then `step` gets the step. */
int32_t abut_first_uneven(const double *t, int32_t count, double *step);

#endif
