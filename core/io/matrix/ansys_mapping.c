/* The .mapping file that ANSYS's HBMAT writes beside a matrix: under "Matrix Eqn  Node  DOF", the
 * label of each row. */
#include "base/numbers.h"
#include "io/matrix/formats.h"

static bool parse_row(const char *at, int32_t expected, abut_dof_label *label) {
    static const char *const names[] = {"UX", "UY", "UZ", "ROTX", "ROTY", "ROTZ"};
    int32_t equation;
    if (!abut_parse_integer(&at, &equation) || !abut_parse_integer(&at, &label->node)) return false;
    for (label->component = 1; label->component <= ABUT_COUNT(names); label->component++)
        if (abut_after(at, names[label->component - 1])) return equation == expected;
    return false;
}

static bool read_ansys_mapping(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    int32_t line = abut_next_written(text, 0);
    if (line == text->count || !abut_after(text->lines[line], "Matrix Eqn")) return false;
    out->format = "ANSYS mapping";
    out->labels = abut_array(text->count, sizeof(abut_dof_label), err);
    while (abut_ok(err) && (line = abut_next_written(text, line + 1)) < text->count) {
        abut_dof_label *label = &out->labels[out->label_count++];
        if (!parse_row(text->lines[line], out->label_count, label))
            abut_fail_at(err, text, line,
                         "expected equation %d, a node and one of UX to ROTZ, not '%.60s'",
                         out->label_count, text->lines[line]);
    }
    return true;
}

static const abut_matrix_format format = {.rank = 80, .read_text = read_ansys_mapping};
ABUT_REGISTER(abut_matrix_formats, format);
