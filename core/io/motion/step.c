/* The step that a heading states:
 *     key ["(" unit ")"] ["=" | "of" | "at"] amount [unit]      dt = 5 ms; sampled at 200 Hz
 *     amount unit ("intervals" | "sampling")                    at 0.02 sec intervals
 *     amount ("sps" | "samples" "per" "second") */
#include "io/motion/heading.h"

#include <string.h>

typedef enum {
    NO_KEY,
    STEP,
    RATE,
    EITHER,
    LOOSE_STEP,
    LOOSE_RATE
} key; /* the last three need a unit */

static key take_key(abut_token *t) {
    if (abut_take(t, "dt|deltat|timestep")) return STEP;
    if (abut_take(t, "fs|sps|samplerate|samplingrate")) return RATE;
    if (abut_take(t, "step|interval|spacing|spaced|increment|every")) return LOOSE_STEP;
    if (abut_take(t, "rate")) return LOOSE_RATE;
    const bool sampling = abut_token_is(t, "sampl~");
    if (!abut_take(t, "sampl~|time|delta")) return NO_KEY;
    abut_take(t, "_|-");
    if (abut_take(t, sampling ? "interval|period|step|spacing" : "t|step|interval|increment"))
        return STEP;
    if (!sampling) return NO_KEY;
    if (abut_take(t, "per|/")) return abut_take(t, "s|sec|second") ? RATE : NO_KEY;
    return abut_take(t, "rate|freq|frequency") ? RATE : EITHER;
}

static bool take_unit_of_step(abut_token *cursor, abut_unit *unit) {
    abut_token t = *cursor;
    abut_unit found;
    const bool enclosed = abut_take(&t, "(|[");
    abut_take(&t, "in|_|,|;");
    const bool magnitude =
        strncmp(t.start, "Ms", 2) == 0 && abut_is_digit(t.end[strspn(t.end, " =:")]);
    if (t.kind != ABUT_WORD || magnitude || !abut_take_unit(&t, &found) ||
        (found.dimension != ABUT_OF_TIME && found.dimension != ABUT_OF_FREQUENCY) ||
        (enclosed && !abut_take(&t, ")|]")))
        return false;
    *unit = found;
    *cursor = t;
    return true;
}

/* As in "1,024", where the comma may be a decimal mark. */
static bool may_group_thousands(const abut_token *number) {
    const char *comma = number->start + strspn(number->start, "0123456789");
    return *number->start != '0' && *comma == ',' && number->end == comma + 4;
}

/* Whether what follows an amount with no unit still belongs to it: "1 000", "2^-8", "2k". */
static bool runs_on(const abut_token *next) {
    if (next->kind == ABUT_NUMBER) return *next->start == '0' && abut_is_digit(next->start[1]);
    if (abut_token_is(next, ":")) return abut_is_digit(*next->end);
    if (abut_token_is(next, "^")) return true;
    return next->kind == ABUT_WORD &&
           (abut_adjoins(next) || (unsigned char)*next->start >= 0x80 ||
            abut_token_is(next, "e|k|ks~|m|mil~|mu~|micro~|tenth~|hundredth~|thousandth~"));
}

static bool take_keyed(abut_token *t, abut_statement *step) {
    const key kind = take_key(t);
    if (kind == NO_KEY) return false;
    abut_unit unit = {.size = 1};
    take_unit_of_step(t, &unit);
    while (abut_take(t, "=|:|,|;|\"|of|at|is")) continue;
    const bool grouped = may_group_thousands(t);
    double amount;
    if (!abut_take_amount(t, &amount)) return false;
    const bool unfinished = !take_unit_of_step(t, &unit) && runs_on(t);
    const bool bare = unit.dimension == ABUT_NO_DIMENSION;
    const bool is_rate = bare ? kind == RATE : unit.dimension == ABUT_OF_FREQUENCY;
    if ((bare && kind >= EITHER) || kind == (is_rate ? LOOSE_STEP : LOOSE_RATE) || !(amount > 0))
        return false;
    step->value = is_rate ? 1 / (amount * unit.size) : amount * unit.size;
    step->weight = kind >= LOOSE_STEP ? ABUT_HINTED : ABUT_IN_REMARK;
    if (bare && step->value > 1) step->doubt = "has no unit, and in seconds is long for a step";
    if (grouped) step->doubt = "has a comma that may mark decimals or thousands";
    if (bare && unfinished) {
        step->doubt = "is not understood";
        abut_advance(t);
    }
    if (is_rate && kind == STEP) step->doubt = "gives a step in the unit of a rate";
    return true;
}

static bool take_counted(abut_token *t, abut_statement *step) {
    double amount;
    abut_unit unit;
    if (!abut_take_amount(t, &amount) || !(amount > 0)) return false;
    step->weight = ABUT_HINTED;
    step->value = 1 / amount;
    if (abut_take(t, "samples|points"))
        return abut_take(t, "/|per") && abut_take(t, "s|sec|second");
    if (abut_take(t, "sps")) return true;
    if (!take_unit_of_step(t, &unit)) return false;
    step->value = unit.dimension == ABUT_OF_TIME ? amount * unit.size : 1 / (amount * unit.size);
    return abut_take(t, unit.dimension == ABUT_OF_TIME ? "intervals|steps|sampling" : "sampling");
}

void abut_read_step(const char *words, int32_t line, abut_statement *step) {
    for (abut_token from = abut_first_token(words); from.kind != ABUT_NO_TOKEN;) {
        abut_token t = from;
        abut_statement said = {.line = line};
        if ((from.kind == ABUT_NUMBER ? take_counted : take_keyed)(&t, &said)) {
            abut_add_statement(step, said, from.start, t.before);
            from = t;
        } else {
            abut_advance(&from);
        }
    }
}
