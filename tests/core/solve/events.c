#include "solve/run/events.h"
#include "../support.h"

/* A narrow hump of height 1, which the three points of a step all but miss, on a falling line. */
static double hump(double share, double centre) {
    return exp(-pow((share - centre) / 0.07, 2)) +
           0.2 * pow(1 - share, 8) * pow(share - centre, 2) / (centre * centre);
}

static void interpolate(void *centre, const abut_run *run, double share, abut_moment *at,
                        abut_error *err) {
    (void)run, (void)err;
    at->z[0] = hump(share, *(const double *)centre);
}

Test(events, a_peak_is_found_anywhere_in_a_rough_step_and_never_overshot) {
    for (double centre = 0.11; centre < 0.9; centre += 0.065) {
        double values[] = {hump(0, centre), hump(0.5, centre), hump(1, centre), 0};
        abut_moment moments[4];
        for (int32_t k = 0; k < 4; k++) moments[k].z = values + k;
        const abut_run run = {.method = &(abut_integrator){.interpolate = interpolate},
                              .stepper = &centre,
                              .now = moments,
                              .middle = moments + 1,
                              .next = moments + 2,
                              .trial = moments + 3,
                              .has_middle = true,
                              .extent = 1};
        abut_error err = {0};
        const double peak = abut_peak_within(&run, values + 2, 0, &err);
        cr_assert(peak > 0.999 && peak <= 1, "%g at %g", peak, centre);
    }
}

static double graze(double share, void *context) {
    (void)context;
    return 1e-4 - pow(share - 0.3, 2);
}

Test(events, a_graze_between_the_three_points_is_a_crossing) {
    const abut_course course = {graze(0, NULL), graze(0.5, NULL), graze(1, NULL)};
    assert_near(abut_first_crossing(graze, NULL, course), 0.29, 1e-8);
}
