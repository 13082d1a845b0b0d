#include "io/text/foreign.h"
#include "base/numbers.h"

#define BY_OBSPY                                                                                   \
    "read it with ObsPy, convert its counts to accelerations, write them with "                    \
    "numpy.savetxt(name, trace.data), and give `unit` and `dt`"

static bool is_zip(const abut_file *file) { return strncmp(file->bytes, "PK\3\4", 4) == 0; }
static bool is_gzip(const abut_file *file) { return strncmp(file->bytes, "\x1F\x8B", 2) == 0; }

/* The heading's version, 6 or 7 in either byte order, and the -12345 of some field that is unset.
 */
static bool is_sac(const abut_file *file) {
    enum { HEADING = 632, VERSION_AT = 304, NAMES_AT = 440 };
    if (file->size < HEADING || !memmem(file->bytes + NAMES_AT, HEADING - NAMES_AT, "-12345", 6))
        return false;
    const char *v = file->bytes + VERSION_AT;
    return !v[1] && !v[2] && (!v[0] || !v[3]) && (v[0] + v[3] == 6 || v[0] + v[3] == 7);
}

/* Version 2 starts with a sequence number and a letter of quality; version 3 with its name. */
static bool is_seed(const abut_file *file) {
    const char *b = file->bytes;
    if (strncmp(b, "MS\3", 3) == 0) return true;
    return strspn(b, "0123456789 ") == 6 && b[6] && strchr("DRQMV", b[6]) &&
           (b[7] == ' ' || !b[7]) && strlen(b) < file->size;
}

/* After 14 lines of reals come the integers, of which the seventh is the version. */
static bool is_sac_text(const abut_text *text) {
    enum { HEADING = 30, VERSION_LINE = 15, NAMES_LINE = 22 };
    if (text->count < HEADING) return false;
    const char *at = text->lines[VERSION_LINE];
    int32_t milliseconds, version;
    bool unset = false;
    for (int32_t i = NAMES_LINE; i < HEADING; i++)
        unset = unset || strstr(text->lines[i], "-12345  -12345");
    return unset && abut_parse_integer(&at, &milliseconds) && abut_parse_integer(&at, &version) &&
           (version == 6 || version == 7);
}

/* Whether a line starts with one of the keywords, which all start with one of the `initials`. */
static bool has_keyword(const abut_text *text, const char *initials, const char *const *keywords) {
    for (int32_t i = 0; i < text->count; i++) {
        const char *line = text->lines[i];
        if (!*line || !strchr(initials, *line)) continue;
        for (const char *const *keyword = keywords; *keyword; keyword++)
            if (abut_after(line, *keyword)) return true;
    }
    return false;
}

static bool is_dyna(const abut_text *text) {
    static const char *const keywords[] = {"*KEYWORD", "*ELEMENT_S", "*ELEMENT_BEAM", NULL};
    return has_keyword(text, "*", keywords);
}

static bool is_cdb(const abut_text *text) {
    static const char *const keywords[] = {"/PREP7", "NBLOCK,", "EBLOCK,", NULL};
    return has_keyword(text, "/NEne", keywords);
}

void abut_refuse_foreign(const abut_file *file, const abut_text *text, abut_error *err) {
    static const struct {
        bool (*in_bytes)(const abut_file *file);
        bool (*in_lines)(const abut_text *text);
        const char *advice;
    } formats[] = {
        {is_zip, NULL, "a zip archive or a spreadsheet: unpack it, or save it as CSV"},
        {is_gzip, NULL, "compressed by gzip: unpack it"},
        {is_sac, is_sac_text, "SAC files are not read: " BY_OBSPY},
        {is_seed, NULL, "SEED and miniSEED files are not read: " BY_OBSPY},
        {NULL, is_dyna,
         "LS-DYNA keyword files are not read: export the mesh from its preprocessor as Abaqus "
         "input, or translate it with `abaqus fromdyna`"},
        {NULL, is_cdb,
         "ANSYS cdb files are not read: export the mesh as Abaqus input, translate it with "
         "`abaqus fromansys`, or have ANSYS write its matrices with HBMAT"}};
    for (int32_t i = 0; i < ABUT_COUNT(formats) && abut_ok(err); i++)
        if (text ? formats[i].in_lines && formats[i].in_lines(text)
                 : formats[i].in_bytes && formats[i].in_bytes(file))
            abut_fail(err, ABUT_INVALID, "%s: %s", file->path, formats[i].advice);
}
