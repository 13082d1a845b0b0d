/* Binary OP4: Fortran's unformatted records, each between two copies of its length, in either byte
 * order and with words of 4 or 8 bytes. */
#include "io/matrix/op4.h"
#include "io/text/bytes.h"

#include <string.h>

enum { MARK = 4, HEADING_WORDS = 6 };

typedef struct {
    const abut_file *file;
    abut_matrix_file *out;
    bool big_endian;
    int32_t word;
    size_t next, at, end; /* the next record; the place in this one, and its end */
} reader;

static bool fail(const reader *r, const char *cause, abut_error *err) {
    return abut_fail(err, ABUT_INVALID, "%s: %s, at byte %zu", r->file->path, cause, r->at);
}

static bool open_record(reader *r, abut_error *err) {
    const char *start = r->file->bytes + r->next;
    const size_t left = r->file->size - r->next;
    const size_t length = left >= MARK ? abut_unpack(start, MARK, r->big_endian) : 0;
    r->at = r->end = r->next;
    if (length + 2 * MARK > left) return fail(r, "the file is cut short", err);
    if (memcmp(start, start + MARK + length, MARK) != 0)
        return fail(r, "a record's two lengths differ", err);
    r->at += MARK;
    r->end = r->at + length;
    r->next = r->end + MARK;
    return abut_ok(err);
}

static uint64_t take(reader *r, int32_t size, abut_error *err) {
    if (r->end - r->at < (size_t)size) return fail(r, "a record is too short", err);
    r->at += (size_t)size;
    return abut_unpack(r->file->bytes + r->at - size, size, r->big_endian);
}

static int64_t take_integer(reader *r, abut_error *err) {
    const uint64_t bits = take(r, r->word, err);
    if (r->word == 8 && (int64_t)bits != (int32_t)bits) fail(r, "an integer is beyond 2^31", err);
    return (int32_t)bits;
}

static void read_string(reader *r, abut_op4_matrix *m, int64_t row, int64_t col, int64_t words,
                        abut_error *err) {
    const int32_t size = abut_op4_is_double(m) ? 8 : r->word;
    if (words < 0 || words * r->word % size != 0) fail(r, "a string's length is wrong", err);
    for (int64_t k = 0; k < words * r->word / size && abut_ok(err); k++) {
        const double value = abut_real_of_bits(take(r, size, err), size);
        abut_op4_put(m, row + k, col, value, r->out, err);
    }
}

/* The record's length decides, as programs differ on what its count of words counts. */
static void read_column(reader *r, abut_op4_matrix *m, int64_t col, abut_error *err) {
    const int64_t first = take_integer(r, err);
    take_integer(r, err);
    if (first != 0) read_string(r, m, first, col, (int64_t)(r->end - r->at) / r->word, err);
    while (r->at < r->end && abut_ok(err)) {
        const int64_t lead = take_integer(r, err);
        const int64_t row = m->bigmat ? take_integer(r, err) : lead % ABUT_OP4_PACKING;
        m->sparse = true;
        read_string(r, m, row, col, (m->bigmat ? lead : lead / ABUT_OP4_PACKING) - 1, err);
    }
}

static void read_matrix(reader *r, abut_error *err) {
    if (open_record(r, err) && r->end - r->at != (size_t)(HEADING_WORDS * r->word))
        fail(r, "expected the heading of a matrix", err);
    abut_op4_matrix m = {0};
    m.cols = take_integer(r, err);
    m.rows = take_integer(r, err);
    m.form = take_integer(r, err);
    m.type = take_integer(r, err);
    abut_op4_begin(&m, r->file->bytes + r->at, r->end - r->at, r->out, err);
    for (int64_t col; open_record(r, err) && (col = take_integer(r, err)) <= m.cols;)
        read_column(r, &m, col, err);
    abut_op4_end(&m, r->out, err);
}

static bool read_op4_binary(const abut_file *file, abut_matrix_file *out, abut_error *err) {
    if (file->size < MARK) return false;
    reader r = {file, out, .big_endian = file->bytes[0] == 0};
    const uint64_t length = abut_unpack(file->bytes, MARK, r.big_endian);
    if (length != HEADING_WORDS * 4 && length != HEADING_WORDS * 8) return false;
    r.word = (int32_t)length / HEADING_WORDS;
    out->format = "Nastran OP4 (binary)";
    while (r.next < file->size && abut_ok(err)) read_matrix(&r, err);
    return true;
}

static const abut_matrix_format format = {.rank = 10, .read_binary = read_op4_binary};
ABUT_REGISTER(abut_matrix_formats, format);
