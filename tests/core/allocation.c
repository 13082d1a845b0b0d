/* Runs a whole analysis once for each allocation in it, with that allocation failing. */
#include "base/numbers.h"
#include "eigen/eigen.h"
#include "fe/gauss_points.h"
#include "io/matrix_file.h"
#include "io/motion.h"
#include "io/storage.h"
#include "matrix/decompose.h"
#include "matrix/minimise.h"
#include "solve/periodic/periodic.h"
#include "solve/qsma.h"
#include "solve/statics.h"
#include "solve/transient.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <suitesparse/SuiteSparse_config.h>
#include <unistd.h>

void *__real_malloc(size_t size), *__real_calloc(size_t count, size_t size);
void __real_free(void *block);

static long countdown, live;

static bool refuse(void) { return countdown > 0 && --countdown == 0; }

static void *counted(void *block) {
    live += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size) { return refuse() ? NULL : counted(__real_malloc(size)); }
void *__wrap_calloc(size_t count, size_t size) {
    return refuse() ? NULL : counted(__real_calloc(count, size));
}
void __wrap_free(void *block) {
    live -= block != NULL;
    __real_free(block);
}

/* The C library allocates its buffer, which the kernel frees. */
FILE *__real_open_memstream(char **bytes, size_t *size);
FILE *__wrap_open_memstream(char **bytes, size_t *size) {
    return refuse() ? NULL : counted(__real_open_memstream(bytes, size));
}

static void fail_each(void (*analysis)(abut_error *err)) {
    SuiteSparse_config.malloc_func = __wrap_malloc;
    SuiteSparse_config.calloc_func = __wrap_calloc;
    SuiteSparse_config.free_func = __wrap_free;
    for (long turn = 1;; turn++) {
        abut_error err = {0};
        live = 0;
        countdown = turn;
        analysis(&err);
        const long leaked = live, unspent = countdown;
        countdown = 0;
        if (leaked != 0)
            cr_assert_fail("allocation %ld: %ld blocks leaked; %s", turn, leaked, err.message);
        /* SuiteSparse gets round some failures by another route. */
        if (!abut_ok(&err) && (unspent > 0 || err.status != ABUT_NO_MEMORY))
            cr_assert_fail("allocation %ld: %s", turn, err.message);
        if (unspent == 0) continue;
        cr_assert_gt(turn, 20);
        return;
    }
}

static abut_matrix *chain(int32_t n, double diagonal, abut_error *err) {
    ABUT_LOCAL abut_triplets *entries = abut_triplets_new(n, n, err);
    for (int32_t i = 0; i < n; i++) {
        abut_triplets_add(entries, i, i, diagonal, err);
        if (i > 0) abut_triplets_add(entries, i, i - 1, -1, err);
        if (i > 0) abut_triplets_add(entries, i - 1, i, -1, err);
    }
    return abut_triplets_matrix(entries, err);
}

static void algebra(abut_error *err) {
    ABUT_LOCAL abut_matrix *K = chain(160, 2, err);
    ABUT_LOCAL abut_matrix *M = abut_diagonal(160, NULL, err);
    abut_release(abut_eigs(K, M, (abut_mode_request){.count = 2}, err));
    abut_release(abut_eigs(K, M, (abut_mode_request){.count = 1, .near = 1.01}, err));
    ABUT_LOCAL abut_matrix *small = chain(4, 0.5, err);
    ABUT_LOCAL abut_matrix *dense = abut_to_dense(small, err);
    abut_release(abut_factorise(dense, err));
    abut_release(abut_least_squares(dense, small, err));
    void (*const decompositions[])(const abut_matrix *, abut_matrix **,
                                   abut_error *) = {abut_svd, abut_qr, abut_symmetric_eigen};
    for (int32_t i = 0; i < ABUT_COUNT(decompositions) && abut_ok(err); i++) {
        abut_matrix *parts[3] = {0};
        decompositions[i](dense, parts, err);
        for (int32_t k = 0; k < 3; k++) abut_release(parts[k]);
    }
}

static abut_model *joint(abut_error *err) {
    ABUT_LOCAL abut_matrix *K = chain(6, 2, err);
    ABUT_LOCAL abut_matrix *M = chain(6, 5, err);
    ABUT_LOCAL abut_model *model = abut_model_new(M, NULL, K, err);
    ABUT_LOCAL abut_matrix *parameters = abut_vector(3, (double[]){5, 3, 0.1}, err);
    ABUT_LOCAL abut_law *law = abut_law_new(abut_law_kind_named("td3"), parameters, err);
    ABUT_LOCAL abut_indices *dofs = abut_indices_range(0, 3, err);
    ABUT_LOCAL abut_matrix *columns = abut_selection(6, dofs, err);
    ABUT_LOCAL abut_matrix *push = abut_vector(6, (double[6]){-1, 1}, err);
    if (!abut_ok(err)) return NULL;
    abut_model_add_links(
        model, (abut_link_set){.port = {"joint", columns, NULL, true}, .law = law, .first = dofs},
        err);
    abut_model_add_load(model, (abut_port){"push", push}, err);
    abut_model_add_output(model, (abut_output){.port = {"u", push}}, err);
    abut_model_add_dof(model, 1, (double[]){1}, err);
    return abut_deliver(model, err);
}

static void run(const abut_model *model, const char *method, double push, abut_error *err) {
    ABUT_LOCAL abut_matrix *values = abut_vector(3, (double[]){0, push, push}, err);
    ABUT_LOCAL abut_signal *signal =
        abut_signal_new((abut_signal){ABUT_SAMPLED, .values = values, .dt = 0.5}, err);
    abut_transient_options options = abut_transient_defaults();
    options.drive_count = 1;
    options.drives = &(abut_drive){"push", 0, signal};
    options.method = method;
    options.dt = method && strcmp(method, "newmark") == 0 ? 0.5 : NAN;
    if (abut_ok(err)) abut_release(abut_transient(model, &options, err));
}

static void transients(abut_error *err) {
    ABUT_LOCAL abut_model *model = joint(err);
    run(model, "adaptive", -1, err);
    run(model, "chung_lee", 1, err);
    run(model, "newmark", 1, err);
}

/* Eight bearings, which is what exponential steps need. */
static void isolated(abut_error *err) {
    enum { DOFS = 24 };
    ABUT_LOCAL abut_matrix *K = chain(DOFS, 2, err);
    ABUT_LOCAL abut_matrix *M = abut_diagonal(DOFS, NULL, err);
    ABUT_LOCAL abut_model *model = abut_model_new(M, NULL, K, err);
    const abut_law_kind *kind = abut_law_kind_named("rubber_bearing");
    ABUT_LOCAL abut_matrix *parameters = abut_vector(6, (double[]){5, 1, 0, 0, 0.1, 0.01}, err);
    ABUT_LOCAL abut_law *law = abut_ok(err) ? abut_law_new(kind, parameters, err) : NULL;
    ABUT_LOCAL abut_matrix *push = abut_vector(DOFS, (double[DOFS]){0, 1}, err);
    if (!abut_ok(err)) return;
    abut_model_add_links(model, (abut_link_set){.port = {"bearings", M}, .law = law}, err);
    abut_model_add_load(model, (abut_port){"push", push}, err);
    run(model, NULL, 1, err);
}

static void reduction(abut_error *err) {
    ABUT_LOCAL abut_model *model = joint(err);
    ABUT_LOCAL abut_indices *keep = abut_indices_range(6, 1, err);
    ABUT_LOCAL abut_matrix *support = abut_diagonal(7, NULL, err);
    if (!abut_ok(err)) return;
    abut_replace(&model->K, abut_add(1, model->K, 1, support, err));
    ABUT_LOCAL abut_model *reduced =
        abut_craig_bampton(model, (abut_craig_bampton_options){.modes = 1, .keep = keep}, err);
    const abut_preload_options loads = {
        .load_count = 1, .loads = (const char *[]){"push"}, .factors = (double[]){1}, .steps = 1};
    ABUT_LOCAL abut_model *rest = abut_preload(reduced, loads, err);
    ABUT_LOCAL abut_matrix *tangent = abut_tangent(rest, NULL, err);
    abut_release(abut_model_recover(rest, tangent, true, err));
}

static void offset(const abut_matrix *x, double *values, void *context, abut_error *err) {
    (void)context, (void)err;
    values[0] = x->values[0] - 0.3;
}

static void damping_curve(abut_error *err) {
    ABUT_LOCAL abut_model *model = joint(err);
    ABUT_LOCAL abut_matrix *support = abut_diagonal(7, NULL, err);
    ABUT_LOCAL abut_matrix *shape = abut_vector(7, (double[7]){0.4}, err);
    ABUT_LOCAL abut_matrix *one = abut_vector(1, (double[]){1}, err);
    if (!abut_ok(err)) return;
    abut_replace(&model->K, abut_add(1, model->K, 1, support, err));
    abut_release(abut_qsma(model, (abut_qsma_options){shape, one, 1, 1}, err));
    abut_release(abut_minimise((abut_misfit){1, offset}, one, &(bool){false}, err));
}

/* A link that slips, on few DOFs or on so many that they are condensed. */
static abut_model *damped_chain(int32_t n, abut_error *err) {
    ABUT_LOCAL abut_matrix *K = chain(n, 3, err);
    ABUT_LOCAL abut_matrix *M = abut_diagonal(n, NULL, err);
    ABUT_LOCAL abut_model *model = abut_model_new(M, M, K, err);
    ABUT_LOCAL abut_matrix *parameters = abut_vector(2, (double[]){1, 0.1}, err);
    ABUT_LOCAL abut_law *law = abut_law_new(abut_law_kind_named("jenkins"), parameters, err);
    ABUT_LOCAL abut_indices *dof = abut_indices_range(0, 1, err);
    ABUT_LOCAL abut_matrix *column = abut_selection(n, dof, err);
    if (!abut_ok(err)) return NULL;
    abut_model_add_links(model, (abut_link_set){.port = {"slider", column, NULL, true}, .law = law},
                         err);
    abut_model_add_output(model, (abut_output){.port = {"u", column}}, err);
    return abut_deliver(model, err);
}

static void respond_periodically(int32_t n, double to, abut_error *err) {
    ABUT_LOCAL abut_model *model = damped_chain(n, err);
    ABUT_LOCAL abut_matrix *load = abut_dense(n, 1, err);
    if (!abut_ok(err)) return;
    load->values[0] = 0.3;
    const abut_periodic_options options = {1, 16, 1, 0.3, to, true, load, .control = -1};
    ABUT_LOCAL abut_periodic *solver = abut_periodic_new(model, options, err);
    abut_periodic_follow(solver, NULL, NULL, NULL, err);
    if (abut_ok(err)) abut_release(abut_periodic_at(solver, (0.3 + to) / 2, err));
    if (abut_ok(err)) abut_release(abut_periodic_figures(solver, err));
}

static void periodic_direct(abut_error *err) { respond_periodically(2, 0.31, err); }
static void periodic_condensed(abut_error *err) { respond_periodically(26, 0.3, err); }

/* A unit cube, whose nodes' DOFs follow its nine inner ones. */
static abut_gauss_points *points_of_cube(abut_error *err) {
    ABUT_LOCAL abut_matrix *points = abut_dense(8, 3, err);
    ABUT_LOCAL abut_matrix *nodes = abut_vector(8, (double[]){1, 2, 3, 4, 5, 6, 7, 8}, err);
    ABUT_LOCAL abut_matrix *row = abut_transpose(nodes, err);
    ABUT_LOCAL abut_matrix *numbers = abut_vector(1, (double[]){1}, err);
    ABUT_LOCAL abut_indices *first = abut_indices_new(8, err);
    if (!abut_ok(err)) return NULL;
    for (int32_t i = 0; i < 8; i++) {
        const int32_t corner[] = {(i + 1) / 2 % 2, i / 2 % 2, i / 4};
        for (int32_t c = 0; c < 3; c++) abut_column(points, c)[i] = corner[c];
        first->at[i] = 9 + 3 * i;
    }
    return abut_gauss_points_of(
        &(abut_block){abut_element_kind_named("hex8"), points, row, numbers},
        &(abut_assembly){{1, 0.3, 1}, first, 33}, 0, ABUT_FLOWS, err);
}

/* Of steel, on springs. The DOFs beyond its own keep its matrices sparse. */
static abut_model *cube(abut_error *err) {
    enum { SIZE = 120 };
    ABUT_LOCAL abut_gauss_points *points = points_of_cube(err);
    ABUT_LOCAL abut_matrix *unit = abut_diagonal(SIZE, NULL, err);
    ABUT_LOCAL abut_model *model = abut_model_new(unit, NULL, unit, err);
    ABUT_LOCAL abut_matrix *parameters = abut_vector(5, (double[]){10, 0.3, 1, 1, 0}, err);
    ABUT_LOCAL abut_law *law = abut_law_new(abut_law_kind_named("j2"), parameters, err);
    ABUT_LOCAL abut_matrix *push = abut_vector(SIZE, (double[SIZE]){[9] = 1}, err);
    ABUT_LOCAL abut_indices *own = abut_indices_range(0, 33, err);
    ABUT_LOCAL abut_matrix *placed = abut_selection(SIZE, own, err);
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL abut_matrix *strains = abut_multiply(placed, points->strains, err);
    abut_model_add_links(
        model, (abut_link_set){.port = {"cube", strains}, .law = law, .area = points->volumes},
        err);
    abut_model_add_load(model, (abut_port){"push", push}, err);
    return abut_deliver(model, err);
}

static void static_path(abut_error *err) {
    ABUT_LOCAL abut_model *model = cube(err);
    ABUT_LOCAL abut_matrix *values = abut_vector(2, (double[]){0, 0.5}, err);
    ABUT_LOCAL abut_signal *signal =
        abut_signal_new((abut_signal){ABUT_SAMPLED, .values = values, .dt = 1}, err);
    ABUT_LOCAL abut_indices *corner = abut_indices_range(9, 1, err);
    abut_transient_options options = abut_transient_defaults();
    options.drive_count = 1;
    options.drives =
        &(abut_drive){"grip", .signal = signal, .dofs = corner, .quantity = ABUT_DISPLACEMENT};
    options.dt = 0.5;
    if (abut_ok(err)) abut_release(abut_static(model, &options, err));
}

static void solid_transient(abut_error *err) {
    ABUT_LOCAL abut_model *model = cube(err);
    run(model, "newmark", 2, err);
}

static char path[64];

static void files(abut_error *err) { abut_release(abut_load_model(path, err)); }

Test(allocation, algebra) { fail_each(algebra); }
Test(allocation, transients) { fail_each(transients); }
Test(allocation, isolated) { fail_each(isolated); }
Test(allocation, damping_curve) { fail_each(damping_curve); }
Test(allocation, periodic_direct) { fail_each(periodic_direct); }
Test(allocation, periodic_condensed) { fail_each(periodic_condensed); }
Test(allocation, static_path) { fail_each(static_path); }
Test(allocation, solid_transient) { fail_each(solid_transient); }
Test(allocation, reduction) { fail_each(reduction); }

Test(allocation, loading) {
    abut_error err = {0};
    ABUT_LOCAL abut_model *model = joint(&err);
    snprintf(path, sizeof path, "/tmp/abut-allocation-%d.h5", (int)getpid());
    abut_save_model(path, model, &err);
    cr_assert(abut_ok(&err), "%s", err.message);
    fail_each(files);
    unlink(path);
}

static glob_t motions, matrices;

static void samples(abut_error *err) {
    for (size_t i = 0; i < motions.gl_pathc; i++)
        abut_release(abut_read_motion(motions.gl_pathv[i], (abut_motion_options){0}, err));
    for (size_t i = 0; i < matrices.gl_pathc; i++)
        abut_release(abut_read_matrices(matrices.gl_pathv[i], err));
}

Test(allocation, reading) {
    cr_assert_eq(glob("tests/fuzz/seeds/motion/*", 0, NULL, &motions), 0);
    cr_assert_eq(glob("tests/fuzz/seeds/matrix/*", 0, NULL, &matrices), 0);
    fail_each(samples);
    globfree(&motions);
    globfree(&matrices);
}
