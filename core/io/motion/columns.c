/* A record as a table: accelerations alone, or times and then accelerations. */
#include "base/numbers.h"
#include "io/motion/formats.h"
#include "io/text/table.h"

/* The first row that is not an even step on, to within what printing rounds; or 0. A jump is found
 * before the drift that it causes in earlier rows. */
static int32_t first_uneven(const double *t, int32_t count) {
    const double first = t[1] - t[0], mean = (t[count - 1] - t[0]) / (count - 1), slack = 0.02;
    for (int32_t i = 1; i < count; i++)
        if (!(first > 0 && fabs(t[i] - t[i - 1] - first) <= slack * first)) return i;
    for (int32_t i = 1; i < count; i++)
        if (!(fabs(t[i] - t[0] - i * mean) <= slack * mean)) return i;
    return 0;
}

static double even_step(const abut_text *text, const abut_table *table, abut_error *err) {
    const int32_t count = table->numbers->rows;
    const double *t = table->numbers->values, mean = (t[count - 1] - t[0]) / (count - 1);
    const int32_t i = first_uneven(t, count);
    const char *line = text->lines[table->line_of[i]];
    if (i > 0)
        return abut_fail_at(
            err, text, table->line_of[i],
            "the first column must be time in even steps, but %g follows %g and the first step is "
            "%g%s",
            t[i], t[i - 1], t[1] - t[0],
            strpbrk(line, ".; \t")
                ? ""
                : "; if the comma is a decimal mark, end each line with a semicolon");
    const double scale = pow(10, 10 - floor(log10(mean)));
    return round(mean * scale) / scale;
}

/* The last line of the heading that says anything, or -1. */
static int32_t title_line(const abut_text *text, const abut_table *table) {
    int32_t last = table->line_of[0] - 1;
    while (last >= 0 && !text->lines[last][strspn(text->lines[last], " \t,;")]) last--;
    return last;
}

static bool ends_in_number(const char *line) {
    const char *at = line + strlen(line);
    while (at > line && strchr(" \t,;\"", at[-1])) at--;
    while (at > line && !strchr(" \t,;\"", at[-1])) at--;
    double value;
    return at > line && abut_parse_number(&at, ',', &value) && !strchr(line, '=') &&
           !strchr(line, ':');
}

/* A damaged first row would pass for the end of the heading, and be lost without a word. */
static void check_first_row(const abut_text *text, const abut_table *table, double dt,
                            abut_error *err) {
    static const char *const missing[] = {"nan",  "inf",     "infinity", "n/a",   "na",
                                          "null", "#value!", "#div/0!",  "#ref!", "#num!"};
    const int32_t last = title_line(text, table);
    if (last < 0) return;
    const char *line = text->lines[last], *at = line;
    const double start = table->numbers->values[0];
    double time;
    bool damaged = abut_parse_number(&at, strpbrk(line, ";\t") ? ',' : '.', &time) &&
                   fabs(time + dt - start) < dt / 2;
    damaged = damaged || (dt > 0 && fabs(start - dt) < dt / 2 && ends_in_number(line) &&
                          !abut_has_word(line, "dt") && !abut_has_word(line, "npts"));
    for (int32_t i = 0; dt == 0 && i < ABUT_COUNT(missing); i++)
        damaged =
            damaged || (abut_has_word(line, missing[i]) && strlen(line) <= strlen(missing[i]) + 3);
    if (damaged) abut_fail_at(err, text, last, "expected numbers, not '%.60s'", line);
}

/* What a single column may hold by mistake. */
static void check_lone_column(const abut_text *text, const abut_table *table, abut_error *err) {
    const int32_t count = table->numbers->rows, enough_to_tell = 10;
    const double *x = table->numbers->values;
    if (count < enough_to_tell) return;
    if (first_uneven(x, count) == 0)
        abut_fail_at(err, text, table->line_of[0],
                     "the only column rises evenly, as times do: the accelerations are missing");
    for (int32_t i = 0; i < 2; i++)
        if (x[i] == count - 1 - i || x[i] == count - 2)
            abut_fail_at(err, text, table->line_of[i],
                         "%g is the number of values, not one of them: put a # before it", x[i]);
}

/* The part of a line of column titles that describes the wanted column; all of any other line. */
static void title_of(const char *line, int32_t column, int32_t columns, char *title, size_t size) {
    const char *separator = strchr(line, ';') ? ";" : strchr(line, '\t') ? "\t" : ",";
    const char *start = line;
    int32_t fields = 1;
    for (const char *at = line; *at; at++)
        if (*at == *separator && at[1] && ++fields == column + 1) start = at + 1;
    if (fields != columns) start = line;
    snprintf(title, size, "%.*s", (int)(fields == columns ? strcspn(start, separator) : size),
             start);
}

static void read_heading(const abut_text *text, const abut_table *table, int32_t column,
                         abut_record *record, abut_error *err) {
    const int32_t columns = table->numbers->cols;
    const int32_t last = title_line(text, table);
    for (int32_t i = 0; i <= last; i++) {
        const char *line = text->lines[i];
        char title[256];
        title_of(line, column, columns, title, sizeof title);
        if (i == last) abut_check_quantity(text, i, title, err);
        const char *words = i == last                                             ? title
                            : strcasestr(line, "unit") || strcasestr(line, "acc") ? line
                                                                                  : "";
        if (abut_find_unit(words) > 0 && (columns <= 2 || i == last))
            record->unit = abut_find_unit(words);
        if (columns == 1 && abut_find_setting(line, "dt") > 0)
            record->dt = abut_find_setting(line, "dt");
    }
}

/* Times are in seconds unless their title says otherwise. Untitled steps of 1 only number the rows.
 */
static double step_in_seconds(const abut_text *text, const abut_table *table, double step) {
    const int32_t last = title_line(text, table);
    char title[256] = "";
    if (last >= 0) title_of(text->lines[last], 0, table->numbers->cols, title, sizeof title);
    if (abut_has_word(title, "ms") || abut_has_word(title, "msec") || strcasestr(title, "millisec"))
        return step / 1000;
    return step == 1 && !abut_has_word(title, "s") && !abut_has_word(title, "time") ? 0 : step;
}

static bool read_columns(const abut_text *text, abut_motion_options options, abut_record *record,
                         abut_error *err) {
    ABUT_LOCAL abut_table *table = abut_parse_table(text, err);
    if (!table) return true;
    const int32_t columns = table->numbers->cols,
                  column = options.column > 0 ? options.column : abut_fewer(columns, 2);
    record->format = "a table";
    record->columns = columns;
    if (table->numbers->rows < 2)
        return !abut_fail_at(err, text, table->line_of[0], "a record needs two or more rows");
    if (column > columns || (column == 1 && columns > 1))
        return !abut_fail_at(err, text, table->line_of[0],
                             "%d columns: the first must be time, and `column` must name "
                             "that of the accelerations",
                             columns);
    const double step = columns > 1 ? even_step(text, table, err) : 0;
    check_first_row(text, table, step, err);
    if (columns == 1) check_lone_column(text, table, err);
    record->dt = step_in_seconds(text, table, step);
    read_heading(text, table, column - 1, record, err);
    record->values = abut_columns(table->numbers, column - 1, 1, err);
    return true;
}

static const abut_motion_format format = {.rank = 60, .read = read_columns};
ABUT_REGISTER(abut_motion_formats, format);
