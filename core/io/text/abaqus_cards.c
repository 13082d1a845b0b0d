#include "io/text/abaqus_cards.h"
#include "io/text/included.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

/* Copies up to a comma that is not in quotes, and returns what follows it. */
static const char *copy_field(const char *at, char *field, size_t size) {
    size_t used = 0;
    bool quoted = false;
    for (at = abut_skip_blanks(at); *at && (quoted || *at != ','); at++) {
        if (*at == '"')
            quoted = !quoted;
        else if (used + 1 < size)
            field[used++] = *at;
    }
    while (used > 0 && (field[used - 1] == ' ' || field[used - 1] == '\t')) used--;
    field[used] = '\0';
    return at + (*at == ',');
}

bool abut_deck_field(const char **cursor, char field[ABUT_NAME_SIZE]) {
    const bool any = *abut_skip_blanks(*cursor);
    *cursor = copy_field(*cursor, field, ABUT_NAME_SIZE);
    return any;
}

int32_t abut_deck_whole(const abut_text_place *line, const char *field, abut_error *err) {
    const char *at = field;
    int32_t value = 0;
    if (!abut_parse_count(&at, &value) || *at)
        ABUT_FAIL_AT(*line, err, "expected a whole number, not '%s'", field);
    return value;
}

bool abut_ends_with_comma(const abut_text_place *place) {
    const char *comma = strrchr(abut_line_at(place), ',');
    return comma && !*abut_skip_blanks(comma + 1);
}

/* What follows `word` at the start of a field, past any equals sign; NULL if it is another word.
 * A last '~' in `word` stands for any letters. */
static const char *after_word(const char *at, const char *word) {
    for (at = abut_skip_blanks(at); *word && *word != '~'; word++, at = abut_skip_blanks(at + 1))
        if (tolower((unsigned char)*at) != *word) return NULL;
    while (*word && isalpha((unsigned char)*at)) at = abut_skip_blanks(at + 1);
    return *at == '=' ? at + 1 : !*at || *at == ',' ? at : NULL;
}

static const char *find_parameter(const char *line, const char *parameter) {
    char skipped[ABUT_NAME_SIZE];
    do {
        const char *value = after_word(line, parameter);
        if (value) return value;
    } while (abut_deck_field(&line, skipped));
    return NULL;
}

bool abut_keyword_is(const abut_keyword *card, const char *keyword) {
    return after_word(abut_line_at(card->head) + 1, keyword) != NULL;
}

bool abut_keyword_has(const abut_keyword *card, const char *parameter, char value[ABUT_NAME_SIZE]) {
    const char *found = NULL;
    for (const abut_text_place *line = card->head; !found && line < card->data; line++)
        found = find_parameter(abut_line_at(line), parameter);
    copy_field(found ? found : "", value, ABUT_NAME_SIZE);
    return found != NULL;
}

static bool is_keyword(const abut_text_place *line) { return *abut_line_at(line) == '*'; }

/* A keyword's line may end in a comma by mistake, so that alone does not show that it goes on. */
static bool has_parameters(const abut_text_place *line) {
    const char *at = abut_line_at(line);
    return strchr(at, '=') || after_word(at, "generate") || after_word(at, "internal") ||
           after_word(at, "unsorted");
}

bool abut_next_keyword(abut_keyword *card, const abut_text_place *end) {
    const abut_text_place *line = card->end;
    while (line < end && !is_keyword(line)) line++;
    if (line >= end) return false;
    card->head = line++;
    while (line < end && !is_keyword(line) && abut_ends_with_comma(line - 1) &&
           has_parameters(line))
        line++;
    card->data = line;
    while (line < end && !is_keyword(line)) line++;
    card->end = line;
    return true;
}

static void append_text(abut_deck *deck, const abut_text *text, int32_t depth, abut_error *err);

static void include(abut_deck *deck, abut_text_place place, const char *field, int32_t depth,
                    abut_error *err) {
    char name[PATH_MAX / 2];
    copy_field(field, name, sizeof name);
    const abut_text *text = abut_read_included(place, deck->main, name, depth, deck, err);
    if (text) append_text(deck, text, depth + 1, err);
}

static void append_text(abut_deck *deck, const abut_text *text, int32_t depth, abut_error *err) {
    for (abut_text_place place = {text, 0}; place.line < text->count && abut_ok(err);
         place.line++) {
        const char *line = abut_line_at(&place);
        if (!line[strspn(line, ", \t")] || strncmp(line, "**", 2) == 0) continue;
        const bool keyword = *line == '*', including = keyword && after_word(line + 1, "include"),
                   meshing =
                       keyword && (after_word(line + 1, "node") || after_word(line + 1, "element"));
        const char *input = including || meshing ? find_parameter(line, "input") : NULL;
        deck->lines = abut_grow(deck->lines, deck->count + 1, sizeof place, err);
        if (abut_ok(err) && !including) deck->lines[deck->count++] = place;
        if (including && !input) ABUT_FAIL_AT(place, err, "*INCLUDE needs INPUT=");
        if (input) include(deck, place, input, depth, err);
    }
}

static void destroy(void *deck) { abut_release(((abut_deck *)deck)->lines); }

abut_deck *abut_read_deck(const abut_text *text, void *owner, abut_error *err) {
    abut_deck *deck = abut_adopt(owner, abut_new(sizeof *deck, destroy, err), err);
    if (!deck) return NULL;
    deck->main = text;
    append_text(deck, text, 0, err);
    return abut_ok(err) ? deck : NULL;
}
