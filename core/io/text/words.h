/* Private: a line of a heading as words, numbers and marks. */
#ifndef ABUT_IO_TEXT_WORDS_H
#define ABUT_IO_TEXT_WORDS_H

#include "io/text/text.h"

typedef enum { ABUT_NO_TOKEN, ABUT_WORD, ABUT_NUMBER, ABUT_MARK } abut_token_kind;

/* A word is letters alone, and a number has no sign. */
typedef struct {
    abut_token_kind kind;
    const char *start, *end;
    const char *before; /* the end of the token before; `start` if no blank comes between */
    char text[24];      /* of a word or mark, in small ASCII letters: "ug" for micro-g's symbol */
    bool capitals;      /* whether the word had any */
    double value;       /* of a number */
} abut_token;

abut_token abut_first_token(const char *line);
void abut_advance(abut_token *token);

static inline bool abut_adjoins(const abut_token *token) { return token->start == token->before; }

/* Whether a word is one of "a|b|c". A choice that ends in '~' stands for all that start so. */
bool abut_is_among(const char *word, const char *choices);

static inline bool abut_token_is(const abut_token *token, const char *choices) {
    return abut_is_among(token->text, choices);
}

/* Advances if the token is among the choices, and says whether it did. */
bool abut_take(abut_token *token, const char *choices);

/* Moves past the first token from here on that is among the choices; false if there is none. */
bool abut_seek(abut_token *token, const char *choices);

bool abut_has_word(const char *line, const char *choices);

#endif
