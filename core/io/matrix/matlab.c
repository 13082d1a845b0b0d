/* MATLAB's files of level 4, 5 and 7.3, through matio. */
#include "io/matrix/formats.h"

#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <matio.h>
#include <string.h>

enum { BEST_COMPRESSION = 1032 }; /* of deflate */

static _Thread_local bool complained;

static void note_complaint(int level, const char *message) {
    (void)message;
    complained = complained || level <= MATIO_LOG_LEVEL_CRITICAL;
}

static void listen_to_matio(void) {
    H5dont_atexit(); /* as hdf5.c needs: matio may be the first to start HDF5 */
    complained = false;
    /* The cast suits both matio 1.5.23, whose message is not const, and 1.5.30, whose is. */
    Mat_LogInitFunc("abut", (void *)note_complaint);
}

static double value_at(const void *data, enum matio_types type, size_t k) {
    switch (type) {
    case MAT_T_DOUBLE: return ((const double *)data)[k];
    case MAT_T_SINGLE: return ((const float *)data)[k];
    case MAT_T_INT8: return ((const int8_t *)data)[k];
    case MAT_T_UINT8: return ((const uint8_t *)data)[k];
    case MAT_T_INT16: return ((const int16_t *)data)[k];
    case MAT_T_UINT16: return ((const uint16_t *)data)[k];
    case MAT_T_INT32: return ((const int32_t *)data)[k];
    case MAT_T_UINT32: return ((const uint32_t *)data)[k];
    case MAT_T_INT64: return (double)((const int64_t *)data)[k];
    case MAT_T_UINT64: return (double)((const uint64_t *)data)[k];
    default: return NAN;
    }
}

/* These two return NULL, with no error, if the variable is damaged. */
static abut_matrix *from_sparse(const matvar_t *v, abut_error *err) {
    const mat_sparse_t *s = v->data;
    if (!s || !s->jc || s->njc != v->dims[1] + 1) return NULL;
    ABUT_LOCAL abut_triplets *triplets =
        abut_triplets_new((int32_t)v->dims[0], (int32_t)v->dims[1], err);
    for (size_t j = 0; j < v->dims[1]; j++) {
        if (s->jc[j] > s->jc[j + 1] || s->jc[j + 1] > s->nir || s->jc[j + 1] > s->ndata)
            return NULL;
        for (size_t k = s->jc[j]; k < s->jc[j + 1]; k++) {
            if (!s->ir || !s->data || s->ir[k] >= v->dims[0]) return NULL;
            abut_triplets_add(triplets, (int32_t)s->ir[k], (int32_t)j,
                              value_at(s->data, v->data_type, k), err);
        }
    }
    return abut_triplets_matrix(triplets, err);
}

static abut_matrix *from_dense(const matvar_t *v, abut_error *err) {
    const size_t count = v->dims[0] * v->dims[1];
    if (count > 0 && (!v->data || v->nbytes < count * Mat_SizeOf(v->data_type))) return NULL;
    abut_matrix *A = abut_dense((int32_t)v->dims[0], (int32_t)v->dims[1], err);
    for (size_t k = 0; A && k < count; k++) A->values[k] = value_at(v->data, v->data_type, k);
    return A;
}

static const char *refusal_of(const matvar_t *v) {
    if (v->class_type == MAT_C_CHAR) return "text";
    if (v->class_type == MAT_C_STRUCT) return "a struct";
    if (v->class_type < MAT_C_SPARSE || v->class_type > MAT_C_UINT64)
        return "a cell array or an object";
    if (v->rank != 2 || !v->dims) return "not of two dimensions";
    return v->isComplex ? "complex" : NULL;
}

static void read_variable(mat_t *mat, matvar_t *v, const abut_file *file, abut_matrix_file *out,
                          abut_error *err) {
    const char *name = v->name ? v->name : "", *refusal = refusal_of(v);
    ABUT_LOCAL abut_matrix *A = NULL;
    if (!refusal && abut_admit_size(out, (double)v->dims[0], (double)v->dims[1], err)) {
        const bool sparse = v->class_type == MAT_C_SPARSE;
        const double entries = sparse ? (double)v->nbytes : (double)v->dims[0] * (double)v->dims[1];
        if (abut_require(entries <= BEST_COMPRESSION * (double)file->size, err,
                         "%s: %s announces %.0f entries, more than the file can hold", file->path,
                         name, entries) &&
            Mat_VarReadDataAll(mat, v) == 0 && !complained) {
            refusal = refusal_of(v); /* level 4 shows only now that a sparse matrix is complex */
            if (!refusal) A = sparse ? from_sparse(v, err) : from_dense(v, err);
        }
        (void)abut_require(A || refusal, err, "%s: %s is damaged", file->path, name);
    }
    abut_add_matrix(out, name, A, refusal, err);
}

static bool read_matlab(const abut_file *file, abut_matrix_file *out, abut_error *err) {
    if (!abut_frame_matlab(file, out, err)) return false;
    out->format = "MATLAB";
    if (!abut_ok(err)) return true;
    listen_to_matio();
    mat_t *mat = Mat_Open(file->path, MAT_ACC_RDONLY);
    for (matvar_t *v; mat && abut_ok(err) && (v = Mat_VarReadNextInfo(mat)); Mat_VarFree(v))
        read_variable(mat, v, file, out, err);
    (void)abut_require(mat && !complained, err, "%s: a damaged MATLAB file, or one cut short",
                       file->path);
    if (mat) Mat_Close(mat);
    return true;
}

static bool write_variable(mat_t *mat, const abut_named_matrix *item) {
    const abut_matrix *A = item->matrix;
    const mat_uint32_t stored = (mat_uint32_t)abut_stored(A);
    mat_sparse_t sparse = {stored,
                           (mat_uint32_t *)A->index,
                           stored,
                           (mat_uint32_t *)A->start,
                           (mat_uint32_t)A->cols + 1,
                           stored,
                           A->values};
    /* MATLAB wants room for one entry even in an empty matrix. */
    if (stored == 0) sparse.nzmax = 1;
    matvar_t *v =
        Mat_VarCreate(item->name, abut_is_sparse(A) ? MAT_C_SPARSE : MAT_C_DOUBLE, MAT_T_DOUBLE, 2,
                      (size_t[]){(size_t)A->rows, (size_t)A->cols},
                      abut_is_sparse(A) ? (void *)&sparse : A->values, MAT_F_DONT_COPY_DATA);
    const bool written = v && Mat_VarWrite(mat, v, MAT_COMPRESSION_NONE) == 0;
    Mat_VarFree(v);
    return written;
}

static void write_all(const char *path, void *context, abut_error *err) {
    const abut_matrix_list *list = context;
    listen_to_matio();
    errno = 0;
    mat_t *mat = Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by abut", MAT_FT_MAT5);
    bool written = mat;
    for (int32_t i = 0; written && i < list->count; i++)
        written = write_variable(mat, &list->matrices[i]);
    if (mat) Mat_Close(mat);
    /* The failed writes that matio ignores show only here. */
    if (!written || errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO)
        abut_fail(err, ABUT_IO, "%s", errno ? strerror(errno) : "matio could not write it");
}

void abut_write_matlab(const char *path, abut_matrix_list list, abut_error *err) {
    for (int32_t i = 0; i < list.count; i++) {
        const abut_matrix *A = list.matrices[i].matrix;
        const double bytes = (abut_is_sparse(A) ? 12 : 8) * (double)abut_stored(A) + 4.0 * A->cols;
        (void)abut_require(bytes < 2e9, err, "%s: %s takes %.3g GB, over the format's limit of 2",
                           path, list.matrices[i].name, bytes / 1e9);
    }
    abut_replace_file(path, write_all, &list, err);
}

static const abut_matrix_format format = {.rank = 20, .read_binary = read_matlab};
ABUT_REGISTER(abut_matrix_formats, format);
