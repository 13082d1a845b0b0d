/* A user of the installed C library: the frequencies of two unit masses on unit springs. */
#include <abut/eigen/eigen.h>
#include <stdio.h>

int main(void) {
    abut_error err = {0};
    ABUT_LOCAL abut_triplets *entries = abut_triplets_new(2, 2, &err);
    abut_triplets_add(entries, 0, 0, 2, &err);
    abut_triplets_add(entries, 0, 1, -1, &err);
    abut_triplets_add(entries, 1, 0, -1, &err);
    abut_triplets_add(entries, 1, 1, 1, &err);
    ABUT_LOCAL abut_matrix *K = abut_triplets_matrix(entries, &err);
    ABUT_LOCAL abut_matrix *M = abut_diagonal(2, NULL, &err);
    ABUT_LOCAL abut_modes *modes = abut_eigs(K, M, (abut_mode_request){.count = 2}, &err);
    if (!abut_ok(&err)) {
        fprintf(stderr, "%s\n", err.message);
        return 1;
    }
    printf("%.6f %.6f\n", modes->omega->values[0], modes->omega->values[1]);
    return 0;
}
