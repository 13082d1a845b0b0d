#include "io/text/nastran_cards.h"

#include <string.h>

enum { SMALL = 8, LARGE = 16, DATA_COLUMNS = 64 };

/* A tab moves on to the next small field, and a dollar starts a comment. */
static void take(abut_bulk_data *c, int32_t width) {
    size_t used = 0;
    for (const int32_t end = c->column + width; *c->at && *c->at != '$'; c->at++) {
        if (width > 0 ? c->column >= end : *c->at == ',') break;
        if (width > 0) c->column += *c->at == '\t' ? SMALL - c->column % SMALL : 1;
        if (*c->at == ' ' || *c->at == '\t') continue;
        if (used + 1 < sizeof c->field)
            c->field[used++] = *c->at;
        else
            c->field[0] = '?'; /* too long to be a number, so it must not read as one */
    }
    c->at += width == 0 && *c->at == ',';
    c->field[used] = '\0';
}

/* A comma that comes after several fields is a slip in one of them, such as a decimal comma. */
static bool has_free_fields(const char *line) {
    const char *first = abut_skip_blanks(line);
    return *abut_skip_blanks(first + strcspn(first, ",$ \t")) == ',';
}

/* Takes a line's first field: a card's name, or the mark of a continuation. */
static void start_line(abut_bulk_data *c, int32_t line) {
    c->line = line;
    c->at = c->text->lines[line];
    c->column = 0;
    const bool free_field = has_free_fields(c->at);
    take(c, free_field ? 0 : SMALL);
    const int32_t width = strchr(c->field, '*') ? LARGE : SMALL;
    c->width = free_field ? 0 : width;
    c->left = DATA_COLUMNS / width;
}

bool abut_ends_bulk_data(const char *line) {
    const char *rest = abut_after(line, "END");
    return rest && abut_after(rest, "DATA");
}

bool abut_bulk_card(abut_bulk_data *cards, const char *name) {
    while (cards->line + 1 < cards->text->count &&
           !abut_ends_bulk_data(cards->text->lines[cards->line + 1])) {
        start_line(cards, cards->line + 1);
        const char *rest = abut_after(cards->field, name);
        if (rest && strchr("*_", *rest)) return true; /* meshio writes CHEXA_ */
    }
    return false;
}

static bool continue_card(abut_bulk_data *cards) {
    const abut_text *text = cards->text;
    int32_t line = abut_next_written(text, cards->line + 1);
    while (line < text->count && abut_after(text->lines[line], "$"))
        line = abut_next_written(text, line + 1);
    if (line == text->count || *abut_skip_blanks(text->lines[line]) >= 'A') return false;
    start_line(cards, line);
    return true;
}

bool abut_bulk_field(abut_bulk_data *cards) {
    /* A free line may run on past its share of fields, but not into a continuation's mark. */
    const char *next = abut_skip_blanks(cards->at);
    const bool runs_on = cards->width == 0 && *next && *next != '$' && *next != '*' &&
                         !(*next == '+' && !strchr(next, ','));
    if (cards->left <= 0 && !runs_on && !continue_card(cards)) {
        cards->field[0] = '\0';
        return false;
    }
    cards->left--;
    take(cards, cards->width);
    return true;
}

int32_t abut_bulk_count(const abut_bulk_data *cards, const char *what, abut_error *err) {
    const char *at = cards->field;
    int32_t value = 0;
    if (*at && (!abut_parse_integer(&at, &value) || *at || value < 0))
        abut_fail_at(err, cards->text, cards->line, "expected %s, not '%s'", what, cards->field);
    return value;
}

int32_t abut_bulk_next_count(abut_bulk_data *cards, const char *what, abut_error *err) {
    abut_bulk_field(cards);
    return abut_bulk_count(cards, what, err);
}

/* Nastran may drop the letter before any exponent, as in 2.5+10. */
double abut_bulk_real(const abut_bulk_data *cards, abut_error *err) {
    const char *field = cards->field, *sign = *field ? strpbrk(field + 1, "+-") : NULL;
    char spelt[sizeof cards->field + 1];
    const char *at = field;
    if (sign && !strpbrk(field, "EeDd")) {
        snprintf(spelt, sizeof spelt, "%.*sE%s", (int)(sign - field), field, sign);
        at = spelt;
    }
    double value = 0;
    if (!abut_parse_number(&at, '.', &value) || *at)
        abut_fail_at(err, cards->text, cards->line, "expected a number, not '%s'", field);
    return value;
}
