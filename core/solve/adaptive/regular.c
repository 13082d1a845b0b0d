#include "solve/adaptive/regular.h"

static bool has_only_records(const abut_run *run) {
    for (int32_t i = 0; i < run->dyn->drives; i++)
        if (run->dyn->signals[i]->kind != ABUT_SAMPLED) return false;
    return true;
}

static bool has_common_step(const abut_run *run) {
    const double exact = 1e-13;
    for (int32_t i = 0; i < run->dyn->drives; i++)
        if (!abut_is_multiple(run->dyn->signals[i]->dt, run->grid, exact)) return false;
    return abut_is_multiple(run->options.sample, run->grid, exact);
}

const char *abut_irregularity(const abut_run *run) {
    if (run->dyn->enforced || run->dyn->drag) return "a motion or a damping is enforced";
    if (run->dyn->end.state > 0) return "a law has rate states";
    if (!has_only_records(run)) return "a signal is not a record";
    return has_common_step(run) ? NULL : "the records and `sample` have no common step";
}
