/* Private: isotropic functions of a strain, worked out along its principal axes. */
#ifndef ABUT_LAW_MATERIAL_PRINCIPAL_H
#define ABUT_LAW_MATERIAL_PRINCIPAL_H

#include "law/kit/material.h"

typedef struct {
    double value[3];   /* the greatest first */
    double axis[3][3]; /* a row for each */
} abut_principal;

/* A number, and its derivatives by the three principal strains. */
typedef struct {
    double value, by[3];
} abut_dual;

static inline abut_dual abut_constant(double value) { return (abut_dual){.value = value}; }

/* A function of x, from its value and its slope there. */
static inline abut_dual abut_chain(double value, double slope, abut_dual x) {
    return (abut_dual){value, {slope * x.by[0], slope * x.by[1], slope * x.by[2]}};
}

static inline abut_dual abut_scaled(double a, abut_dual x) { return abut_chain(a * x.value, a, x); }

static inline abut_dual abut_shifted(double a, abut_dual x) {
    return abut_chain(a + x.value, 1, x);
}

/* a x + b y */
static inline abut_dual abut_mix(double a, abut_dual x, double b, abut_dual y) {
    abut_dual sum = {.value = a * x.value + b * y.value};
    for (int32_t k = 0; k < 3; k++) sum.by[k] = a * x.by[k] + b * y.by[k];
    return sum;
}

static inline abut_dual abut_times(abut_dual x, abut_dual y) {
    return abut_chain(x.value * y.value, 1, abut_mix(y.value, x, x.value, y));
}

static inline abut_dual abut_over(abut_dual x, abut_dual y) {
    const double ratio = x.value / y.value;
    return abut_chain(ratio, 1 / y.value, abut_mix(1, x, -ratio, y));
}

abut_principal abut_principal_strains(const double *strain);

/* Adds the tensor that has these values along the axes. `shear` is 2 for a strain, else 1. */
void abut_add_principal(const abut_principal *strain, const double values[3], double shear,
                        double *tensor);

/* The derivative by the whole strain of a stress that has the same axes. */
void abut_principal_tangent(const abut_principal *strain, const abut_dual stress[3],
                            double (*tangent)[ABUT_STRAINS]);

#endif
