/* The cells of a table's heading, and what tells them from those of a damaged row. */
#include "base/numbers.h"
#include "io/text/table.h"
#include "io/text/words.h"

static bool separates(const char *at, char separator) {
    if (separator != ' ' && separator != ABUT_WIDE_GAP) return *at == separator;
    const char *next = abut_skip_blanks(at);
    if (separator == ' ') return next > at && *next != '(' && *next != '[';
    return next > at + 1;
}

bool abut_next_cell(const char **cursor, char separator, char cell[ABUT_CELL_SIZE]) {
    const char *at = *cursor + strspn(*cursor, separator == '\t' ? " " : " \t");
    if (!at[strspn(at, " \t,;|\"")]) return false;
    int32_t used = 0, depth = 0;
    for (bool quoted = false; *at && (quoted || depth > 0 || !separates(at, separator)); at++) {
        quoted ^= *at == '"';
        depth += (*at == '(' || *at == '[') - (depth > 0 && (*at == ')' || *at == ']'));
        if (*at != '"' && used + 1 < ABUT_CELL_SIZE) cell[used++] = *at;
    }
    while (used > 0 && (cell[used - 1] == ' ' || cell[used - 1] == '\t')) used--;
    cell[used] = '\0';
    *cursor = at + (*at != '\0');
    return true;
}

int32_t abut_line_above(const abut_text *text, int32_t line) {
    while (--line >= 0)
        if (text->lines[line][strspn(text->lines[line], " \t,;|\"#%-=*_+:~")]) break;
    return line;
}

typedef enum { WHOLE, DECIMAL, EMPTY, MISSING, MISTYPED, WORDS, CELL_KINDS } cell_kind;

/* What spreadsheets, Fortran and C write where there is no number. */
static bool stands_for_no_value(const char *cell) {
    abut_token token = abut_first_token(cell);
    const bool hash = abut_token_is(&token, "#");
    while (token.kind == ABUT_NUMBER || abut_take(&token, "#|-|+"))
        if (token.kind == ABUT_NUMBER) abut_advance(&token);
    if (hash && strpbrk(cell, "!?")) return true;
    if (abut_take(&token, "n")) return abut_take(&token, "/|.") && abut_take(&token, "a|v");
    if (abut_take(&token, "err")) return abut_token_is(&token, ":") || !*token.start;
    return abut_take(&token, "nan|qnan|ind|inf|infinity|na|null|none|error|missing|overflow") &&
           (!*token.start || abut_token_is(&token, "("));
}

static cell_kind classify(const char *cell, double *value) {
    const char *end = cell;
    if (!cell[strspn(cell, "*#-?.")]) return EMPTY;
    if (abut_parse_number(&end, ',', value) && !*end)
        return strpbrk(cell, ".,eE") ? DECIMAL : WHOLE;
    if (stands_for_no_value(cell)) return MISSING;
    int32_t digits = 0, others = 0;
    for (const char *at = cell; *at; at++) {
        digits += abut_is_digit(*at);
        others += !abut_is_digit(*at) && !strchr(".,+-eE", *at);
    }
    const bool like_number = strpbrk(cell, ".,") && !strpbrk(cell, "%:=");
    return like_number && others <= 2 && digits > others ? MISTYPED : WORDS;
}

typedef struct {
    int32_t count, of_kind[CELL_KINDS];
    cell_kind first, second;
    double start;   /* the first cell's value */
    bool like_data; /* a value is negative, or the first cell has a digit */
} survey;

static survey survey_cells(const char *line, char separator) {
    survey s = {.second = WORDS};
    char cell[ABUT_CELL_SIZE];
    for (double value = 0; abut_next_cell(&line, separator, cell); s.count++) {
        const cell_kind kind = classify(cell, &value);
        s.of_kind[kind]++;
        if (s.count == 0) s.first = kind, s.start = value;
        if (s.count == 1) s.second = kind;
        s.like_data = s.like_data || (kind <= DECIMAL && value < 0) ||
                      (s.count == 0 && strpbrk(cell, "0123456789"));
    }
    return s;
}

/* Whether the first column goes up by even steps, of which one more would lead back to `value`. */
static bool leads_back_to(const abut_matrix *numbers, double value) {
    const double *t = numbers->values;
    if (numbers->rows < 3 || numbers->cols < 2) return false;
    const double step = t[1] - t[0];
    return fabs(t[2] - t[1] - step) < 0.1 * step && fabs(t[0] - step - value) < 0.1 * step;
}

static bool rises(const abut_matrix *numbers) {
    for (int32_t i = 1; i < numbers->rows; i++)
        if (numbers->values[i] <= numbers->values[i - 1]) return false;
    return true;
}

/* Titles may be numbers too, as in "time,1,2", "0,90,UP" and ",0,1". */
static bool is_damaged_row(const char *line, char separator, const abut_matrix *numbers) {
    const survey s = survey_cells(line, separator);
    const int32_t *n = s.of_kind, sound = n[WHOLE] + n[DECIMAL];
    const bool fits = s.count == numbers->cols;
    if (n[WORDS] == 0 && s.first == EMPTY && n[WHOLE] == s.count - 1)
        return leads_back_to(numbers, 0);
    if (n[WORDS] == 0) return sound + n[MISSING] > 0 || (fits && s.count == 1);
    if (s.first <= DECIMAL && leads_back_to(numbers, s.start)) return fits || s.second <= DECIMAL;
    if (s.first <= DECIMAL) return fits && n[DECIMAL] > 0 && 2 * sound >= s.count;
    /* Over times or periods that start where they should, a word and numbers are titles. */
    const bool complete = rises(numbers) && !leads_back_to(numbers, 0) && !s.like_data;
    return fits && sound == s.count - 1 && n[DECIMAL] > 0 && !complete && !strpbrk(line, ":=") &&
           !abut_has_word(line, "t|time|dt|step|npts");
}

void abut_check_first_row(const abut_text *text, const abut_table *table, char separator,
                          abut_error *err) {
    int32_t damaged = -1;
    for (int32_t i = table->line_of[0]; (i = abut_line_above(text, i)) >= 0; damaged = i) {
        const char *line = abut_skip_blanks(text->lines[i]);
        const bool comment = (*line == '#' || *line == '%') && !strpbrk(line, "/!?");
        const bool overflow = strncmp(line, "###", 3) == 0 && line[strspn(line, "#")] == separator;
        if ((comment && !overflow) || !is_damaged_row(line, separator, table->numbers)) break;
    }
    if (damaged >= 0)
        abut_fail_at(err, text, damaged,
                     "expected numbers, not '%.60s'; if it is a title, put '# ' before it",
                     text->lines[damaged]);
}
