/* What the fuzzers share. Each requires that a reader gives either a sound result or a message. */
#ifndef ABUT_TESTS_FUZZ_H
#define ABUT_TESTS_FUZZ_H

#include "matrix/matrix.h"

#include <assert.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The path of a file in memory that holds the input until the next call. */
static inline const char *as_file(const uint8_t *data, size_t size) {
    static int descriptor = -1;
    static char path[32];
    if (descriptor < 0) descriptor = memfd_create("input", 0);
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    const bool written =
        ftruncate(descriptor, 0) == 0 && pwrite(descriptor, data, size, 0) == (ssize_t)size;
    assert(written);
    return path;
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
