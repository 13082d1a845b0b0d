/* Archives as HDF5. Numbers and text are attributes; a dense matrix is a dataset, stored by
 * columns; a sparse one is a group of the arrays that scipy's csc_matrix takes. */
#include "base/limits.h"
#include "base/numbers.h"
#include "io/archive/archive.h"
#include "io/archive/seal.h"
#include "io/text/file.h"

#include <errno.h>
#include <hdf5.h>

enum { DEEPEST = 100 };

/* What a byte of a file can stand for, allowing for compression by other tools. */
static const double VALUES_A_BYTE = 256, GROUPS_A_BYTE = 1.0 / 16;

typedef struct {
    abut_archive base;
    hid_t groups[DEEPEST]; /* the file, then each open group */
    int32_t depth;
    double unspent;  /* bytes of the file that nothing loaded so far accounts for */
    abut_error *err; /* until its message has been given a place in the file */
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

/* Other kinds of link, and values stored elsewhere, could lead to any file on the machine. */
static bool is_own(const abut_archive *ar, const char *name) {
    H5L_info_t link;
    return H5Lget_info(here(ar), name, &link, H5P_DEFAULT) >= 0 && link.type == H5L_TYPE_HARD;
}

static bool holds_its_values(hid_t set) {
    HANDLE creation = H5Dget_create_plist(set);
    return H5Pget_layout(creation) != H5D_VIRTUAL && H5Pget_external_count(creation) == 0;
}

/* Bounds the time and memory that a file can take by sizes that lie, or by links that share. */
static bool spend(abut_archive *ar, double bytes, const char *name, abut_error *err) {
    ((archive *)ar)->unspent -= bytes;
    return abut_require(((archive *)ar)->unspent >= 0, err,
                        "'%s' is more than a file of this size can hold", name);
}

static bool enter(abut_archive *ar, const char *name, abut_error *err) {
    archive *self = (archive *)ar;
    if (!abut_require(self->depth + 1 < DEEPEST, err, "it is nested over %d deep, or holds itself",
                      DEEPEST))
        return false;
    if (ar->loading && !(exists(ar, name) && check(ar, is_own(ar, name), name, err) &&
                         spend(ar, 1 / GROUPS_A_BYTE, name, err)))
        return false;
    const hid_t group = ar->loading
                            ? H5Gopen2(here(ar), name, H5P_DEFAULT)
                            : H5Gcreate2(here(ar), name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    if (group >= 0) self->groups[++self->depth] = group;
    return check(ar, group >= 0, name, err);
}

static void leave(abut_archive *ar) {
    archive *self = (archive *)ar;
    char place[128];
    if (self->err && !abut_ok(self->err) && H5Iget_name(here(ar), place, sizeof place) > 0) {
        abut_explain(self->err, "in %s", place);
        self->err = NULL;
    }
    H5Gclose(here(ar));
    self->depth--;
}

typedef struct {
    abut_archive *ar;
    char *names;
    size_t used;
    abut_error *err;
} listing;

static herr_t list_member(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    (void)group, (void)link;
    listing *list = context;
    const size_t size = strlen(name) + 1;
    if (!check(list->ar, *name, name, list->err) || !spend(list->ar, (double)size, name, list->err))
        return -1;
    list->names = abut_grow(list->names, (int64_t)(list->used + size + 1), 1, list->err);
    if (!abut_ok(list->err)) return -1;
    memcpy(list->names + list->used, name, size);
    list->used += size;
    return 0;
}

/* In one pass, as HDF5 searches from the start for each that is asked for by its index. */
static char *members(abut_archive *ar, abut_error *err) {
    listing list = {ar, abut_array(1, 1, err), .err = err};
    (void)abut_require(H5Literate(here(ar), H5_INDEX_NAME, H5_ITER_INC, NULL, list_member, &list) >=
                           0,
                       err, "the list of members is damaged");
    ABUT_LOCAL char *names = list.names;
    return abut_deliver(names, err);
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

static hid_t open_array(const abut_archive *ar, const char *name) {
    return is_own(ar, name) ? H5Dopen2(here(ar), name, H5P_DEFAULT) : H5I_INVALID_HID;
}

/* A shape is believed only if the file holds that much. */
static bool read_shape(abut_archive *ar, const char *name, int32_t *rows, int32_t *cols,
                       abut_error *err) {
    HANDLE set = open_array(ar, name);
    HANDLE space = H5Dget_space(set);
    hsize_t shape[2] = {1, 1};
    const int rank = H5Sget_simple_extent_ndims(space);
    const bool known =
        (rank == 1 || rank == 2) && H5Sget_simple_extent_dims(space, shape + 2 - rank, NULL) >= 0;
    *cols = (int32_t)shape[0];
    *rows = (int32_t)shape[1];
    const double bytes = (double)shape[0] * (double)shape[1] / VALUES_A_BYTE;
    const hsize_t longest = bytes > 0 ? INT32_MAX - 1 : ABUT_MOST_ROWS;
    return check(ar, known && holds_its_values(set), name, err) &&
           abut_require(shape[0] <= longest && shape[1] <= longest &&
                            bytes <= (double)H5Dget_storage_size(set),
                        err, "'%s' announces %.0f by %.0f values, but does not hold them", name,
                        (double)shape[1], (double)shape[0]) &&
           spend(ar, bytes, name, err);
}

static bool read_length(abut_archive *ar, const char *name, int32_t *length, abut_error *err) {
    int32_t cols;
    return read_shape(ar, name, length, &cols, err) && check(ar, cols == 1, name, err);
}

/* `values` has room for the shape that was read. */
static void read_array(abut_archive *ar, const char *name, hid_t type, void *values,
                       abut_error *err) {
    if (!abut_ok(err)) return;
    HANDLE set = open_array(ar, name);
    check(ar, H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0, name, err);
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

static abut_matrix *read_sparse(abut_archive *ar, abut_error *err) {
    int32_t rows = 0, cols = 0, starts = 0, placed = 0, stored = 0;
    abut_archive_integer(ar, "rows", &rows, err);
    abut_archive_integer(ar, "cols", &cols, err);
    if (!read_length(ar, "indptr", &starts, err) || !read_length(ar, "indices", &placed, err) ||
        !read_length(ar, "data", &stored, err) ||
        !abut_require(starts - 1 == cols && placed == stored, err,
                      "%d pointers and %d indices do not suit %d columns and %d values", starts,
                      placed, cols, stored))
        return NULL;
    ABUT_LOCAL abut_matrix *A = abut_sparse(rows, cols, stored, err);
    if (!A) return NULL;
    read_array(ar, "indptr", H5T_NATIVE_INT32, A->start, err);
    read_array(ar, "indices", H5T_NATIVE_INT32, A->index, err);
    read_array(ar, "data", H5T_NATIVE_DOUBLE, A->values, err);
    (void)abut_require(well_formed(A, stored), err, "its indices are out of range or out of order");
    return abut_deliver(A, err);
}

static abut_matrix *read_matrix(abut_archive *ar, const char *name, abut_error *err) {
    if (!check(ar, is_own(ar, name), name, err)) return NULL;
    HANDLE object = H5Oopen(here(ar), name, H5P_DEFAULT);
    ABUT_LOCAL abut_matrix *A = NULL;
    int32_t rows, cols;
    if (H5Iget_type(object) == H5I_GROUP && enter(ar, name, err)) {
        A = read_sparse(ar, err);
        leave(ar);
    } else if (read_shape(ar, name, &rows, &cols, err) && (A = abut_dense(rows, cols, err))) {
        read_array(ar, name, H5T_NATIVE_DOUBLE, A->values, err);
    }
    (void)abut_require(A && abut_first_not_finite(abut_stored(A), A->values) < 0, err,
                       "'%s' is not finite throughout", name);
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
    int32_t count;
    if (!abut_ok(err) || (ar->loading ? !exists(ar, name) : !*value)) return;
    if (!ar->loading) {
        write_array(ar, name, H5T_NATIVE_INT32, (*value)->count, 1, (*value)->at, err);
    } else if (read_length(ar, name, &count, err)) {
        abut_indices *list = abut_indices_new(count, err);
        if (list) read_array(ar, name, H5T_NATIVE_INT32, list->at, err);
        *value = list;
    }
}

typedef struct {
    abut_description *describe;
    void *context;
    bool loading;
    int64_t size; /* of the file, when loading */
} job;

static void describe_file(abut_archive *ar, const job *work, abut_error *err) {
    char format[8] = "abut";
    int32_t version = ABUT_ARCHIVE_VERSION;
    abut_archive_name(ar, "format", format, sizeof format, err);
    if (abut_recover(err, ABUT_INVALID) || strcmp(format, "abut") != 0)
        abut_fail(err, ABUT_INVALID, "not a file that abut saved");
    abut_archive_integer(ar, "version", &version, err);
    (void)abut_require(version >= 1, err, "there is no layout %d", version);
    if (abut_require(version <= ABUT_ARCHIVE_VERSION, err,
                     "a later abut saved it, in layout %d; this one reads up to %d", version,
                     ABUT_ARCHIVE_VERSION))
        work->describe(ar, work->context, err);
}

/* When a close fails, as on a full disk, HDF5 frees the object but keeps its handle, and crashes
 * when it next visits that. It visits files only at exit, but datasets whenever a file is closed.
 * So it gets no exit handler, and no buffer that would put off a dataset's write until its close.
 */
static hid_t open_file(const char *path, bool loading, abut_error *err) {
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    HANDLE access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_sieve_buf_size(access, 0);
    errno = 0;
    const hid_t file = loading ? H5Fopen(path, H5F_ACC_RDONLY, access)
                               : H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    /* The file is known to exist. What HDF5 1.14 misses is a plugin that might read it. */
    const bool explained = errno != 0 && errno != ENOENT;
    if (file < 0)
        abut_fail(err, ABUT_IO, "%s",
                  explained ? strerror(errno) : "not an HDF5 file, or one cut short");
    return file;
}

static void use_file(const char *path, const job *work, abut_error *err) {
    const hid_t file = open_file(path, work->loading, err);
    if (file < 0) return;
    archive self = {{work->loading, true, enter, leave, members, number, text, matrix, indices},
                    {file},
                    .unspent = (double)work->size,
                    .err = err};
    describe_file(&self.base, work, err);
    while (self.depth > 0) leave(&self.base);
    check(&self.base, H5Fclose(file) >= 0, "the file", err);
}

static void write_sealed(const char *path, void *work, abut_error *err) {
    use_file(path, work, err);
    abut_seal_file(path, err);
}

void abut_save(const char *path, abut_description *describe, void *context, abut_error *err) {
    abut_replace_file(path, write_sealed, &(job){describe, context, false}, err);
}

void abut_load(const char *path, abut_description *describe, void *context, abut_error *err) {
    if (!abut_ok(err)) return;
    const job work = {describe, context, true, abut_check_seal(path, err)};
    if (abut_ok(err)) use_file(path, &work, err);
    abut_explain(err, "%s", path);
}
