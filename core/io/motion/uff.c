/* Universal files, as signal analysers write them. A set lies between two lines of "-1", and starts
 * with its type. Type 58 is a function: five lines of text, then
 *     the kind of function, and the node and direction of its response
 *     the type of number, the count, whether the steps are even, the first abscissa, the step
 *     four axes, each with its quantity, three exponents, a label and a unit
 * and the values. Type 164 gives the units of the sets that do not name their own. */
#include "base/numbers.h"
#include "io/motion/formats.h"

enum { FUNCTION = 58, UNITS = 164 };
enum { KIND_LINE = 6, SIZE_LINE, ABSCISSA_LINE, ORDINATE_LINE, VALUES_LINE = 12 };
enum { GENERAL = 1, ACCELERATION = 12, TIME = 17 }; /* quantities; 0 is unknown */
enum { TIME_RESPONSE = 1, SINGLE = 2, DOUBLE = 4, UNIT_COLUMN = 46 };

typedef struct {
    const abut_text *text;
    int32_t start, end; /* the lines of its type, and of its closing "-1" */
} set;

static bool holds_only(const char *line, int32_t *value) {
    return abut_parse_integer(&line, value) && !*abut_skip_blanks(line);
}

static bool is_delimiter(const char *line) {
    int32_t value;
    return holds_only(line, &value) && value == -1;
}

/* Moves on, and gives the set's type; or 0 if no set follows. */
static int32_t next_set(set *s) {
    const abut_text *text = s->text;
    const int32_t opening = abut_next_written(text, s->end + 1);
    int32_t type;
    if (opening + 1 >= text->count || !is_delimiter(text->lines[opening]) ||
        !holds_only(text->lines[opening + 1], &type))
        return 0;
    s->start = s->end = opening + 1;
    while (++s->end < text->count && !is_delimiter(text->lines[s->end])) continue;
    return type;
}

static void read_numbers(const set *s, int32_t line, int32_t count, double *numbers,
                         abut_error *err) {
    abut_fields fields = abut_fields_at(s->text, s->start + line, 0);
    for (int32_t i = 0; i < count && abut_ok(err); i++)
        if (!abut_fields_next(&fields, &numbers[i])) abut_fields_fail(&fields, err);
}

/* In its own columns; or the last word, if a writer has not kept to them. */
static const char *unit_label(const char *line) {
    const char *end = line + strlen(line);
    while (end > line && abut_skip_blanks(end - 1) >= end) end--;
    if (end - line > UNIT_COLUMN && line[UNIT_COLUMN] == ' ') return line + UNIT_COLUMN;
    while (end > line && abut_skip_blanks(end - 1) < end) end--;
    return end;
}

static double seconds_in_abscissa(const set *s) {
    abut_token label = abut_first_token(unit_label(s->text->lines[s->start + ABSCISSA_LINE]));
    abut_take(&label, "(|[");
    abut_unit unit;
    if (!abut_take_unit(&label, &unit)) return 1;
    return unit.dimension == ABUT_OF_TIME ? unit.size : 0;
}

/* Returns whether the set says that its values are accelerations, and does not merely allow it. */
static bool check_kind(const set *s, double number_type, abut_error *err) {
    double kind = 0, abscissa = 0, ordinate = 0;
    read_numbers(s, KIND_LINE, 1, &kind, err);
    read_numbers(s, ABSCISSA_LINE, 1, &abscissa, err);
    read_numbers(s, ORDINATE_LINE, 1, &ordinate, err);
    if (kind > TIME_RESPONSE || (abscissa > GENERAL && abscissa != TIME) ||
        (number_type != SINGLE && number_type != DOUBLE) || seconds_in_abscissa(s) == 0)
        abut_fail_at(err, s->text, s->start + KIND_LINE,
                     "this set is not a time history, but a spectrum, a frequency response or the "
                     "like (function %g, abscissa %g, numbers of type %g); `channel` picks another",
                     kind, abscissa, number_type);
    if (ordinate > GENERAL && ordinate != ACCELERATION)
        abut_fail_at(err, s->text, s->start + ORDINATE_LINE,
                     "these are not accelerations, but quantity %g; `channel` picks another set",
                     ordinate);
    return ordinate == ACCELERATION;
}

/* The last line may be filled up with anything, and further lines with zeros. */
static abut_matrix *read_values(const set *s, double count, abut_error *err) {
    const abut_text within = {s->text->path, s->end + (s->end < s->text->count), s->text->lines};
    abut_fields fields = abut_fields_at(&within, s->start + VALUES_LINE, 0);
    ABUT_LOCAL abut_matrix *values = abut_fields_vector(&fields, count, "numbers", err);
    if (fields.line >= s->end || s->end == s->text->count)
        abut_fail_at(err, &within, within.count - 1, "the set is cut short");
    const int32_t last = fields.line;
    for (double more; abut_ok(err) && abut_fields_next(&fields, &more);)
        if (more != 0 && fields.line > last && fields.line < s->end)
            abut_fail_at(err, &within, fields.line, "more than the %.0f numbers announced", count);
    return abut_deliver(values, err);
}

/* Each value comes after its time. */
static void read_pairs(const set *s, double count, abut_record *record, abut_error *err) {
    ABUT_LOCAL abut_matrix *numbers = read_values(s, 2 * count, err);
    if (!numbers) return;
    const abut_matrix by_pairs = {2, numbers->rows / 2, numbers->values};
    ABUT_LOCAL abut_matrix *pairs = abut_transpose(&by_pairs, err);
    double step = 0;
    const int32_t i =
        pairs && pairs->rows > 1 ? abut_first_uneven(pairs->values, pairs->rows, &step) : 0;
    if (i > 0)
        abut_fail_at(err, s->text, s->start + VALUES_LINE,
                     "the times must be in even steps, but %g follows %g", pairs->values[i],
                     pairs->values[i - 1]);
    record->dt = abut_stated_at(step, s->start + VALUES_LINE);
    record->values = abut_columns(pairs, 1, 1, err);
}

static void read_function(const set *s, abut_statement length, abut_record *record,
                          abut_error *err) {
    enum { NUMBER_TYPE, COUNT, EVEN, FIRST, STEP, SIZE_FIELDS };
    double size[SIZE_FIELDS] = {0};
    if (s->end < s->start + VALUES_LINE) {
        abut_fail_at(err, s->text, s->end - 1, "the set is cut short in its heading");
        return;
    }
    read_numbers(s, SIZE_LINE, SIZE_FIELDS, size, err);
    const bool accelerations = check_kind(s, size[NUMBER_TYPE], err);
    const int32_t line = s->start + ORDINATE_LINE;
    const char *label = unit_label(s->text->lines[line]);
    record->unit = abut_unit_at(s->text, line, label, err);
    const bool unnamed =
        abut_first_token(label).kind != ABUT_WORD || abut_has_word(label, "none|acc~");
    if (record->unit.weight == ABUT_UNSTATED && unnamed && accelerations) record->unit = length;
    if (size[EVEN] == 0) {
        read_pairs(s, size[COUNT], record, err);
    } else {
        record->dt = abut_stated_at(abut_max(size[STEP], 0), s->start + SIZE_LINE);
        record->values = read_values(s, size[COUNT], err);
    }
    record->dt.value *= seconds_in_abscissa(s);
}

/* A column of whole numbers may start with -1 too, but has no line of several fields. */
static bool is_universal(const abut_text *text) {
    set s = {text, .end = -1};
    if (next_set(&s) <= 0) return false;
    double value;
    for (int32_t i = s.start + 1; i < s.end; i++) {
        const char *at = text->lines[i];
        abut_parse_number(&at, ',', &value);
        if (*abut_skip_blanks(at)) return true;
    }
    return false;
}

static bool read_uff(const abut_text *text, abut_motion_options options, abut_record *record,
                     abut_error *err) {
    if (!is_universal(text)) return false;
    record->format = "UFF 58";
    record->channels = 0;
    abut_statement length = {0};
    set s = {text, .end = -1};
    for (int32_t type; abut_ok(err) && (type = next_set(&s)) > 0;) {
        double per_metre = 0;
        if (type == UNITS) read_numbers(&s, 2, 1, &per_metre, err);
        if (per_metre > 0) length = abut_stated_at(1 / per_metre, s.start + 2);
        if (type == FUNCTION && ++record->channels == abut_more(options.channel, 1))
            read_function(&s, length, record, err);
    }
    (void)abut_require(record->channels > 0, err, "%s: this universal file has no set of type 58",
                       text->path);
    return true;
}

static const abut_motion_format format = {.rank = 5, .read = read_uff};
ABUT_REGISTER(abut_motion_formats, format);
