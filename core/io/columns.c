/* A record as a table: accelerations alone, or times and then accelerations. */
#include "io/motion_formats.h"
#include "io/table.h"

/* The step of evenly spaced times, cleared of what their printing has rounded. */
static double even_step(const abut_text *text, const abut_table *table, abut_error *err) {
    const int32_t count = table->numbers->rows;
    const double *t = table->numbers->values, mean = (t[count - 1] - t[0]) / (count - 1),
                 first = t[1] - t[0];
    for (int32_t i = 1; i < count; i++)
        if (!(first > 0 && fabs(t[i] - t[i - 1] - first) <= 0.02 * first))
            abut_fail_at(err, text, table->line_of[i],
                         "the first column must be time in even steps, but %g follows %g "
                         "and the first step is %g",
                         t[i], t[i - 1], first);
    for (int32_t i = 1; i < count; i++)
        if (fabs(t[i] - t[0] - i * mean) > 0.02 * mean)
            abut_fail_at(err, text, table->line_of[i], "the time step drifts: %g is not %g", t[i],
                         t[0] + i * mean);
    const double scale = pow(10, 10 - floor(log10(mean)));
    return round(mean * scale) / scale;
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
    int32_t last = table->line_of[0] - 1;
    while (last > 0 && !text->lines[last][strspn(text->lines[last], " \t,;")]) last--;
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
        title_of(line, 0, columns, title, sizeof title);
        if (columns > 1 && i == last &&
            (abut_has_word(title, "ms") || abut_has_word(title, "msec")))
            record->dt /= 1000;
    }
}

bool abut_read_columns(const abut_text *text, abut_motion_options options, abut_record *record,
                       abut_error *err) {
    ABUT_LOCAL abut_table *table = abut_parse_table(text, err);
    if (!table) return true;
    const int32_t columns = table->numbers->cols,
                  column = options.column > 0 ? options.column : columns;
    record->format = "a table";
    record->columns = columns;
    if (table->numbers->rows < 2)
        return !abut_fail_at(err, text, table->line_of[0], "a record needs two or more rows");
    if (column > columns || (column == 1 && columns > 1))
        return !abut_fail_at(err, text, table->line_of[0],
                             "%d columns: the first must be time, and `column` must name "
                             "that of the accelerations",
                             columns);
    if (columns > 1) record->dt = even_step(text, table, err);
    read_heading(text, table, column - 1, record, err);
    record->values = abut_columns(table->numbers, column - 1, 1, err);
    return true;
}
