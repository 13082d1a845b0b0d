#include "base/indices.h"

abut_indices *abut_indices_new(int32_t count, abut_error *err) {
    abut_indices *list = abut_array(1 + (int64_t)count, sizeof(int32_t), err);
    if (list) list->count = count;
    return list;
}

abut_indices *abut_indices_range(int32_t first, int32_t count, abut_error *err) {
    abut_indices *list = abut_indices_new(count, err);
    for (int32_t i = 0; list && i < count; i++) list->at[i] = first + i;
    return list;
}

abut_indices *abut_indices_where(int32_t n, const bool *marks, bool wanted, abut_error *err) {
    abut_indices *list = abut_indices_new(n, err);
    if (!list) return NULL;
    list->count = 0;
    for (int32_t i = 0; i < n; i++)
        if (marks[i] == wanted) list->at[list->count++] = i;
    return list;
}

abut_indices *abut_indices_join(const abut_indices *a, const abut_indices *b, abut_error *err) {
    const int32_t head = a ? a->count : 0, tail = b ? b->count : 0;
    abut_indices *list = abut_indices_new(head + tail, err);
    if (!list) return NULL;
    for (int32_t i = 0; i < head; i++) list->at[i] = a->at[i];
    for (int32_t i = 0; i < tail; i++) list->at[head + i] = b->at[i];
    return list;
}

bool abut_indices_check(const abut_indices *list, int32_t n, const char *what, abut_error *err) {
    for (int32_t i = 0; abut_ok(err) && list && i < list->count; i++)
        if (list->at[i] < 0 || list->at[i] >= n)
            abut_fail(err, ABUT_INVALID, "%s %d is outside 1 to %d", what, list->at[i] + 1, n);
    return abut_ok(err);
}
