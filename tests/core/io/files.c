#include "../support.h"
#include "io/matrix_file.h"
#include "io/motion.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void temporary(char path[64], const char *ending, const char *text) {
    snprintf(path, 64, "/tmp/abut-XXXXXX%s", ending);
    FILE *file = fdopen(mkstemps(path, (int)strlen(ending)), "w");
    fputs(text, file);
    fclose(file);
}

Test(files, a_symmetric_matrix_market_file_is_mirrored) {
    char path[64];
    abut_error err = {0};
    temporary(path, ".mtx",
              "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 1 4\n3 2 -2.5e-1\n");
    ABUT_LOCAL abut_matrix *A = abut_read_matrix(path, NULL, &err);
    unlink(path);
    assert_ok(err);
    cr_assert(abut_get(A, 0, 0) == 4 && abut_get(A, 1, 2) == -0.25 && abut_get(A, 2, 1) == -0.25 &&
              abut_nonzeros(A) == 3);
}

Test(files, each_format_keeps_every_bit) {
    const char *const endings[] = {".mtx", ".mat", ".op4"};
    for (int32_t k = 0; k < ABUT_COUNT(endings); k++) {
        char path[64];
        abut_error err = {0};
        temporary(path, endings[k], "");
        ABUT_LOCAL abut_matrix *A = scattered_matrix(3, 5, &err);
        abut_write_matrix(path, A, &err);
        ABUT_LOCAL abut_matrix *B = abut_read_matrix(path, NULL, &err);
        unlink(path);
        assert_ok(err);
        for (int32_t i = 0; i < 15; i++) cr_assert_eq(abut_get(B, i % 3, i / 3), A->values[i]);
    }
}

Test(files, a_record_in_g_arrives_in_metres) {
    char path[64];
    abut_error err = {0};
    temporary(path, ".txt", "0 0.5\n0.02 -1\n0.04 0\n");
    ABUT_LOCAL abut_motion *motion = abut_read_motion(path, (abut_motion_options){"g"}, &err);
    unlink(path);
    assert_ok(err);
    assert_near(motion->dt, 0.02, 1e-15);
    assert_near(motion->values->values[1], -9.80665, 1e-15);
}

Test(files, the_closing_column_of_an_op4_file_may_start_at_row_zero) {
    char path[64];
    abut_error err = {0};
    temporary(path, ".op4",
              "       1       1       1       2K       1P,3E23.16\n"
              "       1       1       1\n 2.5000000000000000E+00\n"
              "       2       0       1\n 1.0000000000000000E+00\n");
    ABUT_LOCAL abut_matrix *A = abut_read_matrix(path, NULL, &err);
    unlink(path);
    assert_ok(err);
    cr_assert_eq(abut_get(A, 0, 0), 2.5);
}

Test(files, an_entry_in_row_zero_is_refused_by_its_line) {
    char path[64];
    abut_error err = {0};
    temporary(path, ".mtx", "1 1 2.0\n2 2 3.0\n0 1 4.0\n");
    cr_assert_null(abut_read_matrix(path, NULL, &err));
    unlink(path);
    cr_assert(strstr(err.message, ":3:"), "%s", err.message);
}
