#include "base/memory.h"
#include "base/root.h"

#include <criterion/criterion.h>
#include <math.h>

static double cube_less_two(double x, void *calls) {
    ++*(int *)calls;
    return x * x * x - 2;
}

static double jump(double x, void *unused) {
    (void)unused;
    return x > 0.3 ? 1e6 : -1;
}

Test(root, converges_fast_and_ends_past_the_root) {
    int calls = 0;
    const double x = abut_root(cube_less_two, &calls, (abut_bracket){0, -2, 2, 6}, 1e-12);
    cr_assert(x * x * x > 2 && x - cbrt(2) < 1e-12);
    cr_assert_leq(calls, 15);
}

Test(root, finds_a_jump) {
    cr_assert_float_eq(abut_root(jump, NULL, (abut_bracket){0, -1, 1, 1e6}, 1e-9), 0.3, 1e-9);
}

Test(error, keeps_the_first_cause_and_stops_later_calls) {
    abut_error err = {0};
    abut_fail(&err, ABUT_SINGULAR, "row %d", 3);
    abut_fail(&err, ABUT_IO, "later");
    abut_explain(&err, "in %s", "K");
    cr_assert_null(abut_array(1, 1, &err));
    cr_assert_str_eq(err.message, "in K: row 3");
    cr_assert(!abut_recover(&err, ABUT_IO) && abut_recover(&err, ABUT_SINGULAR) && abut_ok(&err));
}

static int destroyed;
static void note(void *object) { destroyed += object != NULL; }

Test(memory, a_child_lives_while_anything_holds_it) {
    abut_error err = {0};
    void *parent = abut_new(8, note, &err);
    void *child = abut_retain(abut_adopt(parent, abut_new(16, note, &err), &err));
    cr_assert_eq(abut_bytes(parent), 24);
    abut_release(parent);
    cr_assert_eq(destroyed, 1);
    abut_release(child);
    cr_assert_eq(destroyed, 2);
}
