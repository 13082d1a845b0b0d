/* Private: the exponential of a small dense matrix, in the forms that keep their digits when the
 * time is short. */
#ifndef ABUT_MATRIX_SMALL_EXPONENTIAL_H
#define ABUT_MATRIX_SMALL_EXPONENTIAL_H

#include "matrix/matrix.h"

typedef struct {
    abut_matrix *integral; /* Psi(t), that of exp(A s) from 0 to t */
    abut_matrix *change;   /* exp(A t) - I, which is A Psi(t) */
} abut_exponential;

abut_exponential *abut_exponential_of(const abut_matrix *A, double t, abut_error *err);

/* Makes it that of twice the time. */
void abut_double_exponential(abut_exponential *self, abut_error *err);

#endif
