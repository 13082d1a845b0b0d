#include "base/numbers.h"
#include "io/archive/archive.h"

#include <stdio.h>

void abut_archive_integer(abut_archive *ar, const char *name, int32_t *value, abut_error *err) {
    double number = *value;
    ar->number(ar, name, &number, err);
    if (ar->loading && abut_require(fabs(number) < INT32_MAX && number == floor(number), err,
                                    "%s cannot be %g", name, number))
        *value = (int32_t)number;
}

void abut_archive_flag(abut_archive *ar, const char *name, bool *value, abut_error *err) {
    double number = *value;
    ar->number(ar, name, &number, err);
    if (ar->loading) *value = number != 0;
}

void abut_archive_name(abut_archive *ar, const char *name, char *value, size_t size,
                       abut_error *err) {
    const char *text = ar->loading ? NULL : value;
    ar->text(ar, name, &text, err);
    if (!ar->loading) return;
    if (abut_require(text && strlen(text) < size, err, "%s is missing or too long", name))
        memcpy(value, text, strlen(text) + 1);
    abut_release(text);
}

void abut_archive_shaped(abut_archive *ar, const char *name, const abut_matrix **value,
                         int32_t rows, int32_t cols, bool dense, abut_error *err) {
    ar->matrix(ar, name, value, err);
    const abut_matrix *A = *value;
    (void)abut_require(A && (rows < 0 || A->rows == rows) && (cols < 0 || A->cols == cols) &&
                           !(dense && abut_is_sparse(A)),
                       err, "%s is missing or has the wrong shape", name);
}

bool abut_archive_enter(abut_archive *ar, const char *name, abut_error *err) {
    return ar->enter(ar, name, err) || abut_fail(err, ABUT_INVALID, "%s is missing", name);
}

bool abut_archive_optional(abut_archive *ar, const char *name, bool wanted, abut_error *err) {
    return (ar->loading || wanted) && ar->enter(ar, name, err);
}

void abut_archive_mark(abut_archive *ar, const char *name, bool *value, abut_error *err) {
    if (!abut_archive_optional(ar, name, *value, err)) return;
    if (ar->loading) *value = true;
    ar->leave(ar);
}

void abut_archive_caption(abut_archive *ar, char unit[ABUT_UNIT_SIZE], char label[ABUT_NAME_SIZE],
                          abut_error *err) {
    if (!abut_archive_optional(ar, "caption", *unit || *label, err)) return;
    abut_archive_name(ar, "unit", unit, ABUT_UNIT_SIZE, err);
    abut_archive_name(ar, "label", label, ABUT_NAME_SIZE, err);
    ar->leave(ar);
}

void abut_archive_list(abut_archive *ar, const char *name, void *array_slot, int32_t *count,
                       size_t size,
                       void (*describe)(abut_archive *ar, void *item, void *context,
                                        abut_error *err),
                       void *context, abut_error *err) {
    if (!abut_archive_enter(ar, name, err)) return;
    char *items, label[16];
    memcpy(&items, array_slot, sizeof items);
    for (int32_t i = 0; ar->loading || i < *count; i++) {
        snprintf(label, sizeof label, "%d", i + 1);
        if (!ar->enter(ar, label, err)) break;
        if (ar->loading) items = abut_grow(items, i + 1, size, err);
        if (ar->loading && abut_ok(err)) *count = i + 1;
        if (abut_ok(err)) describe(ar, items + (size_t)i * size, context, err);
        ar->leave(ar);
    }
    if (ar->loading) memcpy(array_slot, &items, sizeof items);
    ar->leave(ar);
}

void abut_describe_matrix(abut_archive *ar, void *slot, abut_error *err) {
    abut_archive_shaped(ar, "matrix", slot, -1, -1, false, err);
}

/* A parameter that a later release adds must be optional, so that earlier files still load. */
static abut_matrix *with_fallbacks(const abut_law_kind *kind, const abut_matrix *given,
                                   abut_error *err) {
    ABUT_LOCAL abut_matrix *padded =
        abut_resize(given, abut_more(given->rows, abut_parameter_count(kind)), given->cols, err);
    for (int32_t i = given->rows; padded && i < padded->rows; i++)
        for (int32_t j = 0; j < padded->cols; j++)
            abut_column(padded, j)[i] =
                kind->parameters[i].optional ? kind->parameters[i].fallback : NAN;
    return abut_deliver(padded, err);
}

void abut_describe_law(abut_archive *ar, void *slot, abut_error *err) {
    const abut_law **law = slot;
    char name[ABUT_NAME_SIZE] = "";
    ABUT_LOCAL const abut_matrix *given = ar->loading ? NULL : abut_retain((*law)->given);
    if (!ar->loading) abut_set_name(name, (*law)->kind->name, err);
    abut_archive_name(ar, "law", name, sizeof name, err);
    abut_archive_shaped(ar, "parameters", &given, -1, -1, true, err);
    const abut_law_kind *kind = abut_law_kind_named(name);
    if (!abut_require(kind || !ar->must_restore, err,
                      "law '%s' is not built in, so it cannot be %s", name,
                      ar->loading ? "loaded" : "saved") ||
        !ar->loading || !kind ||
        !abut_require(given->rows > 0, err, "law '%s' has no parameters", name))
        return;
    ABUT_LOCAL abut_matrix *complete = with_fallbacks(kind, given, err);
    *law = abut_law_new(kind, complete, err);
}

void abut_describe_signal(abut_archive *ar, void *slot, abut_error *err) {
    const abut_signal **signal = slot;
    abut_signal s = ar->loading ? (abut_signal){0} : **signal;
    int32_t kind = (int32_t)s.kind;
    abut_archive_integer(ar, "kind", &kind, err);
    ar->matrix(ar, "times", &s.times, err);
    ar->matrix(ar, "values", &s.values, err);
    static const char *const names[] = {"dt", "amplitude", "period", "phase", "start", "duration"};
    double *const numbers[] = {&s.dt, &s.amplitude, &s.period, &s.phase, &s.start, &s.duration};
    for (int32_t i = 0; i < ABUT_COUNT(names); i++) ar->number(ar, names[i], numbers[i], err);
    if (!ar->loading) return;
    s.kind = (abut_signal_kind)kind;
    *signal = abut_signal_new(s, err);
    abut_release(s.times);
    abut_release(s.values);
}
