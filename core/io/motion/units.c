/*     unit   = [["x"] amount] base ["x" amount | "/" amount]
 *     base   = ["%"] name | length ("/" second ["2" | "/" second] | second "-2")
 *     name   = [prefix] ("g" | "gal" | length | second | "Hz" | ...) */
#include "io/motion/units.h"
#include "base/numbers.h"

#define SECOND "s|sec|secs|second|seconds"

/* 2, -2, ^2, **2 or ^{-2} */
static bool take_exponent(abut_token *cursor, double *exponent) {
    abut_token t = *cursor;
    const bool raised = abut_take(&t, "^") || (strncmp(t.start, "**", 2) == 0 &&
                                               abut_take(&t, "*") && abut_take(&t, "*"));
    if (!raised && !abut_adjoins(&t)) return false;
    const bool enclosed = raised && abut_take(&t, "(|{"), negative = abut_take(&t, "-");
    if (t.kind != ABUT_NUMBER) return false;
    *exponent = negative ? -t.value : t.value;
    abut_advance(&t);
    if (enclosed && !abut_take(&t, ")|}")) return false;
    *cursor = t;
    return true;
}

static bool take_power(abut_token *cursor, double *value) {
    if (cursor->kind != ABUT_NUMBER) return false;
    *value = cursor->value;
    abut_advance(cursor);
    double exponent;
    if (*value == 10 && take_exponent(cursor, &exponent)) *value = pow(10, exponent);
    return true;
}

/* "hundredths of a" */
static bool take_fraction(abut_token *t, double *value) {
    static const struct {
        const char *name;
        double size;
    } fractions[] = {
        {"tenths", 0.1}, {"hundredths", 0.01}, {"thousandths", 1e-3}, {"millionths", 1e-6}};
    for (int32_t i = 0; i < ABUT_COUNT(fractions); i++) {
        if (!abut_take(t, fractions[i].name)) continue;
        *value = fractions[i].size;
        if (abut_take(t, "of")) abut_take(t, "a|an");
        return true;
    }
    return false;
}

bool abut_take_amount(abut_token *cursor, double *value) {
    if (take_fraction(cursor, value)) return true;
    if (!take_power(cursor, value)) return false;
    abut_token t = *cursor;
    const bool divided = abut_take(&t, "/");
    double other;
    if ((divided || abut_take(&t, "x|*")) && take_power(&t, &other) && other > 0) {
        *value = divided ? *value / other : *value * other;
        *cursor = t;
    }
    return true;
}

/* `prefix` is the symbol of one, or ' ' for none. */
static bool look_up(const char *name, char prefix, abut_unit *unit) {
    static const struct {
        const char *names, *prefixes;
        abut_dimension dimension;
        double size;
    } known[] = {{"g|gs|gn", " mun", ABUT_OF_ACCELERATION, ABUT_GRAVITY},
                 {"gal|gals", " mu", ABUT_OF_ACCELERATION, 0.01},
                 {"m|meter|meters|metre|metres", " dcmun", ABUT_OF_LENGTH, 1},
                 {"micron|microns", " ", ABUT_OF_LENGTH, 1e-6},
                 {"in|inch|inches", " ", ABUT_OF_LENGTH, 0.0254},
                 {"ft|foot|feet", " ", ABUT_OF_LENGTH, 0.3048},
                 {SECOND, " cmun", ABUT_OF_TIME, 1},
                 {"min|mins|minute|minutes", " ", ABUT_OF_TIME, 60},
                 {"h|hr|hrs|hour|hours", " ", ABUT_OF_TIME, 3600},
                 {"hz|hertz|sps", " k", ABUT_OF_FREQUENCY, 1}};
    for (int32_t i = 0; i < ABUT_COUNT(known); i++)
        if (abut_is_among(name, known[i].names) && strchr(known[i].prefixes, prefix)) {
            unit->dimension = known[i].dimension;
            unit->size = known[i].size;
            return true;
        }
    return false;
}

static bool look_up_prefixed(const char *word, abut_unit *unit) {
    static const struct {
        const char *name;
        char symbol;
        double size;
    } prefixes[] = {{"kilo", 'k', 1e3},   {"deci", 'd', 0.1},   {"centi", 'c', 0.01},
                    {"milli", 'm', 1e-3}, {"micro", 'u', 1e-6}, {"nano", 'n', 1e-9}};
    if (look_up(word, ' ', unit)) return true;
    for (int32_t i = 0; i < ABUT_COUNT(prefixes); i++) {
        const char *rest = abut_after(word, prefixes[i].name);
        if (!rest && *word == prefixes[i].symbol) rest = word + 1;
        if (!rest || !look_up(rest, prefixes[i].symbol, unit)) continue;
        unit->size *= prefixes[i].size;
        return true;
    }
    return false;
}

static bool take_name(abut_token *t, abut_unit *unit) {
    char word[2 * sizeof t->text];
    const abut_token first = *t;
    /* A micro sign may stand apart too, but a plain u is a name. */
    const bool apart =
        abut_take(t, "kilo|centi|milli|micro|nano") ||
        (abut_token_is(t, "u") && (unsigned char)*t->start >= 0x80 && abut_take(t, "u"));
    if (apart) abut_take(t, "-|_");
    snprintf(word, sizeof word, "%s%s", apart ? first.text : "", t->text);
    if (t->kind != ABUT_WORD || !look_up_prefixed(word, unit)) return false;
    abut_advance(t);
    if (abut_after(t->start, "'s") || abut_after(t->start, "’s")) abut_seek(t, "s");
    if (abut_after(t->start, "-unit") || abut_after(t->start, "-force"))
        abut_seek(t, "unit~|force~");
    if (strncmp(t->start, "./", 2) == 0) abut_advance(t); /* in./s2 */
    return true;
}

/* A length that runs into its seconds: ms-2, cms^-1, mps2, cmss. */
static bool take_joined(abut_token *cursor, abut_unit *unit) {
    abut_token t = *cursor;
    char length[sizeof t.text];
    const int32_t size = (int32_t)strlen(t.text) - 1;
    if (size < 1 || t.text[size] != 's') return false;
    const bool per = t.text[size - 1] == 'p';
    snprintf(length, sizeof length, "%.*s", size - per, t.text);
    abut_advance(&t);
    double power;
    if (!take_exponent(&t, &power) || (fabs(power) != 2 && power != -1) ||
        !look_up_prefixed(length, unit) || unit->dimension != ABUT_OF_LENGTH)
        return false;
    unit->dimension = power == -1 ? ABUT_OF_VELOCITY : ABUT_OF_ACCELERATION;
    *cursor = t;
    return true;
}

/* The power of the second that divides a length; 0 if none does. */
static double take_per_second(abut_token *cursor) {
    abut_token t = *cursor;
    const bool joined = abut_take(&t, "_");
    const bool divided = abut_take(&t, "/|per");
    abut_take(&t, divided ? "_" : ".|*|-");
    const bool enclosed = divided && abut_take(&t, "(");
    double power = abut_take(&t, "square|sq") || abut_token_is(&t, "ss") ? 2 : 1;
    if (!abut_take(&t, SECOND "|ss")) return 0;
    if (strncmp(t.start, "./", 2) == 0) abut_advance(&t); /* cm/sec./sec. */
    if (!take_exponent(&t, &power)) {
        abut_token again = t;
        if (abut_take(&again, "squared|sq") ||
            (abut_take(&again, "/|per|_|*|.") && abut_take(&again, SECOND)))
            t = again, power++;
    }
    if ((enclosed && !abut_take(&t, ")")) || (power > 0 && !divided && !joined)) return 0;
    *cursor = t;
    return fabs(power);
}

static bool take_base(abut_token *t, abut_unit *unit) {
    const bool percent = abut_take(t, "%|percent|pct");
    if (percent) abut_take(t, "of");
    const abut_token first = *t;
    if (!take_joined(t, unit) && !take_name(t, unit)) return false;
    if (unit->dimension == ABUT_OF_LENGTH) {
        const double power = take_per_second(t);
        if (power != 0 && power != 1 && power != 2) return false;
        if (power > 0) unit->dimension = power == 1 ? ABUT_OF_VELOCITY : ABUT_OF_ACCELERATION;
    }
    unit->symbol = !percent && t->before == first.end && strlen(first.text) <= 2;
    unit->capitals = first.capitals;
    if (percent) unit->size /= 100;
    return !percent || unit->dimension == ABUT_OF_ACCELERATION;
}

bool abut_take_unit(abut_token *cursor, abut_unit *unit) {
    abut_token t = *cursor;
    *unit = (abut_unit){0};
    bool times = abut_take(&t, "x|*");
    if (abut_take_amount(&t, &unit->factor))
        abut_take(&t, "x|*|of");
    else if (times)
        return false;
    if (!take_base(&t, unit)) return false;
    abut_token after = t;
    double amount;
    const bool divided = abut_take(&after, "/");
    if ((divided || abut_take(&after, "x|*")) && abut_take_amount(&after, &amount) && amount > 0) {
        unit->factor = (unit->factor > 0 ? unit->factor : 1) * (divided ? 1 / amount : amount);
        times = true;
        t = after;
    }
    /* g^2/Hz and g/V are other units, and g1 is a name. */
    if (abut_token_is(&t, "/|^") || (t.kind == ABUT_NUMBER && abut_adjoins(&t))) return false;
    if (unit->factor > 0) unit->size *= unit->factor;
    unit->two_ways = times && unit->factor > 1;
    *cursor = t;
    return true;
}
