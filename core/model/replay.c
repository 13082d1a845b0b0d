#include "model/replay.h"

#include "base/numbers.h"

static void replay_link(const abut_link_set *set, int32_t i, const abut_matrix *path,
                        const abut_matrix *times, abut_matrix *found, abut_error *err) {
    const int64_t width = set->law->kind->components, memory = set->law->kind->memory;
    ABUT_LOCAL double *rate = abut_array(2 * (width + memory), sizeof *rate, err);
    if (!rate) return;
    double *remembered = rate + 2 * width;
    abut_law own = *set->law;
    own.constants += (size_t)i * own.stride;
    abut_links link = {.count = 1,
                       .area = set->area ? set->area->values + i : NULL,
                       .deformation = set->port.offset->values + i * width,
                       .rate = rate,
                       .remembered = remembered,
                       .force = rate + width,
                       .memory = remembered + memory};
    abut_copy(memory, set->memory->values + i * memory, remembered);
    for (int32_t k = 0; k < times->rows && abut_ok(err); k++) {
        link.before = link.deformation;
        link.deformation = abut_column(path, k) + i * width;
        link.dt = k > 0 ? times->values[k] - times->values[k - 1] : 0;
        for (int32_t c = 0; c < width; c++)
            rate[c] = link.dt > 0 ? (link.deformation[c] - link.before[c]) / link.dt : 0;
        abut_law_evaluate(own.stride > 0 ? &own : set->law, &link, err);
        abut_copy(memory, link.memory, remembered);
        if (k > 0)
            abut_column(found, ABUT_REPLAY_LOSS)[i] +=
                link.totals.lost + link.totals.power * link.dt;
    }
    abut_column(found, ABUT_REPLAY_SLIPPING)[i] = link.totals.slipping;
}

abut_matrix *abut_replay(const abut_link_set *set, const abut_matrix *deformations,
                         const abut_matrix *times, abut_error *err) {
    if (!abut_require(deformations->rows == set->port.columns->cols &&
                          deformations->cols >= times->rows,
                      err, "the deformations are not those of '%s'", set->port.name))
        return NULL;
    ABUT_LOCAL abut_matrix *path = abut_to_dense(deformations, err);
    ABUT_LOCAL abut_matrix *found = abut_dense(set->count, ABUT_REPLAY_COLUMNS, err);
    for (int32_t i = 0; i < set->count && abut_ok(err); i++)
        replay_link(set, i, path, times, found, err);
    return abut_deliver(found, err);
}
