#include "base/root.h"

#include "base/numbers.h"

/* Regula falsi with the Illinois rule (Dowell and Jarratt 1971): the value at an end that stays
 * twice running is halved. Bisection takes over where that stalls, as it does at a jump. */
double abut_root(double (*f)(double x, void *context), void *context, abut_bracket bracket,
                 double width) {
    abut_bracket b = bracket;
    int32_t streak = 0; /* moves in a row: of the upper end if positive, of the lower if negative */
    for (int32_t round = 0; b.high - b.low > width && round < 200; round++) {
        const double secant = b.at_low / (b.at_low - b.at_high);
        const bool stalled = streak > 2 || streak < -2 || !isfinite(secant);
        const double guess = b.low + (b.high - b.low) * (stalled ? 0.5 : secant);
        const double x = abut_clamp(guess, b.low + width / 2, b.high - width / 2);
        const double value = f(x, context);
        if (fabs(value) < bracket.enough) return x;
        if (value > 0) {
            b = (abut_bracket){b.low, streak > 0 ? b.at_low / 2 : b.at_low, x, value};
            streak = abut_more(streak, 0) + 1;
        } else {
            b = (abut_bracket){x, value, b.high, streak < 0 ? b.at_high / 2 : b.at_high};
            streak = abut_fewer(streak, 0) - 1;
        }
    }
    return b.high;
}
