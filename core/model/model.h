/* The one model:
 *
 *     M u'' + C u' + K u + sum B' f(B u + gap, B u', memory) = standing + sum load signal(t)
 *
 * u is measured from the rest state, which the gaps, the links' memories, the outputs' offsets and
 * the standing force describe. The abut_model_add functions build a model up; a solver, or a
 * function that derives a model, only reads it. Its matrices are shared and never change. */
#ifndef ABUT_MODEL_MODEL_H
#define ABUT_MODEL_MODEL_H

#include "law/law.h"

enum { ABUT_NAME_SIZE = 128, ABUT_UNIT_SIZE = 32 };

/* A named way in or out. Its columns have a row for each DOF, so every port is reduced alike. */
typedef struct {
    char name[ABUT_NAME_SIZE];
    const abut_matrix *columns; /* B', a load, or an output's weights */
    const abut_matrix *offset;  /* the value of columns' u at rest, one for each column */
    bool local;                 /* it names DOFs, which a superelement must keep */
} abut_port;

typedef struct {
    abut_port port; /* each link's components together; the offset is the gap */
    const abut_law *law;
    int32_t count;
    const abut_matrix *area;   /* scales each link's force; or NULL */
    const abut_matrix *memory; /* at rest */
    const abut_indices *first,
        *second; /* the DOFs of each side, where those are still coordinates */
} abut_link_set;

typedef enum { ABUT_DISPLACEMENT, ABUT_VELOCITY, ABUT_ACCELERATION, ABUT_FORCE } abut_quantity;

/* Of several columns, an output reports the value of largest magnitude. */
typedef struct {
    abut_port port;
    abut_quantity quantity;
    const abut_matrix
        *carried; /* how the ground moves each column, so that accelerations are total */
    int32_t set;  /* a force that has no columns is that of each link of this set... */
    double scale; /* ...times this */
    double limit; /* if positive, a solution that passes it fails... */
    char reason[ABUT_NAME_SIZE]; /* ...and says this */
    bool governing;              /* its history is that of the one column with the largest peak */
    int32_t
        resultant; /* if over 1, each so many columns in turn count as one value: their length */
    char unit[ABUT_UNIT_SIZE], label[ABUT_NAME_SIZE]; /* for tables and plots; may be empty */
    bool is_default; /* a later output of its name takes its place */
} abut_output;

typedef struct {
    char name[ABUT_NAME_SIZE];
    const abut_indices *dofs;
} abut_group;

/* A table that goes unchanged to every model derived from this one, such as where its nodes are. */
typedef struct {
    char name[ABUT_NAME_SIZE];
    const abut_matrix *matrix;
} abut_attachment;

typedef struct abut_origin abut_origin; /* the way back to the original DOFs */

/* What a coordinate is, if not one of the original DOFs. */
enum { ABUT_GENERALISED = -1, ABUT_ADDED = -2 };

typedef struct {
    int32_t size;
    const abut_matrix *M, *C, *K;
    const abut_matrix *standing; /* the loads that hold the rest state, less K's share */
    const abut_matrix
        *influence; /* each DOF's motion under a unit ground motion; a column a direction */
    const abut_matrix *shaking; /* the force of a unit ground acceleration: -M influence, reduced */
    const abut_indices *original; /* for each coordinate, the original DOF that it equals */
    const abut_origin *origin;    /* NULL if nothing was derived */
    int32_t set_count, load_count, output_count, group_count, attachment_count;
    abut_link_set *sets;
    abut_port *loads;
    abut_output *outputs;
    abut_group *groups;
    abut_attachment *attachments;
} abut_model;

/* Building (model.c). Any of the matrices may be NULL. The ground moves every DOF alike, in one
 * direction, until abut_model_set_ground says otherwise. A failure leaves the model as it was. */
abut_model *abut_model_new(const abut_matrix *M, const abut_matrix *C, const abut_matrix *K,
                           abut_error *err);
abut_model *abut_model_copy(const abut_model *model, abut_error *err);
/* `influence` has an entry for each of the ground's directions. */
void abut_model_add_dof(abut_model *model, double mass, const double *influence, abut_error *err);
void abut_model_add_damping(abut_model *model, const abut_matrix *C, abut_error *err);
void abut_model_set_ground(abut_model *model, const abut_matrix *influence, abut_error *err);

/* Ports (ports.c). Each takes references to what its description holds. An offset left NULL is
 * zero; `count`, `memory` and `carried` are worked out, the last only if it is NULL. */
void abut_model_add_links(abut_model *model, abut_link_set description, abut_error *err);
void abut_model_add_load(abut_model *model, abut_port description, abut_error *err);
void abut_model_add_output(abut_model *model, abut_output description, abut_error *err);
/* An output of sums of the links' forces. `weights` has a column for each sum, and a row for each
 * component of the link sets up to the description's own. They are kept as an attachment, and the
 * output has as many columns, of zeros. */
void abut_model_add_force_sums(abut_model *model, abut_output description,
                               const abut_matrix *weights, abut_error *err);
/* Those weights, borrowed; NULL for another kind of output, or if they no longer fit the links. */
const abut_matrix *abut_force_weights(const abut_model *model, const abut_output *output);
void abut_model_add_group(abut_model *model, abut_group description, abut_error *err);
void abut_model_attach(abut_model *model, abut_attachment description, abut_error *err);
/* Copies a name into a description, or fails if it is empty or too long. */
void abut_set_name(char to[ABUT_NAME_SIZE], const char *name, abut_error *err);
/* The index of a name among `count` items of `size` bytes that each begin with one; or -1. */
int32_t abut_find_name(const void *items, int32_t count, size_t size, const char *name);
#define ABUT_FIND(items, count, name) abut_find_name(items, count, sizeof *(items), name)
/* The force of each component of a link set in the rest state. */
abut_matrix *abut_rest_forces(const abut_link_set *set, abut_error *err);
/* Link sets, loads, then outputs, from 0 until NULL; borrowed. */
abut_port *abut_model_port(const abut_model *model, int32_t index);

/* Deriving (derive.c). The model in which u = T q, for a T of independent columns. */
abut_model *abut_reduce(const abut_model *model, const abut_matrix *T, abut_error *err);
/* Projects the model itself, which from then on can move only as u = T q. */
void abut_model_constrain(abut_model *model, const abut_matrix *T, abut_error *err);
/* With a diagonal mass matrix of the same total. */
abut_model *abut_model_lumped(const abut_model *model, abut_error *err);

/* Back to the original DOFs (recover.c). */
int32_t abut_model_original_size(const abut_model *model);
/* The original DOFs for each column of Q; with the rest state added if `total`. */
abut_matrix *abut_model_recover(const abut_model *model, const abut_matrix *Q, bool total,
                                abut_error *err);
/* The port whose columns and offset give, from the model's coordinates, the total of what `columns`
 * measure of the original DOFs. The caller releases both. */
abut_port abut_model_restate(const abut_model *model, const abut_matrix *columns, abut_error *err);
/* Adds an output whose columns are over the original DOFs. */
void abut_model_add_original_output(abut_model *model, abut_output description, abut_error *err);

/* The partitions of a superelement (sets.c). `first` and `second` are in the order of the links. */
typedef struct {
    abut_indices *modal, *interface, *first, *second, *active;
} abut_partition;
abut_partition *abut_model_partition(const abut_model *model, abut_error *err);

typedef struct {
    int32_t modes;            /* fixed-interface modes; none gives Guyan's reduction... */
    double below;             /* ...unless this is positive: then all below this omega */
    const abut_indices *keep; /* besides the DOFs that ports name; or NULL */
} abut_craig_bampton_options;

/* The modes come first, then the kept DOFs in ascending order (craig_bampton.c). */
abut_model *abut_craig_bampton(const abut_model *model, abut_craig_bampton_options options,
                               abut_error *err);

#endif
