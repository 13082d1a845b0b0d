#include "io/text/words.h"
#include "base/numbers.h"

enum { FOREIGN_LETTER = '\x7F' };

/* Gives the ASCII that stands for a character of UTF-8 or Latin-1, and returns its end. */
static const char *plain_character(const char *at, char *plain) {
    static const struct {
        const char *fancy;
        char plain;
    } swaps[] = {{"µ", 'u'},  {"μ", 'u'},    {"Μ", 'u'},    {"\xB5", 'u'}, {"Δ", 'd'},
                 {"δ", 'd'},  {"∆", 'd'},    {"×", '*'},    {"\xD7", '*'}, {"·", '*'},
                 {"⋅", '*'},  {"\xB7", '*'}, {"⁻", '-'},    {"−", '-'},    {"–", '-'},
                 {"¹", '1'},  {"²", '2'},    {"\xB2", '2'}, {"³", '3'},    {"\xB3", '3'},
                 {"⁴", '4'},  {"⁵", '5'},    {"⁶", '6'},    {"（", '('},   {"）", ')'},
                 {"’", '\''}, {"：", ':'},   {"⁄", '/'},    {"\xA0", ' '}};
    *plain = *at;
    if ((unsigned char)*at < 0x80) return at + 1;
    for (int32_t i = 0; i < ABUT_COUNT(swaps); i++) {
        const size_t length = strlen(swaps[i].fancy);
        *plain = swaps[i].plain;
        if (strncmp(at, swaps[i].fancy, length) == 0) return at + length;
    }
    *plain = FOREIGN_LETTER;
    if ((unsigned char)*at++ >= 0xC0)
        while (((unsigned char)*at & 0xC0) == 0x80) at++;
    return at;
}

static bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }

static bool is_letter(char c) {
    return is_capital(c) || (c >= 'a' && c <= 'z') || c == FOREIGN_LETTER;
}

static void read_word(abut_token *token) {
    token->kind = ABUT_WORD;
    token->end = token->start;
    char c;
    size_t used = 0;
    for (const char *next; next = plain_character(token->end, &c), is_letter(c);
         token->end = next) {
        token->capitals = token->capitals || is_capital(c);
        if (used + 1 < sizeof token->text)
            token->text[used++] = (char)(is_capital(c) ? c - 'A' + 'a' : c);
    }
}

/* A comma between digits is a decimal mark, but not in an exponent or a name: "m/s2,90". */
static bool read_number(abut_token *token, bool is_suffix) {
    const char *at = token->start, *comma = at + strspn(at, "0123456789");
    const bool decimal = !is_suffix && comma > at && *comma == ',' && abut_is_digit(comma[1]);
    if (!abut_parse_number(&at, decimal ? ',' : '.', &token->value)) return false;
    token->kind = ABUT_NUMBER;
    token->end = at;
    return true;
}

void abut_advance(abut_token *token) {
    const bool takes_suffix = token->kind == ABUT_WORD || abut_token_is(token, "^|-|*");
    const char *start = abut_skip_blanks(token->end);
    *token = (abut_token){.start = start, .end = start, .before = token->end};
    if (!*start) return;
    if ((abut_is_digit(*start) || *start == '.') &&
        read_number(token, takes_suffix && abut_adjoins(token)))
        return;
    char c;
    token->end = plain_character(start, &c);
    if (is_letter(c)) {
        read_word(token);
    } else if (abut_is_digit(c) && c != *start) { /* a superscript */
        token->kind = ABUT_NUMBER;
        token->value = c - '0';
    } else {
        token->kind = ABUT_MARK;
        token->text[0] = c;
    }
}

abut_token abut_first_token(const char *line) {
    abut_token token = {.end = line};
    abut_advance(&token);
    return token;
}

bool abut_is_among(const char *word, const char *choices) {
    for (const char *at = choices; *word && *at; at += *at == '|') {
        const char *letter = word;
        while (*at && *at != '|' && *at != '~' && *at == *letter) at++, letter++;
        if (*at == '~' || (!*letter && (!*at || *at == '|'))) return true;
        while (*at && *at != '|') at++;
    }
    return false;
}

bool abut_take(abut_token *token, const char *choices) {
    const bool found = abut_token_is(token, choices);
    if (found) abut_advance(token);
    return found;
}

bool abut_seek(abut_token *token, const char *choices) {
    for (; token->kind != ABUT_NO_TOKEN; abut_advance(token))
        if (abut_take(token, choices)) return true;
    return false;
}

bool abut_has_word(const char *line, const char *choices) {
    abut_token token = abut_first_token(line);
    return abut_seek(&token, choices);
}
