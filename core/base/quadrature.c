/* Simpson's rule, on halves of halves wherever they disagree. */
#include "base/quadrature.h"

#include "base/numbers.h"

enum { DEEPEST = 16 };

typedef struct {
    double (*f)(double x, void *context);
    void *context;
    double allowed;
} integrand;

/* y holds the values at the start, middle and end. */
static double over(const integrand *g, double start, double width, const double y[3],
                   int32_t depth) {
    const double left[3] = {y[0], g->f(start + width / 4, g->context), y[1]};
    const double right[3] = {y[1], g->f(start + 3 * width / 4, g->context), y[2]};
    const double coarse = width * (y[0] + 4 * y[1] + y[2]) / 6;
    const double fine = width * (y[0] + 4 * left[1] + 2 * y[1] + 4 * right[1] + y[2]) / 12;
    if (fabs(fine - coarse) <= g->allowed || depth == DEEPEST) return fine;
    return over(g, start, width / 2, left, depth + 1) +
           over(g, start + width / 2, width / 2, right, depth + 1);
}

double abut_integrate(double (*f)(double x, void *context), void *context, double tolerance) {
    const double y[3] = {f(0, context), f(0.5, context), f(1, context)};
    return over(&(integrand){f, context, tolerance * abut_largest(3, y)}, 0, 1, y, 0);
}
