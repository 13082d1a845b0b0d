#include "solve/result.h"
#include "solve/run/result_fields.h"

#include <math.h>

#define FIGURE(type, field)                                                                        \
    { #field, offsetof(type, field) }

const abut_figure abut_energy_figures[] = {
    FIGURE(abut_energy, initial), FIGURE(abut_energy, input),
    FIGURE(abut_energy, kinetic), FIGURE(abut_energy, strain),
    FIGURE(abut_energy, damping), FIGURE(abut_energy, links),
    FIGURE(abut_energy, error),   {0},
};

const abut_figure abut_stats_figures[] = {
    FIGURE(abut_stats, steps),
    FIGURE(abut_stats, rejected),
    FIGURE(abut_stats, events),
    FIGURE(abut_stats, evaluations),
    FIGURE(abut_stats, iterations),
    FIGURE(abut_stats, factorisations),
    FIGURE(abut_stats, shortest),
    FIGURE(abut_stats, longest),
    {0},
};

static double largest(const double *channels, abut_series series) {
    double value = 0;
    for (int32_t c = series.first; c < series.first + series.count; c++)
        if (fabs(channels[c]) > fabs(value)) value = channels[c];
    return value;
}

abut_matrix *abut_result_history(const abut_result *result, int32_t series, abut_error *err) {
    abut_matrix *history = abut_dense(result->samples->cols, 1, err);
    for (int32_t k = 0; history && k < history->rows; k++)
        history->values[k] = largest(abut_column(result->samples, k), result->series[series]);
    return history;
}

double abut_result_peak(const abut_result *result, int32_t series) {
    return largest(result->peaks->values, result->series[series]);
}
