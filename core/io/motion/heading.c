/* What the headings of records say in words. */
#include "base/numbers.h"
#include "io/motion/formats.h"

#include <strings.h>

static bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/* Just past the word, if it starts at `at` and no letter adjoins it. */
static const char *word_at(const char *line, const char *at, const char *word) {
    const size_t length = strlen(word);
    if (at > line && is_letter(at[-1])) return NULL;
    return strncasecmp(at, word, length) == 0 && !is_letter(at[length]) ? at + length : NULL;
}

static const char *find_word(const char *line, const char *word) {
    const char *after = NULL;
    for (const char *at = line; *at && !after; at++) after = word_at(line, at, word);
    return after;
}

bool abut_has_word(const char *line, const char *word) { return find_word(line, word) != NULL; }

double abut_find_setting(const char *line, const char *word) {
    const char *at = find_word(line, word);
    double value = 0;
    if (at) at += strspn(at, " \t=:");
    if (!at || !abut_parse_number(&at, '.', &value)) return 0;
    return word_at(at, abut_skip_blanks(at), "ms") ? value / 1000 : value;
}

static bool starts_per_second_squared(const char *at) {
    static const char *const forms[] = {"/s2",     "/s^2",     "/s**2",  "/s/s", "/sec2", "/sec^2",
                                        "/sec**2", "/sec/sec", "/s\xB2", " s-2", " s^-2", "_s2"};
    for (int32_t i = 0; i < ABUT_COUNT(forms); i++)
        if (strncasecmp(at, forms[i], strlen(forms[i])) == 0) return true;
    return false;
}

double abut_find_unit(const char *words) {
    static const struct {
        const char *name;
        double size;
        bool is_length;
    } units[] = {{"%g", ABUT_GRAVITY / 100},
                 {"% g", ABUT_GRAVITY / 100},
                 {"mg", ABUT_GRAVITY / 1000},
                 {"milli-g", ABUT_GRAVITY / 1000},
                 {"g", ABUT_GRAVITY},
                 {"gal", 0.01},
                 {"gals", 0.01},
                 {"m", 1, true},
                 {"cm", 0.01, true},
                 {"mm", 0.001, true},
                 {"in", 0.0254, true},
                 {"ft", 0.3048, true}};
    for (const char *at = words; *at; at++)
        for (int32_t i = 0; i < ABUT_COUNT(units); i++) {
            const char *after = word_at(words, at, units[i].name);
            /* "0.35 g" reports a peak, and "g/10" is another unit. */
            const char *before = at > words && at[-1] == ' ' ? at - 1 : at;
            if (!after || (before > words && abut_is_digit(before[-1]))) continue;
            if (units[i].is_length ? starts_per_second_squared(after) : *after != '/')
                return units[i].size;
        }
    return 0;
}

void abut_check_quantity(const abut_text *text, int32_t line, const char *words, abut_error *err) {
    static const char *const others[] = {"velocity", "vel",    "displacement", "disp", "m/s",
                                         "cm/s",     "cm/sec", "mm/s",         "in/s", "in/sec"};
    if (strcasestr(words, "acc") || abut_find_unit(words) > 0) return;
    for (int32_t i = 0; i < ABUT_COUNT(others); i++)
        if (abut_has_word(words, others[i]))
            abut_fail_at(err, text, line, "these are not accelerations: '%.80s'",
                         text->lines[line]);
}

int32_t abut_find_key(const abut_text *text, const char *key) {
    for (int32_t i = 0; i < abut_fewer(text->count, ABUT_LONGEST_HEADING); i++)
        if (abut_after(text->lines[i], key)) return i;
    return -1;
}

double abut_keyed_number(const abut_text *text, const char *key, abut_error *err) {
    const int32_t line = abut_find_key(text, key);
    if (!abut_require(line >= 0, err, "%s: the heading lacks '%s'", text->path, key)) return 0;
    const char *at = abut_after(text->lines[line], key);
    double value = 0;
    if (!abut_parse_number(&at, ',', &value) || value <= 0)
        abut_fail_at(err, text, line, "expected a positive number in '%.80s'", text->lines[line]);
    return value;
}

void abut_name_direction(abut_record *record, const char *words) {
    words = abut_skip_blanks(words);
    const char *gap = strstr(words, "  ");
    snprintf(record->direction, sizeof record->direction, "%.*s",
             (int)(gap ? (size_t)(gap - words) : strlen(words)), words);
}
