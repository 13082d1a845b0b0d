/* A record as a table: in a column, with or without a first column of times, or wrapped along the
 * lines. */
#include "base/numbers.h"
#include "io/motion/formats.h"
#include "io/text/table.h"

enum { ENOUGH_TO_TELL = 10 }; /* rows */

typedef struct {
    const abut_text *text;
    const abut_table *table;
    const abut_matrix *numbers; /* the table's, or its wrapped values in one or two columns */
    int32_t last;               /* the heading's last line, or -1 */
    int32_t names, units; /* the lines of titles: the same, unless units have their own; or -1 */
} layout;

/* Copies the title of a column, from 0, if the line has one for each. */
static bool title_of(const char *line, int32_t column, int32_t columns,
                     char title[ABUT_CELL_SIZE]) {
    static const char separators[] = {';', '\t', '|', ',', ABUT_WIDE_GAP, ' '};
    line += strspn(line, " #%!");
    snprintf(title, ABUT_CELL_SIZE, "%s", line);
    for (int32_t i = 0; columns > 1 && i < ABUT_COUNT(separators); i++) {
        char cell[ABUT_CELL_SIZE];
        int32_t count = 0;
        for (const char *at = line; abut_next_cell(&at, separators[i], cell); count++)
            if (count == column) memcpy(title, cell, ABUT_CELL_SIZE);
        if (count == columns) return separators[i] != ' ' || !strchr(line, ':');
    }
    return columns == 1;
}

static bool is_unit_alone(const char *title) {
    abut_token t = abut_first_token(title);
    abut_unit unit;
    abut_take(&t, "(|[");
    return abut_take_unit(&t, &unit) && (!*t.start || abut_token_is(&t, ")|]"));
}

/* Titles are on the heading's last line, or on two if that has only units. Few remarks have as many
 * parts as a wide table has columns, so its titles are sought above them too. */
static void find_titles(layout *l) {
    const int32_t columns = l->numbers->cols;
    char title[ABUT_CELL_SIZE];
    l->names = l->units = -1;
    for (int32_t i = l->last; i >= 0 && l->units < 0; i = abut_line_above(l->text, i)) {
        const char *line = l->text->lines[i];
        if ((i == l->last || (columns > 2 && strpbrk(line, ",;\t"))) &&
            title_of(line, 0, columns, title))
            l->names = l->units = i;
    }
    if (l->units < 0 || !is_unit_alone(title)) return;
    const int32_t above = abut_line_above(l->text, l->units);
    if (above >= 0 && title_of(l->text->lines[above], 0, columns, title)) l->names = above;
}

static bool says_time(const abut_heading *heading) { return heading->timed || heading->in_seconds; }

static void read_title(const layout *l, int32_t column, abut_role role, abut_heading *heading) {
    char title[ABUT_CELL_SIZE], first[ABUT_CELL_SIZE];
    const int32_t columns = l->numbers->cols;
    if (l->units < 0) return;
    if (l->names != l->units && title_of(l->text->lines[l->names], column, columns, title))
        abut_read_units(title, l->names, role, heading);
    title_of(l->text->lines[l->units], 0, columns, first);
    title_of(l->text->lines[l->units], column, columns, title);
    /* Among titles that are not units, as in "t,E,F,G", a letter is a name. */
    const bool letter = strlen(title) == 1 &&
                        (columns > 2 || *title < 'a' || (columns == 2 && !says_time(heading)));
    if (!letter || is_unit_alone(first) || role == ABUT_FIRST_TITLE)
        abut_read_units(title, l->units, role, heading);
}

/* All but the title of the values. That of one column of a wide table says nothing of another. */
static abut_heading read_remarks(layout *l) {
    abut_heading heading = {0};
    find_titles(l);
    for (int32_t i = 0; i <= l->last; i++) {
        abut_read_step(l->text->lines[i], i, &heading.step);
        abut_read_scale(l->text->lines[i], i, &heading.scale);
        if (l->numbers->cols <= 2 || (i != l->names && i != l->units))
            abut_read_units(l->text->lines[i], i, ABUT_REMARK, &heading);
    }
    if (l->numbers->cols > 1) read_title(l, 0, ABUT_FIRST_TITLE, &heading);
    if (l->numbers->cols > 2 && heading.unit.weight && heading.other.weight == heading.unit.weight)
        heading.unit.doubt = "need not be this column's";
    return heading;
}

/* Times that have lost a row, or are uneven, must not pass for a channel. */
static bool looks_like_times(const double *t, int32_t count) {
    int32_t falling = 0, rising = 0, steady = 0;
    for (int32_t i = 1; i < count; i++) {
        const double step = t[i] - t[i - 1];
        rising += step > 0;
        falling += step < 0;
        steady += i > 1 && fabs(step - (t[i - 1] - t[i - 2])) < 0.02 * step;
    }
    if (count >= ENOUGH_TO_TELL) return rising >= count / 4 && falling <= rising / 20 + 1;
    return falling <= 1 && steady > 0 && 2 * steady > count - 2;
}

static const char *hint_of_commas(const char *line) {
    return strpbrk(line, ".; \t")
               ? ""
               : "; if the comma is a decimal mark, end each line with a semicolon";
}

/* Times are in seconds unless the heading says otherwise. Untitled steps of 1 number the rows. */
static abut_statement step_of_times(const layout *l, const abut_heading *heading, abut_error *err) {
    const double *t = l->numbers->values;
    const int32_t *line_of = l->table->line_of;
    double step = 0;
    const int32_t i = abut_first_uneven(t, l->numbers->rows, &step);
    const int32_t line = line_of[(int64_t)i * l->numbers->cols / l->table->numbers->cols];
    if (i > 0)
        abut_fail_at(err, l->text, line,
                     "the first column must be time in even steps, but %g follows %g and the first "
                     "step is %g%s%s",
                     t[i], t[i - 1], t[1] - t[0],
                     says_time(heading) || looks_like_times(t, l->numbers->rows)
                         ? ""
                         : "; if the table has no times, give `dt`, and `column` or `wrapped`",
                     hint_of_commas(l->text->lines[line]));
    abut_statement dt = heading->time_unit;
    if (dt.weight == ABUT_UNSTATED) {
        if (step >= 1 && (heading->step.weight || (step == 1 && !says_time(heading))))
            return heading->step;
        dt = abut_stated_at(step, line);
        snprintf(dt.source, sizeof dt.source, "the first column, taken for seconds");
        return dt;
    }
    if (dt.doubt && heading->step.weight == ABUT_IN_REMARK) return heading->step;
    if (step == heading->time_factor && step != 1 && !dt.doubt)
        dt.doubt = "may be a unit with a factor, or the step";
    dt.value *= step;
    if (!dt.doubt)
        snprintf(dt.source, sizeof dt.source, "the first column, in %.56s",
                 heading->time_unit.source);
    return dt;
}

/* What a single column may hold by mistake. */
static void check_lone_column(const layout *l, abut_error *err) {
    const int32_t count = l->numbers->rows, *line_of = l->table->line_of;
    const double *x = l->numbers->values;
    double step;
    if (count < ENOUGH_TO_TELL) return;
    if (abut_first_uneven(x, count, &step) == 0)
        abut_fail_at(err, l->text, line_of[0],
                     "the only column rises evenly, as times do: the accelerations are missing");
    for (int32_t i = 0; i < 2; i++)
        if (x[i] == count - 1 - i || x[i] == count - 2)
            abut_fail_at(err, l->text, line_of[i / l->table->numbers->cols],
                         "%g is the number of values, not one of them: put a # before it", x[i]);
}

/* The numbers in the order of reading: one column, or two if they are pairs of time and value. */
static abut_matrix *unwrapped(const abut_table *table, abut_error *err) {
    ABUT_LOCAL abut_matrix *by_lines = abut_transpose(table->numbers, err);
    if (!by_lines) return NULL;
    const int32_t count = (int32_t)abut_stored(by_lines) - table->missing;
    if (by_lines->rows % 2 == 0 && count % 2 == 0) {
        const abut_matrix by_pairs = {2, count / 2, by_lines->values};
        ABUT_LOCAL abut_matrix *pairs = abut_transpose(&by_pairs, err);
        if (pairs && looks_like_times(pairs->values, pairs->rows)) return abut_retain(pairs);
    }
    return abut_vector(count, by_lines->values, err);
}

/* A short last line is a wrapped record's, unless something shows that there are columns. */
static abut_matrix *arrange(layout *l, abut_motion_options options, abut_error *err) {
    const abut_table *table = l->table;
    const abut_matrix *numbers = table->numbers;
    if (!options.wrapped && table->missing == 0) return abut_retain(numbers);
    const abut_heading heading = read_remarks(l);
    ABUT_LOCAL abut_matrix *along = unwrapped(table, err);
    if (!along) return NULL;
    const bool titled = l->units >= 0 && strpbrk(l->text->lines[l->units], ",;\t") &&
                        strpbrk(l->text->lines[table->line_of[0]], ",;\t") && !heading.step.weight;
    const bool timed = along->cols == 1 && numbers->cols > 1 &&
                       (says_time(&heading) || looks_like_times(numbers->values, numbers->rows));
    if (!options.wrapped && (options.column > 0 || timed || (titled && along->cols == 1)))
        abut_require_full_rows(l->text, table, err);
    if (timed || options.column > 0)
        abut_fail_at(err, l->text, table->line_of[0], "a wrapped record has no %s",
                     timed ? "column of times, but this table has" : "`column` to choose");
    return abut_deliver(along, err);
}

static void read_values(layout *l, abut_motion_options options, abut_record *record,
                        abut_error *err) {
    abut_heading heading = read_remarks(l);
    const int32_t rows = l->numbers->rows, columns = l->numbers->cols, first = l->table->line_of[0];
    const bool needs_times = options.dt == 0 && heading.step.weight == ABUT_UNSTATED;
    double step;
    const bool timed = columns > 1 && (says_time(&heading) || needs_times ||
                                       abut_first_uneven(l->numbers->values, rows, &step) == 0 ||
                                       looks_like_times(l->numbers->values, rows));
    record->columns = columns;
    record->first_column = 1 + timed;
    const int32_t column = options.column > 0 ? options.column : record->first_column;
    if (column <= columns) read_title(l, column - 1, ABUT_VALUES_TITLE, &heading);
    if (l->units < 0 && l->last >= 0 && columns == 2 && !heading.unit.weight &&
        !heading.other.weight)
        abut_read_units(l->text->lines[l->last], l->last, ABUT_VALUES_TITLE, &heading);
    abut_require_accelerations(
        l->text, &heading, "; `column` picks another column, and `read_table` reads them all", err);
    record->unit = heading.unit;
    record->scale = heading.scale;
    record->dt = timed ? step_of_times(l, &heading, err) : heading.step;
    if (column > columns || column < record->first_column)
        abut_fail_at(err, l->text, first,
                     "%d columns%s: `column` must name that of the accelerations", columns,
                     timed ? ", of which the first is time" : "");
    const char *commas = hint_of_commas(l->text->lines[first]);
    if (columns == 2 && !timed && options.column == 0 && *commas)
        abut_fail_at(err, l->text, first, "2 columns and no times: give `column` or `wrapped`%s",
                     commas);
    if (columns == 1) check_lone_column(l, err);
    record->values = abut_columns(l->numbers, column - 1, 1, err);
}

static bool read_columns(const abut_text *text, abut_motion_options options, abut_record *record,
                         abut_error *err) {
    ABUT_LOCAL abut_table *table = abut_parse_ragged_table(text, err);
    if (!table) return true;
    layout l = {text, table, table->numbers, abut_line_above(text, table->line_of[0])};
    ABUT_LOCAL abut_matrix *numbers = arrange(&l, options, err);
    if (!numbers) return true;
    record->format = numbers == table->numbers ? "a table" : "a wrapped table";
    l.numbers = numbers;
    if (numbers->rows < 2)
        abut_fail_at(err, text, table->line_of[0], "a record needs two or more rows%s",
                     numbers->cols > 2 ? ", or wrapped = true if it runs along this line" : "");
    else
        read_values(&l, options, record, err);
    return true;
}

static const abut_motion_format format = {.rank = 60, .read = read_columns};
ABUT_REGISTER(abut_motion_formats, format);
