/* Archives as HDF5. Numbers and text are attributes; a dense matrix is a dataset, stored by
 * columns; a sparse one is a group of the arrays that scipy's csc_matrix takes. */
#include "io/archive.h"
#include "io/file.h"

#include <errno.h>
#include <hdf5.h>

enum { DEEPEST = 100 };

typedef struct {
    abut_archive base;
    hid_t groups[DEEPEST]; /* the file, then each open group */
    int32_t depth;
} archive;

static hid_t here(const abut_archive *ar) {
    return ((const archive *)ar)->groups[((const archive *)ar)->depth];
}

static void close_handle(const hid_t *handle) {
    if (*handle >= 0) H5Idec_ref(*handle);
}
#define HANDLE __attribute__((cleanup(close_handle))) const hid_t

static bool check(const abut_archive *ar, bool done, const char *name, abut_error *err) {
    if (done) return abut_ok(err);
    if (ar->loading) return abut_fail(err, ABUT_INVALID, "'%s' is missing or damaged", name);
    return abut_fail(err, ABUT_IO, "cannot write '%s': %s", name, strerror(errno));
}

static bool exists(const abut_archive *ar, const char *name) {
    return H5Lexists(here(ar), name, H5P_DEFAULT) > 0;
}

static bool enter(abut_archive *ar, const char *name, abut_error *err) {
    archive *self = (archive *)ar;
    if (!abut_require(self->depth + 1 < DEEPEST, err, "it is nested over %d deep, or holds itself",
                      DEEPEST))
        return false;
    if (ar->loading && !exists(ar, name)) return false;
    const hid_t group = ar->loading
                            ? H5Gopen2(here(ar), name, H5P_DEFAULT)
                            : H5Gcreate2(here(ar), name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    if (group >= 0) self->groups[++self->depth] = group;
    return check(ar, group >= 0, name, err);
}

static void leave(abut_archive *ar) {
    H5Gclose(here(ar));
    ((archive *)ar)->depth--;
}

static bool member(abut_archive *ar, int32_t index, char *name, size_t size, abut_error *err) {
    return abut_ok(err) && H5Lget_name_by_idx(here(ar), ".", H5_INDEX_NAME, H5_ITER_INC,
                                              (hsize_t)index, name, size, H5P_DEFAULT) > 0;
}

static void write_attribute(abut_archive *ar, const char *name, hid_t type, const void *value,
                            abut_error *err) {
    HANDLE space = H5Screate(H5S_SCALAR);
    HANDLE attribute = H5Acreate2(here(ar), name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    check(ar, H5Awrite(attribute, type, value) >= 0, name, err);
}

static void read_attribute(abut_archive *ar, const char *name, hid_t type, void *value,
                           abut_error *err) {
    HANDLE attribute = H5Aopen(here(ar), name, H5P_DEFAULT);
    HANDLE space = H5Aget_space(attribute);
    check(ar, H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0,
          name, err);
}

static void number(abut_archive *ar, const char *name, double *value, abut_error *err) {
    if (!abut_ok(err)) return;
    if (ar->loading)
        read_attribute(ar, name, H5T_NATIVE_DOUBLE, value, err);
    else
        write_attribute(ar, name, H5T_NATIVE_DOUBLE, value, err);
    (void)abut_require(!isnan(*value), err, "%s is NaN", name);
}

static void text(abut_archive *ar, const char *name, const char **value, abut_error *err) {
    if (!abut_ok(err) || (ar->loading ? H5Aexists(here(ar), name) <= 0 : !*value)) return;
    HANDLE type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    if (!ar->loading) {
        write_attribute(ar, name, type, value, err);
        return;
    }
    char *stored = NULL;
    read_attribute(ar, name, type, &stored, err);
    char *copy = abut_array(stored ? (int64_t)strlen(stored) + 1 : 1, 1, err);
    if (copy && stored) memcpy(copy, stored, strlen(stored) + 1);
    H5free_memory(stored);
    *value = copy;
}

static void write_array(abut_archive *ar, const char *name, hid_t type, int64_t rows, int64_t cols,
                        const void *values, abut_error *err) {
    const hsize_t shape[2] = {(hsize_t)cols, (hsize_t)rows};
    HANDLE space =
        cols == 1 ? H5Screate_simple(1, shape + 1, NULL) : H5Screate_simple(2, shape, NULL);
    HANDLE set = H5Dcreate2(here(ar), name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    check(ar, H5Dwrite(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0, name, err);
}

/* A shape is believed only if the file holds that much, allowing for compression by other tools. */
static bool read_shape(abut_archive *ar, const char *name, int32_t *rows, int32_t *cols,
                       abut_error *err) {
    HANDLE set = H5Dopen2(here(ar), name, H5P_DEFAULT);
    HANDLE space = H5Dget_space(set);
    hsize_t shape[2] = {1, 1};
    const int rank = H5Sget_simple_extent_ndims(space);
    const bool known =
        (rank == 1 || rank == 2) && H5Sget_simple_extent_dims(space, shape + 2 - rank, NULL) >= 0;
    *cols = (int32_t)shape[0];
    *rows = (int32_t)shape[1];
    return check(ar,
                 known && shape[0] < INT32_MAX && shape[1] < INT32_MAX &&
                     shape[0] * shape[1] / 256 <= H5Dget_storage_size(set),
                 name, err);
}

static void read_array(abut_archive *ar, const char *name, hid_t type, int64_t count, void *values,
                       abut_error *err) {
    int32_t rows, cols;
    if (!abut_ok(err) || !read_shape(ar, name, &rows, &cols, err)) return;
    HANDLE set = H5Dopen2(here(ar), name, H5P_DEFAULT);
    check(ar,
          (int64_t)rows * cols == count &&
              H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0,
          name, err);
}

static bool well_formed(const abut_matrix *A, int32_t stored) {
    for (int32_t j = 0; j < A->cols; j++) {
        if (A->start[j] < 0 || A->start[j] > A->start[j + 1] || A->start[j + 1] > stored)
            return false;
        for (int32_t k = A->start[j], above = -1; k < A->start[j + 1]; above = A->index[k++])
            if (A->index[k] <= above || A->index[k] >= A->rows) return false;
    }
    return A->start[0] == 0 && A->start[A->cols] == stored;
}

static abut_matrix *read_sparse(abut_archive *ar, const char *name, abut_error *err) {
    int32_t rows = 0, starts = 0, stored = 0, one;
    abut_archive_integer(ar, "rows", &rows, err);
    if (!read_shape(ar, "indptr", &starts, &one, err) ||
        !read_shape(ar, "data", &stored, &one, err))
        return NULL;
    ABUT_LOCAL abut_matrix *A = abut_sparse(rows, starts - 1, stored, err);
    if (!A) return NULL;
    read_array(ar, "indptr", H5T_NATIVE_INT32, starts, A->start, err);
    read_array(ar, "indices", H5T_NATIVE_INT32, stored, A->index, err);
    read_array(ar, "data", H5T_NATIVE_DOUBLE, stored, A->values, err);
    check(ar, well_formed(A, stored), name, err);
    return abut_deliver(A, err);
}

static abut_matrix *read_matrix(abut_archive *ar, const char *name, abut_error *err) {
    HANDLE object = H5Oopen(here(ar), name, H5P_DEFAULT);
    ABUT_LOCAL abut_matrix *A = NULL;
    int32_t rows, cols;
    if (H5Iget_type(object) == H5I_GROUP && enter(ar, name, err)) {
        A = read_sparse(ar, name, err);
        leave(ar);
    } else if (read_shape(ar, name, &rows, &cols, err) && (A = abut_dense(rows, cols, err))) {
        read_array(ar, name, H5T_NATIVE_DOUBLE, abut_stored(A), A->values, err);
    }
    check(ar, A && abut_first_not_finite(abut_stored(A), A->values) < 0, name, err);
    return abut_deliver(A, err);
}

static void matrix(abut_archive *ar, const char *name, const abut_matrix **value, abut_error *err) {
    const abut_matrix *A = *value;
    if (!abut_ok(err) || (ar->loading ? !exists(ar, name) : !A)) return;
    if (ar->loading) {
        *value = read_matrix(ar, name, err);
    } else if (!abut_is_sparse(A)) {
        write_array(ar, name, H5T_NATIVE_DOUBLE, A->rows, A->cols, A->values, err);
    } else if (enter(ar, name, err)) {
        number(ar, "rows", &(double){A->rows}, err);
        number(ar, "cols", &(double){A->cols}, err);
        write_array(ar, "indptr", H5T_NATIVE_INT32, A->cols + 1, 1, A->start, err);
        write_array(ar, "indices", H5T_NATIVE_INT32, abut_stored(A), 1, A->index, err);
        write_array(ar, "data", H5T_NATIVE_DOUBLE, abut_stored(A), 1, A->values, err);
        leave(ar);
    }
}

static void indices(abut_archive *ar, const char *name, const abut_indices **value,
                    abut_error *err) {
    int32_t count, one;
    if (!abut_ok(err) || (ar->loading ? !exists(ar, name) : !*value)) return;
    if (!ar->loading) {
        write_array(ar, name, H5T_NATIVE_INT32, (*value)->count, 1, (*value)->at, err);
    } else if (read_shape(ar, name, &count, &one, err)) {
        abut_indices *list = abut_indices_new(count, err);
        if (list) read_array(ar, name, H5T_NATIVE_INT32, count, list->at, err);
        *value = list;
    }
}

typedef struct {
    abut_description *describe;
    void *context;
    bool loading;
} job;

static void describe_file(abut_archive *ar, const job *work, abut_error *err) {
    char format[8] = "abut";
    int32_t version = ABUT_ARCHIVE_VERSION;
    abut_archive_name(ar, "format", format, sizeof format, err);
    if (abut_recover(err, ABUT_INVALID) || strcmp(format, "abut") != 0)
        abut_fail(err, ABUT_INVALID, "not a file that abut saved");
    abut_archive_integer(ar, "version", &version, err);
    if (abut_require(version <= ABUT_ARCHIVE_VERSION, err,
                     "a later abut saved it, in layout %d; this one reads up to %d", version,
                     ABUT_ARCHIVE_VERSION))
        work->describe(ar, work->context, err);
}

static void use_file(const char *path, void *context, abut_error *err) {
    const job *work = context;
    /* HDF5 1.10 crashes in its exit handler after a close has failed, as on a full disk. */
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
    const hid_t file = work->loading ? H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT)
                                     : H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    if (file < 0) {
        abut_fail(err, ABUT_IO, "%s",
                  errno ? strerror(errno) : "not an HDF5 file, or one cut short");
        return;
    }
    archive self = {{work->loading, true, enter, leave, member, number, text, matrix, indices},
                    {file}};
    describe_file(&self.base, work, err);
    while (self.depth > 0) leave(&self.base);
    check(&self.base, H5Fclose(file) >= 0, "the file", err);
}

void abut_save(const char *path, abut_description *describe, void *context, abut_error *err) {
    abut_replace_file(path, use_file, &(job){describe, context, false}, err);
}

void abut_load(const char *path, abut_description *describe, void *context, abut_error *err) {
    if (!abut_ok(err)) return;
    use_file(path, &(job){describe, context, true}, err);
    abut_explain(err, "%s", path);
}
