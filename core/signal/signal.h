/* Functions of time that drive a model. A signal is smooth between its kinks. */
#ifndef ABUT_SIGNAL_SIGNAL_H
#define ABUT_SIGNAL_SIGNAL_H

#include "matrix/matrix.h"

typedef enum {
    ABUT_SAMPLED,   /* `values` every `dt` from time 0, linear between; zero after the last */
    ABUT_PIECEWISE, /* `values` at `times`, linear between; constant beyond either end */
    ABUT_SINE,      /* amplitude sin(2 pi t / period + phase), from `start` for `duration` */
    ABUT_HAVERSINE  /* amplitude sin^2(pi t / duration), likewise */
} abut_signal_kind;

typedef struct {
    abut_signal_kind kind;
    const abut_matrix *times, *values;
    double dt, amplitude, period, phase, start, duration;
} abut_signal;

/* Checks a description and makes a signal of it. */
abut_signal *abut_signal_new(abut_signal description, abut_error *err);

/* The value at t of the smooth piece that holds the time `within`. At a jump this tells the two
 * sides apart; elsewhere `within` may be t. */
double abut_signal_at(const abut_signal *signal, double t, double within);

/* The first kink after t, or infinity. */
double abut_signal_next_kink(const abut_signal *signal, double t);

/* The longest step that still follows its shape. */
double abut_signal_resolution(const abut_signal *signal);

/* Its largest magnitude. */
double abut_signal_peak(const abut_signal *signal);

#endif
