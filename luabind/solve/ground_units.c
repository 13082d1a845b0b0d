/* Records are read in m/s², and nothing converts them for a model in other units. A model has no
 * unit of length of its own, but its labelled accelerations show one. */
#include "base/numbers.h"
#include "io/motion/units.h"
#include "run_options.h"

/* What the output reads, in m/s², when the ground accelerates by one; or 0 if that is unknown. */
static double metres_in(const abut_output *output) {
    abut_token label = abut_first_token(output->unit);
    abut_unit unit;
    if (!output->carried || !abut_take_unit(&label, &unit) ||
        unit.dimension != ABUT_OF_ACCELERATION)
        return 0;
    return unit.size * abut_largest(abut_stored(output->carried), output->carried->values);
}

static double peak_of_records(const abut_drive *ground, int32_t count) {
    double peak = 0;
    for (int32_t i = 0; i < count; i++) {
        const abut_signal *signal = ground[i].signal;
        if (signal->kind == ABUT_SAMPLED)
            peak = abut_max(peak, abut_largest(signal->values->rows, signal->values->values));
    }
    return peak;
}

/* A record of 1 g, taken for in/s², is one of 0.025 g. */
void bind_check_ground_units(lua_State *L, const abut_model *m, const abut_drive *ground,
                             int32_t count) {
    const abut_output *largest = NULL;
    double metres = 0;
    for (int32_t i = 0; i < m->output_count; i++) {
        const double own = metres_in(&m->outputs[i]);
        if (own > metres) largest = &m->outputs[i];
        metres = abut_max(metres, own);
    }
    if (!largest || metres > 0.5 || strcmp(largest->unit, "m/s²") == 0) return;
    const double peak = metres * peak_of_records(ground, count) / ABUT_GRAVITY;
    if (peak == 0 || peak > 0.03) return;
    char text[256];
    snprintf(text, sizeof text,
             "the model's accelerations are in %s, so the ground's peak is only %.2g g: if the "
             "record is in m/s², as it is when read, convert it by motion:scaled",
             largest->unit, peak);
    bind_warn_once(L, "ground units", text);
}
