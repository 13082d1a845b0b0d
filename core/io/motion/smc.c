/* The SMC format of the US Geological Survey: 11 lines of text, 48 integers, 50 reals, comments
 * that start with a bar, then values in fields of ten. The format fixes the unit as cm/s^2. */
#include "base/numbers.h"
#include "io/motion/formats.h"

enum { TEXT_LINES = 11, INTEGERS = 48, REALS = 50, COUNT_AT = 16, RATE_AT = 1 };

/* The digit that starts the file, or -1 if the words after it are not those that it stands for. */
static int32_t kind_of(const char *line) {
    static const char *const kinds[] = {"unknown",
                                        "uncorrected accelerogram",
                                        "corrected accelerogram",
                                        "velocity",
                                        "displacement",
                                        "response spectra",
                                        "fourier"};
    int32_t kind;
    const bool known = abut_parse_integer(&line, &kind) && kind >= 0 && kind < ABUT_COUNT(kinds);
    return known && abut_after(line, kinds[kind]) ? kind : -1;
}

static bool read_smc(const abut_text *text, abut_motion_options options, abut_record *record,
                     abut_error *err) {
    (void)options;
    const int32_t first = abut_next_written(text, 0);
    const int32_t kind = first < text->count ? kind_of(text->lines[first]) : -1;
    if (kind < 0) return false;
    if (kind != 1 && kind != 2)
        abut_fail_at(err, text, first, "these are not accelerations: '%.40s'", text->lines[first]);
    record->format = "USGS SMC";
    record->unit = abut_stated_at(0.01, -1);
    abut_fields fields = abut_fields_at(text, first + TEXT_LINES, 10);
    ABUT_LOCAL abut_matrix *integers = abut_fields_vector(&fields, INTEGERS, "integers", err);
    const int32_t rate_line = fields.line + 1;
    fields.width = 15;
    ABUT_LOCAL abut_matrix *reals = abut_fields_vector(&fields, REALS, "reals", err);
    if (!reals) return true;
    const double rate = reals->values[RATE_AT], undefined = 1e38;
    if (rate <= 0 || rate > undefined)
        abut_fail_at(err, text, rate_line,
                     "no sampling rate: the steps are uneven, so use the corrected record");
    record->dt = abut_stated_at(1 / rate, rate_line);
    for (int32_t i = first; i < first + TEXT_LINES; i++) {
        const char *component = strcasestr(text->lines[i], "component=");
        if (component) abut_name_direction(record, strchr(component, '=') + 1);
    }
    int32_t line = abut_next_written(text, fields.line + 1);
    while (line < text->count && abut_after(text->lines[line], "|"))
        line = abut_next_written(text, line + 1);
    abut_read_samples(abut_fields_at(text, line, 10), integers->values[COUNT_AT], record, err);
    return true;
}

static const abut_motion_format format = {.rank = 30, .read = read_smc};
ABUT_REGISTER(abut_motion_formats, format);
