/* Private: the integral of a function of one variable, which may have corners. */
#ifndef ABUT_BASE_QUADRATURE_H
#define ABUT_BASE_QUADRATURE_H

/* Over [0, 1], to about `tolerance` times the function's size. Allocates nothing. */
double abut_integrate(double (*f)(double x, void *context), void *context, double tolerance);

#endif
