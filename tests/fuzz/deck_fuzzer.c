/* Decks, and the looking up of each field of their cards. */
#include "fuzz.h"
#include "io/deck/deck_file.h"

static void look_up(const abut_deck_file *deck, int32_t scope, const char *field) {
    for (abut_set_kind kind = 0; kind < ABUT_SET_KINDS; kind++) {
        abut_draft_set set;
        int32_t single;
        if (!abut_deck_find(deck, kind, scope, field, &set, &single)) continue;
        for (int32_t k = 0; k < set.nodes.count; k++)
            assert(set.nodes.at[k] >= 0 && set.nodes.at[k] < deck->mesh->points->rows);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = as_file(data, size);
    abut_error err = {0};
    ABUT_LOCAL abut_deck_file *deck = abut_read_deck_file(path, &err);
    if (!check_outcome(deck, path, &err)) return 0;
    for (int32_t i = 0; i < deck->inp->other_count; i++) {
        const abut_other_card *other = &deck->inp->others[i];
        abut_word field;
        for (const abut_text_place *line = other->card.data; line < other->card.end; line++)
            for (const char *at = abut_line_at(line); abut_deck_field(&at, field);)
                look_up(deck, other->scope, field);
    }
    return 0;
}
