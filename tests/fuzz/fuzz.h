/* What the fuzzers share. Each requires that a reader gives either a sound result or a message. */
#ifndef ABUT_TESTS_FUZZ_H
#define ABUT_TESTS_FUZZ_H

#include "base/numbers.h"
#include "io/text/file.h"
#include "matrix/matrix.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char input_path[32];

/* The path of a file in memory that holds the input until the next call. */
static inline const char *as_file(const uint8_t *data, size_t size) {
    static int descriptor = -1;
    if (descriptor < 0) descriptor = memfd_create("input", 0);
    snprintf(input_path, sizeof input_path, "/proc/self/fd/%d", descriptor);
    const bool written =
        ftruncate(descriptor, 0) == 0 && pwrite(descriptor, data, size, 0) == (ssize_t)size;
    assert(written);
    return input_path;
}

/* An input may name other files, as *INCLUDE does; none of them is opened. */
abut_file *__real_abut_read_file(const char *path, abut_error *err);
abut_file *__wrap_abut_read_file(const char *path, abut_error *err) {
    (void)abut_require(strcmp(path, input_path) == 0, err, "%s: it names another file", input_path);
    return __real_abut_read_file(path, err);
}

/* A refusal names the file, and no small file can want more memory than there is. */
static inline bool check_outcome(const void *result, const char *path, const abut_error *err) {
    if (!abut_ok(err) && (err->status == ABUT_NO_MEMORY || !strstr(err->message, path))) {
        fprintf(stderr, "%s\n", err->message);
        assert(false);
    }
    assert(!result == !abut_ok(err));
    return result;
}

static inline void check_matrix(const abut_matrix *A) {
    assert(abut_first_not_finite(abut_stored(A), A->values) < 0);
    for (int64_t k = 0; abut_is_sparse(A) && k < abut_stored(A); k++)
        assert(A->index[k] >= 0 && A->index[k] < A->rows);
}

#endif
