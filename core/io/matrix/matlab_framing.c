/* The sizes that a MATLAB file announces, checked before matio sees them: it allocates whatever is
 * asked for, and takes a file cut short for one with fewer variables. */
#include "base/numbers.h"
#include "io/matrix/formats.h"
#include "io/text/bytes.h"

enum { HEADING = 128, TAG = 8, LEVEL_4_HEADING = 20, DEEPEST = 100 };
enum { SPARSE = 2 }; /* the last digit of a type in level 4 */
enum { INT8 = 1, INT32 = 5, UINT32 = 6, ARRAY = 14, COMPRESSED = 15 }; /* types of element */
enum {
    LAST_CONTAINER = 3,
    SPARSE_CLASS = 5,
    LAST_NUMERIC = 15
}; /* classes of array: cell, struct and object come first */

typedef struct {
    const abut_file *file;
    bool big_endian;
} frame;

/* 0 past the end of the file. */
static size_t word_at(const frame *f, size_t at) {
    return at + 4 <= f->file->size ? abut_unpack(f->file->bytes + at, 4, f->big_endian) : 0;
}

static size_t padded(size_t size) { return (size + TAG - 1) / TAG * TAG; }

static bool check_fit(const frame *f, size_t at, double bytes, size_t end, abut_error *err) {
    return abut_require((double)at + bytes <= (double)end, err,
                        "%s: cut short or damaged: byte %zu announces %.0f bytes, and %zu remain",
                        f->file->path, at, bytes, end > at ? end - at : 0);
}

/* The bytes that follow a heading of level 4, which is type, rows, columns, whether complex, and
 * the length of the name; 0 if it is no such heading. */
static double level_4_size(const frame *f, size_t at) {
    static const double sizes[10] = {8, 4, 4, 2, 2, 1};
    double n[5];
    for (size_t i = 0; i < 5; i++) n[i] = (double)word_at(f, at + 4 * i);
    if (n[0] > 1052 || n[3] > 1 || n[4] < 2 || n[4] > 64) return 0;
    return n[4] + n[1] * n[2] * (1 + n[3]) * sizes[(int)n[0] / 10 % 10];
}

/* A sparse matrix is a table of (row, column, value), whose last row gives its size. */
static void check_level_4_sparse(const frame *f, size_t at, abut_matrix_file *out,
                                 abut_error *err) {
    const size_t rows = word_at(f, at + 4), cols = word_at(f, at + 8),
                 data = at + LEVEL_4_HEADING + word_at(f, at + 16);
    if (!abut_require(word_at(f, at) % 100 == SPARSE && rows > 0 && (cols == 3 || cols == 4), err,
                      "%s: the sparse matrix at byte %zu is damaged", f->file->path, at))
        return;
    double size[2];
    for (size_t j = 0; j < 2; j++) {
        const char *last = f->file->bytes + data + 8 * ((j + 1) * rows - 1);
        size[j] = abut_real_of_bits(abut_unpack(last, 8, f->big_endian), 8);
    }
    abut_admit_size(out, size[0], size[1], err);
}

static void check_level_4(const frame *f, abut_matrix_file *out, abut_error *err) {
    for (size_t at = 0; at < f->file->size;) {
        const double size = level_4_size(f, at);
        if (!abut_require(size > 0, err, "%s: cut short or damaged at byte %zu", f->file->path,
                          at) ||
            !check_fit(f, at + LEVEL_4_HEADING, size, f->file->size, err))
            return;
        if (word_at(f, at) % 10 == SPARSE) check_level_4_sparse(f, at, out, err);
        at += LEVEL_4_HEADING + (size_t)size;
    }
}

/* The bytes in one number of an element's type. */
static size_t width_of(size_t type) {
    static const size_t widths[] = {1, 1, 1, 2, 2, 4, 4, 4, 1, 8, 1, 1, 8, 8};
    return type < (size_t)ABUT_COUNT(widths) ? widths[type] : 1;
}

static size_t after_element(const frame *f, size_t at) {
    return at + TAG + (word_at(f, at) >> 16 ? 0 : padded(word_at(f, at + 4)));
}

/* An array starts with its flags, dimensions and name. Each member of a container then has a tag,
 * and each entry of a dense matrix a number; matio would read on past them. */
static void check_members(const frame *f, size_t at, size_t end, abut_error *err) {
    const size_t kind = word_at(f, at + TAG) & 0xFF, dimensions = after_element(f, at);
    if (at == end || kind > LAST_NUMERIC) return;
    const size_t last = dimensions + TAG + word_at(f, dimensions + 4);
    double members = 1;
    for (size_t k = dimensions + TAG; k < last && k < end; k += 4) members *= (double)word_at(f, k);
    if (kind <= LAST_CONTAINER) check_fit(f, at, members, end, err);
    const size_t data = after_element(f, after_element(f, dimensions)), tag = word_at(f, data);
    const size_t held = (tag >> 16 ? tag >> 16 : word_at(f, data + 4)) / width_of(tag & 0xFFFF);
    (void)abut_require(kind <= SPARSE_CLASS || members == (double)held, err,
                       "%s: byte %zu announces %.0f entries, but %zu follow", f->file->path, at,
                       members, held);
}

/* A sparse array is its flags, dimensions, name, rows and column starts, and then values. matio
 * loses its place too if these are of other types. */
static void check_sparse(const frame *f, size_t at, size_t end, abut_error *err) {
    if (at == end || (word_at(f, at + TAG) & 0xFF) != SPARSE_CLASS) return;
    for (int32_t part = 0; part < 5; part++) {
        const size_t tag = word_at(f, at), type = tag & 0xFFFF,
                     size = tag >> 16 ? 0 : word_at(f, at + 4);
        const bool typed = part == 2 ? type == INT8 : type == INT32 || type == UINT32;
        (void)abut_require(at < end && typed && tag >> 16 <= 4 && (part > 1 || size == TAG), err,
                           "%s: the sparse matrix is damaged at byte %zu", f->file->path, at);
        at = after_element(f, at);
    }
}

/* A tag is a type and a size; a small element packs both, and its data, into eight bytes.
 * matio loses its place, and reads data as sizes, after an element that ends within a number. */
static void check_elements(const frame *f, size_t at, size_t end, int32_t depth, abut_error *err) {
    while (at < end && check_fit(f, at, TAG, end, err)) {
        const size_t type = word_at(f, at), size = type >> 16 ? 0 : word_at(f, at + 4);
        at += TAG;
        if (!check_fit(f, at, (double)size, end, err) ||
            !abut_require(size % width_of(type) == 0, err,
                          "%s: damaged: byte %zu announces part of a number", f->file->path, at))
            return;
        if (type == ARRAY &&
            abut_require(depth < DEEPEST, err, "%s: nested over %d deep", f->file->path, DEEPEST)) {
            check_members(f, at, at + size, err);
            check_elements(f, at, at + size, depth + 1, err);
            check_sparse(f, at, at + size, err);
        }
        at += type == COMPRESSED ? size : padded(size);
    }
}

bool abut_frame_matlab(const abut_file *file, abut_matrix_file *out, abut_error *err) {
    const char *bytes = file->bytes;
    if (strncmp(bytes, "MATLAB ", 7) != 0 || !abut_is_digit(bytes[7])) {
        const frame f = {file, file->size > 2 && bytes[2] != 0};
        if (level_4_size(&f, 0) == 0) return false;
        check_level_4(&f, out, err);
        return true;
    }
    const frame f = {file, file->size >= HEADING && bytes[HEADING - 2] == 'M'};
    const bool is_hdf5 = bytes[7] == '7';
    if (check_fit(&f, 0, HEADING, file->size, err) && !is_hdf5)
        check_elements(&f, HEADING, file->size, 0, err);
    return true;
}
