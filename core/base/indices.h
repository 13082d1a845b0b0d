#ifndef ABUT_BASE_INDICES_H
#define ABUT_BASE_INDICES_H

#include "base/memory.h"

/* A list of indices, which start at 0 throughout the kernel. Messages count from 1. */
typedef struct {
    int32_t count;
    int32_t at[];
} abut_indices;

/* `count` zeros. */
abut_indices *abut_indices_new(int32_t count, abut_error *err);

/* first, first + 1, ...: `count` of them. */
abut_indices *abut_indices_range(int32_t first, int32_t count, abut_error *err);

/* Those i below n for which marks[i] equals `wanted`. */
abut_indices *abut_indices_where(int32_t n, const bool *marks, bool wanted, abut_error *err);

/* One list after another; either may be NULL. */
abut_indices *abut_indices_join(const abut_indices *a, const abut_indices *b, abut_error *err);

/* Whether each lies in [0, n); if not, fails and calls the culprit `what`. */
bool abut_indices_check(const abut_indices *list, int32_t n, const char *what, abut_error *err);

#endif
