/* Private: periodic motion by harmonic balance. It solves
 *
 *     M u'' + (C - decay M) u' + K u + sum B' (f - f at rest) = load (Fc cos wt + Fs sin wt)
 *
 * for a u that is a mean and some harmonics of w. A forced response has no decay. A nonlinear mode
 * has no load, and decay = 2 D w (Krack 2015). */
#ifndef ABUT_SOLVE_PERIODIC_PERIODIC_H
#define ABUT_SOLVE_PERIODIC_PERIODIC_H

#include "model/model.h"

typedef struct {
    int32_t harmonics, samples;
    double step;     /* the longest, as a relative change in the motion */
    double from, to; /* the range of w; for a mode, both are its own at rest */
    bool stability;

    const abut_matrix *load;   /* of a forced response, without the ground's */
    const abut_matrix *ground; /* the amplitude of its acceleration in each direction */
    int32_t control;           /* the output that is held at `level` by scaling both; or -1 */
    double level;

    const abut_matrix *shape; /* of a mode, at rest and mass-normalised; or NULL */
} abut_periodic_options;

/* What is reported of a solution: these, and then three figures for each output. */
enum {
    ABUT_PERIODIC_OMEGA,
    ABUT_PERIODIC_DAMPING,
    ABUT_PERIODIC_FACTOR,     /* on the load */
    ABUT_PERIODIC_SIZE,       /* a norm of the motion */
    ABUT_PERIODIC_LOSS,       /* in the links, in a cycle */
    ABUT_PERIODIC_MULTIPLIER, /* the largest of Floquet's, in magnitude */
    ABUT_PERIODIC_STABLE,
    ABUT_PERIODIC_FOLD,
    ABUT_PERIODIC_DRIFT,    /* the largest share by which further cycles change a link's force */
    ABUT_PERIODIC_REACH,    /* the largest deformation of a link, over its law's range */
    ABUT_PERIODIC_RESIDUAL, /* relative to the motion */
    ABUT_PERIODIC_TRAINED,  /* the motion's share of a sampled model's training; or 0 */
    ABUT_PERIODIC_FIGURES
};
enum { ABUT_FIRST_HARMONIC, ABUT_PHASE, ABUT_MEAN, ABUT_OUTPUT_FIGURES };

typedef struct abut_periodic abut_periodic;

abut_periodic *abut_periodic_new(const abut_model *model, abut_periodic_options options,
                                 abut_error *err);

/* Told the share that is done; returns false to interrupt. */
typedef bool abut_periodic_monitor(void *context, double share);

/* Follows a forced response over its range, or a mode through its ascending `amplitudes`; once.
 * The solutions that were found before a failure are kept. */
void abut_periodic_follow(abut_periodic *self, const abut_matrix *amplitudes,
                          abut_periodic_monitor *monitor, void *context, abut_error *err);

/* A column for each solution, in order along the curve. */
abut_matrix *abut_periodic_figures(const abut_periodic *self, abut_error *err);

/* The same, for every crossing of this frequency by a forced response. */
abut_matrix *abut_periodic_at(abut_periodic *self, double omega, abut_error *err);

#endif
