#include "base/limits.h"
#include "base/numbers.h"
#include "io/matrix/formats.h"

#include <strings.h>

ABUT_REGISTRY(abut_matrix_formats, const abut_matrix_format);

/* What every abut_matrix_file is the start of. */
typedef struct {
    abut_matrix_file contents;
    double allowance; /* the rows or columns that a file of this size may yet announce */
} reading;

bool abut_admit_size(abut_matrix_file *out, double rows, double cols, abut_error *err) {
    const double larger = abut_max(rows, cols), most = ABUT_MOST_ROWS;
    const double left = ((reading *)out)->allowance -= larger;
    return abut_require(rows >= 0 && cols >= 0 && larger <= most, err,
                        "%s: a size of %.0f by %.0f is beyond the limit of %.0f", out->path, rows,
                        cols, most) &&
           abut_require(left >= 0, err,
                        "%s: a size of %.0f by %.0f is beyond the limit for so small a file",
                        out->path, rows, cols);
}

void abut_add_matrix(abut_matrix_file *out, const char *name, const abut_matrix *A,
                     const char *refusal, abut_error *err) {
    out->matrices = abut_grow(out->matrices, out->count + 1, sizeof *out->matrices, err);
    if (!abut_ok(err)) return;
    if (!refusal && abut_first_not_finite(abut_stored(A), A->values) >= 0)
        refusal = "not finite throughout";
    abut_named_matrix *item = &out->matrices[out->count++];
    snprintf(item->name, sizeof item->name, "%s", name);
    item->refusal = refusal;
    item->matrix = refusal ? NULL : abut_adopt(out, abut_retain(A), err);
}

abut_matrix *abut_mirrored(const abut_matrix *A, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL abut_triplets *both = abut_triplets_new(A->rows, A->cols, err);
    for (int32_t j = 0; j < A->cols; j++) {
        const abut_entries column = abut_entries_of(A, j);
        for (int32_t k = 0; k < column.count; k++) {
            const int32_t i = abut_row_of(column, k);
            abut_triplets_add(both, i, j, column.values[k], err);
            if (i == j || column.values[k] == 0) continue;
            if (abut_get(A, j, i) != 0) return NULL;
            abut_triplets_add(both, j, i, column.values[k], err);
        }
    }
    return abut_triplets_matrix(both, err);
}

static void destroy(void *object) {
    const abut_matrix_file *file = object;
    abut_release(file->matrices);
    abut_release(file->labels);
}

abut_matrix_file *abut_parse_matrices(const abut_file *file, abut_error *err) {
    ABUT_LOCAL abut_matrix_file *out = abut_new(sizeof(reading), destroy, err);
    if (!out) return NULL;
    const size_t path_size = strlen(file->path) + 1;
    char *path = abut_array_in(out, (int64_t)path_size, 1, err);
    if (!path) return NULL;
    out->path = memcpy(path, file->path, path_size);
    /* Empty columns take no room in a file, but do in memory. */
    ((reading *)out)->allowance = 2e6 + 100 * (double)file->size;
    ABUT_LOCAL abut_text *text = NULL;
    const abut_matrix_format *format = NULL;
    while ((format = ABUT_NEXT_BY_RANK(abut_matrix_formats, format))) {
        if (format->read_text && !text) text = abut_decode_text(file, err);
        if (!abut_ok(err)) break;
        if (format->read_text ? format->read_text(text, out, err)
                              : format->read_binary(file, out, err))
            break;
    }
    return abut_deliver(out, err);
}

abut_matrix_file *abut_read_matrices(const char *path, abut_error *err) {
    ABUT_LOCAL abut_file *file = abut_read_file(path, err);
    (void)abut_require(file->size > 0, err, "%s: the file is empty", path);
    ABUT_LOCAL abut_matrix_file *out = abut_parse_matrices(file, err);
    (void)abut_require(
        out->format, err,
        "%s: not a Matrix Market, Harwell-Boeing, OP4, DMIG, DMI, Abaqus, CalculiX or MATLAB file",
        path);
    return abut_deliver(out, err);
}

static int32_t count_named(const abut_matrix_file *file, const char *name,
                           int (*compare)(const char *, const char *), int32_t *place) {
    int32_t count = 0;
    for (int32_t i = file->count; i-- > 0;)
        if (compare(file->matrices[i].name, name) == 0) count++, *place = i + 1;
    return count;
}

static void fail_to_pick(const abut_matrix_file *file, const char *name, abut_error *err) {
    char names[400] = "";
    for (size_t i = 0, used = 0; i < (size_t)file->count && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", i > 0 ? ", " : "",
                                 file->matrices[i].name);
    if (name)
        abut_fail(err, ABUT_INVALID, "%s: no matrix '%s': it holds %s", file->path, name,
                  *names ? names : "one, without a name");
    else
        abut_fail(err, ABUT_INVALID, "%s: give the `name` of one of %s", file->path, names);
}

abut_matrix *abut_pick_matrix(const abut_matrix_file *file, const char *name, abut_error *err) {
    if (!abut_require(file->count > 0, err, "%s: no matrix in this %s file", file->path,
                      file->format))
        return NULL;
    int32_t place = 0, found = name ? count_named(file, name, strcmp, &place) : 0;
    if (name && found == 0) found = count_named(file, name, strcasecmp, &place);
    const char *digits = name;
    if (name && found == 0 && (!abut_parse_integer(&digits, &place) || *digits)) place = 0;
    if (!name && file->count == 1) place = 1;
    if (place < 1 || place > file->count) {
        fail_to_pick(file, name, err);
        return NULL;
    }
    const abut_named_matrix *item = &file->matrices[place - 1];
    (void)abut_require(found <= 1, err,
                       "%s: %d matrices are named '%s': give the place of one, as in name = %d",
                       file->path, found, name, place);
    (void)abut_require(item->matrix, err, "%s: %s is %s, and only real matrices are read",
                       file->path, *item->name ? item->name : "its matrix", item->refusal);
    return abut_deliver(item->matrix, err);
}

abut_matrix *abut_read_matrix(const char *path, const char *name, abut_error *err) {
    ABUT_LOCAL abut_matrix_file *file = abut_read_matrices(path, err);
    return abut_pick_matrix(file, name, err);
}

/* Both MATLAB and Nastran want a letter, then letters, digits or underscores. */
static bool check_names(abut_matrix_list list, size_t longest, abut_error *err) {
    static const char allowed[] = "0123456789_ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    for (int32_t i = 0; i < list.count; i++) {
        const char *name = list.matrices[i].name;
        (void)abut_require(*name >= 'A' && *name != '_' && !name[strspn(name, allowed)] &&
                               strlen(name) <= longest,
                           err, "a name here is a letter and up to %zu letters or digits, not '%s'",
                           longest - 1, name);
    }
    return abut_ok(err);
}

void abut_write_matrices(const char *path, int32_t count, const abut_named_matrix *matrices,
                         bool as_text, abut_error *err) {
    const char *dot = strrchr(path, '.'), *ending = dot ? dot : "";
    const abut_matrix_list list = {count, matrices, as_text};
    if (!abut_require(count > 0, err, "%s: no matrix to write", path)) return;
    if (strcasecmp(ending, ".mat") == 0) {
        if (abut_require(!as_text, err, "%s: a MATLAB file is never text", path) &&
            check_names(list, 63, err))
            abut_write_matlab(path, list, err);
    } else if (strcasecmp(ending, ".op4") == 0) {
        if (check_names(list, 8, err)) abut_write_op4(path, list, err);
    } else if (abut_require(count == 1, err,
                            "%s: Matrix Market holds one matrix; .mat and .op4 hold several",
                            path)) {
        abut_write_matrix_market(path, matrices->matrix, err);
    }
}

void abut_write_matrix(const char *path, const abut_matrix *A, abut_error *err) {
    abut_write_matrices(path, 1, &(abut_named_matrix){"A", A}, false, err);
}
