#include "solve/newton/follow.h"

#include "solve/system/limits.h"

static void report_failure(const abut_newton *newton, abut_path path, double reached,
                           abut_error *err) {
    if (newton->singular)
        abut_fail(err, ABUT_SINGULAR,
                  "at %s%.3g%s, nothing holds DOF %d: support it, if only by soft springs",
                  path.prefix, reached, path.suffix, newton->worst_dof + 1);
    abut_fail(err, ABUT_NO_CONVERGENCE,
              "no equilibrium was found beyond %s%.3g%s; the error is greatest at DOF %d. %s",
              path.prefix, reached, path.suffix, newton->worst_dof + 1, path.advice);
}

void abut_follow(abut_newton *newton, abut_path path, abut_moment **now, abut_moment **next,
                 abut_error *err) {
    double reached = path.from, step = path.longest;
    while (abut_ok(err) && reached != path.to) {
        const double left = path.to - reached;
        const double value = fabs(left) < 1.001 * step ? path.to : reached + copysign(step, left);
        path.aim(path.context, value, *now, *next);
        if (abut_newton_solve(newton, *now, *next, err)) {
            abut_swap_moments(now, next);
            abut_check_guards(newton->dyn->limits, *now, err);
            reached = value;
            step = abut_min(2 * step, path.longest);
        } else if (newton->singular || (step /= 2) < path.longest / 1024) {
            report_failure(newton, path, reached, err);
        }
    }
}
