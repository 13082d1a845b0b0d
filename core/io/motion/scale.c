/* A factor that a heading gives for the values, apart from their unit:
 *     key [":" | "=" | "of"] amount        scale factor: 0.01; multiply by 9.81
 * No heading makes it plain whether the values have it already. */
#include "io/motion/heading.h"

/* "Scaled by 2" tells of what was done, and so is no key. */
static bool take_key(abut_token *t, bool *divides) {
    const abut_token word = *t;
    *divides = abut_token_is(t, "divide|divisor");
    if (abut_take(t, "scalefactor|sf|multiplier|divisor")) return true;
    if (abut_take(t, "multiply|divide")) return abut_seek(t, "by");
    if (abut_take(t, "be")) {
        *divides = abut_token_is(t, "divided");
        return abut_take(t, "multiplied|divided|scaled") && abut_take(t, "by");
    }
    if (!abut_take(t, "scale|scaling|conversion|multiplication")) return false;
    abut_take(t, "_|-");
    return abut_take(t, "factor") || (abut_token_is(&word, "scal~") && abut_token_is(t, ":|="));
}

static bool take_scale(abut_token *t, double *value) {
    bool divides;
    if (!take_key(t, &divides)) return false;
    while (abut_take(t, "=|:|,|;|\"|of|is")) continue;
    const double sign = abut_take(t, "-") ? -1 : 1;
    if (!abut_take_amount(t, value) || !(*value > 0)) return false;
    *value = sign * (divides ? 1 / *value : *value);
    return *value != 1 && !abut_token_is(t, ":|%"); /* a model's 1:4, or a test at 50% */
}

void abut_read_scale(const char *words, int32_t line, abut_statement *scale) {
    for (abut_token from = abut_first_token(words); from.kind != ABUT_NO_TOKEN;
         abut_advance(&from)) {
        if (abut_take(&from, "full|model|length|geometric|time")) { /* scales of other things */
            abut_take(&from, "_|-");
            continue;
        }
        abut_token t = from;
        abut_statement said = {0, ABUT_IN_REMARK, line, .doubt = "may have been applied already"};
        if (take_scale(&t, &said.value)) abut_add_statement(scale, said, from.start, t.before);
    }
}
