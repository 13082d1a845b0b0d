#include "io/text/table.h"
#include "io/text/words.h"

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

static char separator_of(const char *row) {
    const char *mark = strpbrk(row, ";|");
    if (mark) return *mark;
    if (decimal_mark(row) == '.' && strchr(row, ',')) return ',';
    return strchr(abut_skip_blanks(row), '\t') ? '\t' : ' ';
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
    const bool by_blanks = !strpbrk(line, ",;|");
    bool commas = false;
    for (const char *at = line; !only_separators(at); count++) {
        const char *field = at;
        all->values = abut_grow(all->values, all->count + count + 1, sizeof(double), err);
        if (!abut_ok(err) || !parse_field(&at, point, all->values + all->count + count))
            return NOT_NUMBERS;
        /* Fortran leaves no blank before a negative number that fills its field. */
        const bool run_on = *at == '-' && memchr(field, '.', (size_t)(at - field)) &&
                            at[1 + strspn(at + 1, "0123456789")] == '.' && by_blanks;
        if (*at && !strchr(" \t,;|", *at) && !run_on) return NOT_NUMBERS;
        commas = commas || memchr(field, ',', (size_t)(at - field));
        at = abut_skip_blanks(at);
        at += *at && strchr(",;|", *at);
    }
    all->count += count;
    all->points = all->points || strchr(line, '.');
    all->commas = all->commas || commas;
    return count;
}

/* "#N/A" and "####,1" are a spreadsheet's failures, not comments. */
static bool is_comment(const char *line) {
    const char *at = abut_skip_blanks(line), *rest = at + strspn(at, "#");
    if (rest - at >= 3 && *rest && strchr(",;\t", *rest) && !only_separators(rest)) return false;
    return (*at == '#' || *at == '%') && (at[1] < 'A' || at[1] > 'Z');
}

/* A last line such as "*** End of data ***". */
static bool is_closing(const abut_text *text, int32_t line) {
    abut_token t = abut_first_token(text->lines[line]);
    while (t.kind == ABUT_MARK) abut_advance(&t);
    return abut_token_is(&t, "end") && abut_next_written(text, line + 1) == text->count;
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

static void fail_over_count(const abut_text *text, int32_t line, int32_t count, int32_t other_line,
                            int32_t other_count, abut_error *err) {
    abut_fail_at(err, text, line, "%d numbers, where line %d has %d", count, other_line + 1,
                 other_count);
}

/* Gives the count of rows, of which only the last may be short. */
static int32_t parse_rows(const abut_text *text, abut_table *table, growing *all, int32_t *cols,
                          abut_error *err) {
    int32_t rows = 0, *line_of = table->line_of;
    for (int32_t i = 0; i < text->count && abut_ok(err); i++) {
        const int32_t count = is_comment(text->lines[i]) ? 0 : parse_row(text->lines[i], all, err);
        if (count == 0 || (count == NOT_NUMBERS && (rows == 0 || is_closing(text, i)))) continue;
        if (rows == 0) *cols = count;
        if (table->missing > 0)
            fail_over_count(text, line_of[rows - 1], *cols - table->missing, line_of[0], *cols,
                            err);
        if (count == NOT_NUMBERS)
            abut_fail_at(err, text, i, "expected numbers, not '%.60s'", text->lines[i]);
        if (count > *cols && rows == 1) fail_over_count(text, line_of[0], *cols, i, count, err);
        if (count > *cols) fail_over_count(text, i, count, line_of[0], *cols, err);
        if (all->points && all->commas)
            abut_fail_at(err, text, i,
                         "both '.' and ',' are within numbers by '%.60s': save it without "
                         "thousands separators",
                         text->lines[i]);
        table->missing = *cols - count;
        line_of[rows++] = i;
    }
    return rows;
}

abut_table *abut_parse_ragged_table(const abut_text *text, abut_error *err) {
    ABUT_LOCAL abut_table *table = abut_new(sizeof *table, NULL, err);
    if (!table) return NULL;
    table->line_of = abut_array_in(table, text->count, sizeof(int32_t), err);
    growing all = {0};
    int32_t cols = 0;
    const int32_t rows = parse_rows(text, table, &all, &cols, err);
    if (rows == 0) fail_for_want_of_rows(text, err);
    all.values = abut_grow(all.values, all.count + table->missing, sizeof(double), err);
    for (int32_t i = 0; abut_ok(err) && i < table->missing; i++) all.values[all.count++] = 0;
    table->numbers = abut_adopt(table, by_columns(&all, rows, cols, err), err);
    abut_release(all.values);
    if (abut_ok(err))
        abut_check_first_row(text, table, separator_of(text->lines[table->line_of[0]]), err);
    return abut_deliver(table, err);
}

void abut_require_full_rows(const abut_text *text, const abut_table *table, abut_error *err) {
    if (!abut_ok(err) || table->missing == 0) return;
    const int32_t cols = table->numbers->cols;
    fail_over_count(text, table->line_of[table->numbers->rows - 1], cols - table->missing,
                    table->line_of[0], cols, err);
}

abut_table *abut_parse_table(const abut_text *text, abut_error *err) {
    ABUT_LOCAL abut_table *table = abut_parse_ragged_table(text, err);
    abut_require_full_rows(text, table, err);
    return abut_deliver(table, err);
}
