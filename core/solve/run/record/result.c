#include "solve/result.h"
#include "solve/run/record/all_links.h"
#include "solve/run/record/result_fields.h"

#include <math.h>

#define FIELD(type, field)                                                                         \
    { #field, offsetof(type, field) }

const abut_result_field abut_energy_fields[] = {
    FIELD(abut_energy, initial), FIELD(abut_energy, input),
    FIELD(abut_energy, kinetic), FIELD(abut_energy, strain),
    FIELD(abut_energy, damping), FIELD(abut_energy, links),
    FIELD(abut_energy, error),   {0},
};

const abut_result_field abut_stats_fields[] = {
    FIELD(abut_stats, steps),
    FIELD(abut_stats, rejected),
    FIELD(abut_stats, events),
    FIELD(abut_stats, evaluations),
    FIELD(abut_stats, iterations),
    FIELD(abut_stats, factorisations),
    FIELD(abut_stats, shortest),
    FIELD(abut_stats, longest),
    {0},
};

static double largest(const double *channels, abut_series series) {
    double value = 0;
    for (int32_t c = series.first; c < series.first + series.count; c++)
        if (fabs(channels[c]) > fabs(value)) value = channels[c];
    return value;
}

static abut_series shown_in_history(const abut_result *result, abut_series series) {
    if (!series.governing || series.count == 0) return series;
    const double peak = largest(result->peaks->values, series);
    while (series.count-- > 1 && result->peaks->values[series.first] != peak) series.first++;
    series.count = 1;
    return series;
}

abut_matrix *abut_result_history(const abut_result *result, int32_t series, abut_error *err) {
    abut_complete_outputs(result, series, err);
    const abut_series shown = shown_in_history(result, result->series[series]);
    abut_matrix *history = abut_dense(result->samples->cols, 1, err);
    for (int32_t k = 0; history && k < history->rows; k++)
        history->values[k] = largest(abut_column(result->samples, k), shown);
    return history;
}

double abut_result_peak(const abut_result *result, int32_t series) {
    abut_error err = {0};
    abut_complete_outputs(result, series, &err);
    return abut_ok(&err) ? largest(result->peaks->values, result->series[series]) : NAN;
}
