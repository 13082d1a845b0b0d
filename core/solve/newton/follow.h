/* Private: equilibria along a path, each found by Newton's method from the one before. */
#ifndef ABUT_SOLVE_NEWTON_FOLLOW_H
#define ABUT_SOLVE_NEWTON_FOLLOW_H

#include "solve/newton/newton.h"

typedef struct {
    double from, to, longest; /* the path's parameter, and its longest step */
    /* Sets `next`'s loads and first guess for a value of the parameter. */
    void (*aim)(void *context, double value, const abut_moment *now, abut_moment *next);
    void *context;
    const char *prefix, *suffix, *advice; /* how a failure names a value, and what it suggests */
} abut_path;

/* Takes `now` to the end of the path, halving the steps that fail. Guards are checked at each. */
void abut_follow(abut_newton *newton, abut_path path, abut_moment **now, abut_moment **next,
                 abut_error *err);

#endif
