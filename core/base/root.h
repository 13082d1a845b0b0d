/* Private: the root of a function of one variable. */
#ifndef ABUT_BASE_ROOT_H
#define ABUT_BASE_ROOT_H

/* An interval over which a function rises through zero: at_low <= 0 < at_high. */
typedef struct {
    double low, at_low, high, at_high;
    double enough; /* if positive, any point at which |f| is below this will do */
} abut_bracket;

/* Narrows the bracket to `width` and returns its upper end, where f is still positive: an event is
 * then known to have happened. Allocates nothing. */
double abut_root(double (*f)(double x, void *context), void *context, abut_bracket bracket,
                 double width);

#endif
