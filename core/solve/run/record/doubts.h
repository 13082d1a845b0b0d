/* Private: what a finished run can tell of its own errors. Each doubt becomes a warning. */
#ifndef ABUT_SOLVE_RUN_RECORD_DOUBTS_H
#define ABUT_SOLVE_RUN_RECORD_DOUBTS_H

#include "solve/run/run.h"

void abut_raise_doubts(const abut_run *run, abut_error *err);

/* Estimates each peak's error from the result of a finer run. */
void abut_compare_peaks(const abut_run *run, const abut_run *finer, abut_error *err);

#endif
