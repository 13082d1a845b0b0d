/* The .dof file that CalculiX's SOLVER=MATRIXSTORAGE writes beside its .sti and .mas: the label of
 * each row, as "node.component". */
#include "io/matrix/formats.h"

static bool parse_label(const char *at, abut_dof_label *label) {
    if (!abut_parse_integer(&at, &label->node) || at[0] != '.' || at[1] < '1' || at[1] > '6')
        return false;
    label->component = at[1] - '0';
    return label->node > 0 && !*abut_skip_blanks(at + 2);
}

/* A column of other numbers may start alike, so a file with any other line is taken for a damaged
 * list only if it starts with the three components of one node. */
static bool read_calculix_dof(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    int32_t line = abut_next_written(text, 0), count = 0;
    abut_dof_label first;
    if (line == text->count || !parse_label(text->lines[line], &first)) return false;
    ABUT_LOCAL abut_dof_label *labels = abut_array(text->count, sizeof *labels, err);
    if (!labels) return true;
    for (; line < text->count && parse_label(text->lines[line], &labels[count]); count++)
        line = abut_next_written(text, line + 1);
    if (line < text->count) {
        if (count < 3 || labels[2].node != first.node || labels[2].component != 3) return false;
        abut_fail_at(err, text, line, "expected a node and its component, as in 12.3, not '%.60s'",
                     text->lines[line]);
    }
    out->format = "CalculiX DOFs";
    out->labels = abut_retain(labels);
    out->label_count = count;
    return true;
}

static const abut_matrix_format format = {.rank = 85, .read_text = read_calculix_dof};
ABUT_REGISTER(abut_matrix_formats, format);
