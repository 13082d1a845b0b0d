/* A panel's product on a processor with AVX-512. */
typedef double vector __attribute__((vector_size(64), aligned(8), may_alias));
#include "matrix/small/panel_product.h"

#ifdef __x86_64__
__attribute__((target("avx512f"))) ABUT_FUSED static void
by_eights(const abut_panel *A, const double *restrict x, double *restrict y) {
    multiply(A, x, y);
}
#endif

bool abut_wide_panel_product(const abut_panel *A, const double *restrict x, double *restrict y) {
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx512f")) return false;
    by_eights(A, x, y);
    return true;
#else
    (void)A, (void)x, (void)y;
    return false;
#endif
}
