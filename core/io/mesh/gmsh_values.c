#include "io/mesh/gmsh_values.h"

#include "base/numbers.h"

#include <stdlib.h>

static bool take_line(abut_gmsh_values *in) {
    if (!in->file) {
        if (in->place.line + 1 >= in->place.text->count) return false;
        in->at = in->place.text->lines[++in->place.line];
        return true;
    }
    const size_t left = in->file->size - in->used;
    if (left == 0) return false;
    const char *start = in->file->bytes + in->used, *end = memchr(start, '\n', left);
    const size_t length = end ? (size_t)(end - start) : left,
                 kept = length < sizeof in->line ? length : sizeof in->line - 1;
    in->at = memcpy(in->line, start, kept);
    in->line[kept] = '\0';
    in->line[strcspn(in->line, "\r")] = '\0';
    in->used += length + (end != NULL);
    in->place.line++;
    return true;
}

bool abut_gmsh_skip_to_text(abut_gmsh_values *in) {
    while (take_line(in))
        if (*(in->at = abut_skip_blanks(in->at))) return true;
    return false;
}

bool abut_gmsh_next_line(abut_gmsh_values *in) {
    if (abut_ok(in->err) && !in->raw && !abut_gmsh_skip_to_text(in))
        ABUT_FAIL_AT(in->place, in->err, "the file ends inside a section");
    return abut_ok(in->err);
}

static void take_raw(abut_gmsh_values *in, void *value, size_t size) {
    if (in->file->size - in->used < size)
        ABUT_FAIL_AT(in->place, in->err, "the file ends inside a section");
    if (!abut_ok(in->err)) return;
    for (size_t k = 0; k < size; k++)
        ((char *)value)[in->swapped ? size - 1 - k : k] = in->file->bytes[in->used++];
}

void abut_gmsh_start_binary(abut_gmsh_values *in, int32_t size_width) {
    uint32_t one = 0;
    take_raw(in, &one, sizeof one);
    in->swapped = one != 1;
    in->size_width = size_width;
    if ((one != 1 && one != 1U << 24) || (size_width != 4 && size_width != 8))
        ABUT_FAIL_AT(in->place, in->err, "this says that the file is binary, but its data are not");
}

double abut_gmsh_real(abut_gmsh_values *in) {
    double value = 0;
    if (in->raw) {
        take_raw(in, &value, sizeof value);
        return value;
    }
    const char *start = abut_skip_blanks(in->at);
    if (!abut_parse_number(&in->at, '.', &value) || (*in->at && in->at == abut_skip_blanks(in->at)))
        ABUT_FAIL_AT(in->place, in->err, "expected a number, not '%.20s'", start);
    return value;
}

static int32_t as_whole(const abut_gmsh_values *in, double value) {
    if (fabs(value) < INT32_MAX && value == floor(value)) return (int32_t)value;
    ABUT_FAIL_AT(in->place, in->err, "expected a whole number below 2^31, not %g", value);
    return 0;
}

int32_t abut_gmsh_integer(abut_gmsh_values *in) {
    if (!in->raw) return as_whole(in, abut_gmsh_real(in));
    int32_t value = 0;
    take_raw(in, &value, sizeof value);
    return as_whole(in, value);
}

int32_t abut_gmsh_size(abut_gmsh_values *in) {
    uint64_t value = 0;
    if (!in->raw || in->size_width != sizeof value) return abs(abut_gmsh_integer(in));
    take_raw(in, &value, sizeof value);
    return as_whole(in, (double)value);
}
