/* Private: the Taylor series of a linear model's motion over a step, in the share of that step. It
 * finds what a propagator's fixed strides pass over: peaks, events and steps of any length. */
#ifndef ABUT_SOLVE_ADAPTIVE_EXPANSION_H
#define ABUT_SOLVE_ADAPTIVE_EXPANSION_H

#include "solve/adaptive/propagator.h"

/* A step turns the fastest mode by at most 1.6, and 1.6^13 / 13! is 7e-8. */
enum { ABUT_TERMS = 12 };

typedef struct {
    const abut_dynamics *dyn;
    const abut_propagator *by;
    double length;
    double *terms; /* of x: the kth, from 1, is length^k A^(k-1) z / k! */
    double *whole, *mean,
        *off_chord; /* the change in x: in all, on average, and halfway less half */
} abut_expansion;

/* Its arrays live as long as `parent`. */
abut_expansion abut_expansion_in(void *parent, const abut_dynamics *dyn, abut_error *err);

/* Over a step from z that is no longer than the propagator's part. */
void abut_expand(abut_expansion *self, const abut_propagator *by, const double *z, double length);

/* Ends the step at a share of its length. */
void abut_expansion_shorten(abut_expansion *self, double share);

/* Sums the series. Gives what a stride's product would, and the bulges of the watched values. */
void abut_expansion_sum(const abut_expansion *self, double *changes, double *bulges);

/* The largest magnitude of watched value j, which starts from `start`. */
double abut_expansion_peak(const abut_expansion *self, int32_t j, double start);

/* The share at which that value first passes a bound, or infinity. `side` is 1 for an upper bound,
 * and -1 for a lower. */
double abut_expansion_crossing(const abut_expansion *self, int32_t j, double start, double bound,
                               double side);

#endif
