/* Laws: the force in a link, from its deformation, its rate and what it remembers.
 *
 * The force is the f of the equation of motion, so it has the sign of the deformation: a closed
 * contact has both negative. A law moves from a remembered state to a trial one and leaves the
 * first alone; the solver accepts the trial by keeping it. */
#ifndef ABUT_LAW_LAW_H
#define ABUT_LAW_LAW_H

#include "matrix/matrix.h"

/* A law may have any number of components. ABUT_MAX_COMPONENTS is only the room in an abut_link, so
 * a wider law writes to the arrays of abut_links, and gives `bounds` in place of `stiffest`. */
enum { ABUT_MAX_COMPONENTS = 3, ABUT_MAX_PARAMETERS = 24, ABUT_MAX_STATES = 32 };

/* One link as its law sees it. The law fills the second group, which starts at zero. */
typedef struct {
    const double *deformation, *rate;
    const double *before, *remembered; /* deformation and memory in the last accepted state */

    double *memory;
    double force[ABUT_MAX_COMPONENTS];
    double stiffness[ABUT_MAX_COMPONENTS][ABUT_MAX_COMPONENTS]; /* d force[i] / d deformation[j] */
    double damping[ABUT_MAX_COMPONENTS][ABUT_MAX_COMPONENTS];   /* d force[i] / d rate[j] */
    double stored;                                              /* energy that it could give back */
    double lost;  /* energy lost by sliding or yielding since the last accepted state */
    double power; /* rate of viscous loss */
    bool open, slipping;

    const double *state; /* its rate states, if its kind has any... */
    double *slope;       /* ...and where their rates go */
    double curved; /* if positive, the time in which a smooth path led from `before` to `rate` */
} abut_link;

typedef struct {
    double stored, lost, power;
    int32_t closed, slipping;
    double closed_area; /* if a law leaves it at 0, it is worked out from the gaps */
} abut_link_totals;

/* Arrays of links, each link's components together. */
typedef struct {
    int32_t count;
    const double *area; /* scales each link; NULL for ones */
    const double *deformation, *rate, *before, *remembered;
    double *force, *memory;
    double *stiffness, *damping; /* components^2 a link, by rows; both NULL if not wanted */
    abut_link_totals totals;
    double dt; /* since `before`; 0 is slowly, as in statics */
    /* The rate states, kind->states a link, and where their rates go. A kind's `evaluate` is always
     * given both. A caller of abut_law_evaluate may leave them NULL, to have the states advanced.
     */
    const double *state;
    double *slope;
    bool smooth; /* the path from `before` is known to be smooth, and to end at exactly `rate` */
} abut_links;

/* The smooth stretch of its law that a link is on, so that a solver can step to where it ends. */
typedef struct {
    double lower, upper; /* it lasts while the first component stays between these... */
    int32_t heading;     /* ...and its rate keeps this sign, unless that is 0 */
    bool linear; /* the first force changes by `stiffness` times its deformation; no other */
    double stiffness;
    double friction; /* if linear: energy lost per unit of deformation */
} abut_piece;

typedef enum { ABUT_ANY, ABUT_POSITIVE, ABUT_NOT_NEGATIVE, ABUT_FRACTION, ABUT_FLAG } abut_range;

typedef struct {
    const char *name;
    abut_range range; /* a fraction is from 0 to 1; a flag is 0 or 1 */
    bool optional;
    double fallback;
} abut_parameter;

typedef struct abut_law abut_law;

/* What a law's file supplies. A program may pass its own to abut_law_new. */
typedef struct {
    const char *name;
    int32_t components, memory; /* numbers a link */
    bool contact;               /* it acts only while the first component is negative */
    bool viscous;               /* it reads the rate */
    bool hardens;               /* `stiffest` depends on the state */
    abut_parameter parameters[ABUT_MAX_PARAMETERS + 1];
    size_t constants_size;
    /* Checks the parameters together, and works out what `evaluate` needs. */
    void (*prepare)(const double *given, void *constants, abut_error *err);
    void (*evaluate)(const abut_law *law, abut_links *links, abut_error *err);
    /* Fills the tangents with symmetric bounds: closed and stuck. If NULL, the tangent itself. */
    void (*stiffest)(const void *constants, abut_link *link);
    /* For a link in an accepted state that is not an open contact. If NULL, nonlinear throughout.
     */
    abut_piece (*piece)(const void *constants, const abut_link *link);
    /* For a closed link of several components: how far its deformation can move, in any direction,
     * with its tangent unchanged. If NULL, nowhere. */
    double (*clearance)(const void *constants, const abut_link *link);
    /* The first so many numbers of `memory` obey z' = g(deformation, rate, z). `evaluate` reads z
     * from `state`, writes g to `slope`, and reports their loss as `power`. */
    int32_t states;
    /* Sizes below which errors in the states do not matter. If NULL, each is judged by its own. */
    void (*state_scales)(const void *constants, double *scales);
    /* `stiffest`, at any width: fills the tangents of all the links. */
    void (*bounds)(const abut_law *law, abut_links *links);
    /* A smooth quantity whose sign tells two branches of the law apart. Its root is an event. */
    double (*margin)(const void *constants, const abut_link *link);
    /* As abut_law_vary, which takes differences of `evaluate` if this is NULL. */
    void (*vary)(const abut_law *law, const abut_links *links, int32_t i, abut_links *changes,
                 abut_error *err);
    /* The deformation up to which the law is sound, and what lies beyond. It is that of the only
     * component, or the resultant of those after the first. A run that passes it is warned. */
    double (*range)(const double *given);
    const char *beyond_range;
    bool loses_all_work; /* it does not know what it stores, and counts all work as lost */
    /* If named, entry `gauged` of the memory is reported: a run gives its greatest over a set as
     * the output SET.name, and a trace gives it as a last column. */
    const char *gauge;
    int32_t gauged;
} abut_law_kind;

struct abut_law {
    const abut_law_kind *kind;
    const abut_matrix *given; /* parameters: one column for all links, or one for each */
    const char *constants;
    size_t stride; /* between links' constants */
};

/* The built-in kinds, from index 0 until NULL; borrowed. */
const abut_law_kind *abut_law_kind_at(int32_t index);
const abut_law_kind *abut_law_kind_named(const char *name);
int32_t abut_parameter_count(const abut_law_kind *kind);

abut_law *abut_law_new(const abut_law_kind *kind, const abut_matrix *given, abut_error *err);

/* The forces, memories, totals and, if there is room for them, tangents of the links. Rate states
 * that are not given are advanced over `dt`, along a straight path, to about five digits. */
void abut_law_evaluate(const abut_law *law, abut_links *links, abut_error *err);

/* Derivatives through the history. `changes` holds `count` changes in the deformation, rate, before
 * and remembered of link i; its force and memory get the first-order change that each causes. */
void abut_law_vary(const abut_law *law, const abut_links *links, int32_t i, abut_links *changes,
                   abut_error *err);

/* Drives one link from zero along `path`, which has a row a point, `dt` apart, or slowly if that is
 * 0. Each row of the result holds the forces, the stiffness and the damping (by rows), the energy
 * stored and the energy lost so far. */
abut_matrix *abut_law_trace(const abut_law *law, const abut_matrix *path, double dt,
                            abut_error *err);

/* The derivative of the forces along that path, a row a point, as the path changes by `change`. */
abut_matrix *abut_law_trace_change(const abut_law *law, const abut_matrix *path,
                                   const abut_matrix *change, double dt, abut_error *err);

#endif
