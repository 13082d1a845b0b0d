/* Private: the parabolas through the last three values of each of some quantities, kept as divided
 * differences. Over the last step, of length h, each is its chord plus bend s (s - h). */
#ifndef ABUT_SOLVE_ADAPTIVE_TREND_H
#define ABUT_SOLVE_ADAPTIVE_TREND_H

#include "matrix/small/panel.h"

typedef struct {
    int32_t count;
    double step;          /* the last one */
    double *slope, *bend; /* the first and second differences */
} abut_trend;

static inline abut_trend abut_trend_in(void *parent, int32_t count, abut_error *err) {
    return (abut_trend){count, 1, abut_lanes_in(parent, count, err),
                        abut_lanes_in(parent, count, err)};
}

/* `to` becomes `from` after one more step, from the values `start` to `end`. They may be one. */
static ABUT_INLINE void abut_extend_trend(const abut_trend *from, const double *start,
                                          const double *end, double h, abut_trend *to) {
    const double per_step = 1 / h, per_both = 1 / (h + from->step), *earlier = from->slope;
    double *slope = to->slope, *bend = to->bend;
#pragma omp simd
    for (int32_t i = 0; i < from->count; i++) {
        const double latest = (end[i] - start[i]) * per_step;
        bend[i] = (latest - earlier[i]) * per_both;
        slope[i] = latest;
    }
    to->step = h;
}

static inline void abut_swap_trends(abut_trend *a, abut_trend *b) {
    const abut_trend first = *a;
    *a = *b;
    *b = first;
}

#endif
