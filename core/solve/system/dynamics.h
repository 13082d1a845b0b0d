/* Private: a model laid out for solving, and the stages by which its forces follow from its motion.
 * All link sets share one operator and one array of each kind, so that a stage is one pass. */
#ifndef ABUT_SOLVE_SYSTEM_DYNAMICS_H
#define ABUT_SOLVE_SYSTEM_DYNAMICS_H

#include "base/numbers.h"
#include "law/kit/bounds.h"
#include "matrix/factor.h"
#include "solve/transient.h"

typedef struct abut_enforced abut_enforced;
typedef struct abut_elements abut_elements;
typedef struct abut_probe abut_probe;
typedef struct abut_limits abut_limits;

/* Where a set's entries begin in the shared arrays. */
typedef struct {
    int32_t link, component, memory, tangent, state, margin;
    int32_t fraction; /* the channel of the share of its area that is closed */
    int32_t gauge;    /* that of its law's gauge, if it has one */
} abut_set_offsets;

/* Each set has these channels, and one more each for areas and a gauge. All sets' come first, then
 * those that are linear in the state: each set's total force, each output's columns, and the
 * reactions. Those are recorded. The guards' rows follow, and are only watched. */
enum { ABUT_CONTACT_AREA, ABUT_SLIP_AREA, ABUT_DISSIPATION, ABUT_SUMMARIES };

/* How the laws are taken from one moment to another. */
typedef enum {
    ABUT_SLOWLY,    /* a moment's time only scales the loads */
    ABUT_STEPWISE,  /* along a straight path, over which they advance their own rate states */
    ABUT_CONTINUOUS /* along a smooth one, with the rate states that the moment holds */
} abut_pace;

typedef struct {
    const abut_model *model;
    int32_t n, drives, reactions, summaries, channels, guard_rows;
    abut_set_offsets *offsets, end;             /* `end` holds the lengths of the arrays */
    const abut_matrix *M, *C, *K, *map, *loads; /* each in its fastest form; map is B' */
    double *gap;                                /* the links' deformations at rest */
    double *areas;                              /* of each set, in all */
    const abut_probe *probe;                    /* the linear channels, but for the reactions */
    abut_limits *limits;
    const abut_signal **signals;
    const abut_enforced *enforced; /* or NULL */
    const abut_matrix *free_map;   /* without the enforced DOFs */
    const abut_signal *drag;       /* a passing damping, this times M; or NULL */
    abut_factor *mass;             /* once a solver has asked for it (mass.h) */
    abut_elements *elements;       /* of solids, in a run (elements.h); or NULL */
    abut_pace pace;
    bool viscous;                /* some law reads the rate */
    double *stiffness, *damping; /* the links' tangents, from the last response that asked */
    double *scratch;
    int64_t evaluations;
    double solving; /* operations spent on factorisations and solves */
} abut_dynamics;

/* The state at one time. z to force are contiguous, and so are channels to margins. */
typedef struct abut_moment {
    double time;
    double within; /* a time inside the step, which tells the sides of a signal's jump apart */
    double *z;     /* the laws' rate states */
    double *u, *v, *a, *signals, *force;
    double *channels, *deformation, *rate, *margins;
    double *memory, *slope;   /* the second is that of z */
    double *net;              /* all the force but inertia's */
    abut_link_totals *totals; /* a set; `lost` counts from the start */
    double *viscous;          /* a set: its viscous loss from the start */
    double input_power, damping_power, work, damped;
} abut_moment;

abut_dynamics *abut_dynamics_new(const abut_model *model, int32_t drive_count,
                                 const abut_drive *drives, abut_error *err);

/* The rest state, with no force worked out yet. */
abut_moment *abut_moment_new(const abut_dynamics *dyn, abut_error *err);

static inline void abut_swap_moments(abut_moment **a, abut_moment **b) {
    abut_moment *first = *a;
    *a = *b;
    *b = first;
}

/* Sets the rate states to the start of each link's memory. */
void abut_recall_states(const abut_dynamics *dyn, const abut_moment *from, abut_moment *at);

/* Gives `at` the time and the motion of `from`, for a step of no length. */
void abut_stay(const abut_dynamics *dyn, const abut_moment *from, abut_moment *at);

/* The links of one set, on their way from the accepted moment `from` to `at`. */
abut_links abut_links_of(const abut_dynamics *dyn, int32_t set, const abut_moment *from,
                         const abut_moment *at, bool tangents);

/* The stages, in order. Each reads what those before it wrote into `at`. */
void abut_read_signals(const abut_dynamics *dyn, abut_moment *at);
void abut_deform(const abut_dynamics *dyn, abut_moment *at);
void abut_respond(const abut_dynamics *dyn, int32_t set, const abut_moment *from, abut_moment *at,
                  bool tangents, abut_error *err);
void abut_balance(abut_dynamics *dyn, abut_moment *at);
void abut_accelerate(abut_dynamics *dyn, abut_moment *at, abut_error *err);
void abut_observe(const abut_dynamics *dyn, abut_moment *at);

/* For the laws that have margins, after abut_deform. */
void abut_read_margins(const abut_dynamics *dyn, const abut_moment *from, abut_moment *at);

/* abut_balance without the links, and with this K. */
void abut_linear_forces(abut_dynamics *dyn, const abut_matrix *K, abut_moment *at);

/* The first four stages: `net`, from the time, u and v. */
void abut_forces(abut_dynamics *dyn, const abut_moment *from, abut_moment *at, bool tangents,
                 abut_error *err);

/* Puts the laws' bounds, closed and stuck, in place of the tangents. */
void abut_stiffest(const abut_dynamics *dyn, const abut_moment *from, const abut_moment *at,
                   abut_error *err);

/* B' D B over the free DOFs, for tangents D laid out as `stiffness` is. */
abut_matrix *abut_link_matrix(const abut_dynamics *dyn, const double *tangents, abut_error *err);

#endif
