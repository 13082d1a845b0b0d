/* Every format of matrices. */
#include "fuzz.h"
#include "io/matrix_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = as_file(data, size);
    abut_error err = {0};
    ABUT_LOCAL abut_matrix_file *file = abut_read_matrices(path, &err);
    if (!check_outcome(file, path, &err)) return 0;
    for (int32_t i = 0; i < file->count; i++) {
        const abut_matrix *A = file->matrices[i].matrix;
        assert(!A != !file->matrices[i].refusal);
        assert(!A || !file->labels || A->rows == file->label_count ||
               strstr(file->format, "and DMI"));
        if (A) check_matrix(A);
    }
    return 0;
}
