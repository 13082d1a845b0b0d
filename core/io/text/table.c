#include "io/text/table.h"

#include <string.h>

enum { NOT_NUMBERS = -1 };

typedef struct {
    double *values;
    int64_t count;
    bool points, commas; /* the decimal marks in its rows */
} growing;

/* A comma is a decimal mark if something else sets the fields apart. */
static char decimal_mark(const char *line) {
    if (strpbrk(line, ";|")) return ',';
    for (const char *at = abut_skip_blanks(line); (at = strpbrk(at, " \t"));) {
        const char before = at[-1];
        at = abut_skip_blanks(at);
        if (before != ',' && *at && *at != ',') return ',';
    }
    return '.';
}

static bool parse_field(const char **cursor, char point, double *value) {
    const char *at = abut_skip_blanks(*cursor);
    const bool quoted = *at == '"';
    at += quoted;
    if (!abut_parse_number(&at, (char)(quoted ? ',' : point), value)) return false;
    if (quoted && *(at = abut_skip_blanks(at)) != '"') return false;
    *cursor = at + quoted;
    return true;
}

static bool only_separators(const char *at) { return at[strspn(at, " \t,;|\"")] == '\0'; }

/* Appends a line's numbers and returns how many they are; or appends none, if there is anything
 * else. */
static int32_t parse_row(const char *line, growing *all, abut_error *err) {
    const char point = decimal_mark(line);
    int32_t count = 0;
    bool commas = false;
    for (const char *at = line; !only_separators(at); count++) {
        const char *field = at;
        all->values = abut_grow(all->values, all->count + count + 1, sizeof(double), err);
        if (!abut_ok(err) || !parse_field(&at, point, all->values + all->count + count))
            return NOT_NUMBERS;
        if (*at && !strchr(" \t,;|", *at)) return NOT_NUMBERS;
        commas = commas || memchr(field, ',', (size_t)(at - field));
        at = abut_skip_blanks(at);
        at += *at && strchr(",;|", *at);
    }
    all->count += count;
    all->points = all->points || strchr(line, '.');
    all->commas = all->commas || commas;
    return count;
}

/* "#N/A" is a spreadsheet's missing value, not a comment. */
static bool is_comment(const char *line) {
    const char *at = abut_skip_blanks(line);
    return (*at == '#' || *at == '%') && (at[1] < 'A' || at[1] > 'Z');
}

static void fail_for_want_of_rows(const abut_text *text, abut_error *err) {
    int32_t last = text->count - 1;
    while (last >= 0 && only_separators(text->lines[last])) last--;
    if (abut_require(last >= 0, err, "%s: the file is empty", text->path))
        abut_fail_at(err, text, last, "no row is of numbers alone, and the last is '%.60s'",
                     text->lines[last]);
}

static abut_matrix *by_columns(const growing *all, int32_t rows, int32_t cols, abut_error *err) {
    const abut_matrix by_rows = {cols, rows, all->values};
    return abut_transpose(&by_rows, err);
}

abut_table *abut_parse_table(const abut_text *text, abut_error *err) {
    ABUT_LOCAL abut_table *table = abut_new(sizeof *table, NULL, err);
    if (!table) return NULL;
    table->line_of = abut_array_in(table, text->count, sizeof(int32_t), err);
    growing all = {0};
    int32_t rows = 0, cols = 0;
    for (int32_t i = 0; i < text->count && abut_ok(err); i++) {
        const int32_t count = is_comment(text->lines[i]) ? 0 : parse_row(text->lines[i], &all, err);
        if (count == 0 || (count == NOT_NUMBERS && rows == 0)) continue;
        if (count == NOT_NUMBERS)
            abut_fail_at(err, text, i, "expected numbers, not '%.60s'", text->lines[i]);
        if (rows > 0 && count != cols)
            abut_fail_at(err, text, i, "%d numbers, where line %d has %d", count,
                         table->line_of[0] + 1, cols);
        if (all.points && all.commas)
            abut_fail_at(err, text, i,
                         "both '.' and ',' are within numbers by '%.60s': save it without "
                         "thousands separators",
                         text->lines[i]);
        cols = count;
        table->line_of[rows++] = i;
    }
    if (rows == 0) fail_for_want_of_rows(text, err);
    table->numbers = abut_adopt(table, by_columns(&all, rows, cols, err), err);
    abut_release(all.values);
    return abut_deliver(table, err);
}
