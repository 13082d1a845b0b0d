/* Sets of type 58b, whose values are binary. The line of the type is
 *     58b  byte order (2 for big-endian)  kind of real (2 for IEEE)  lines of text  bytes
 * and the text is that of type 58. They are spelt out as such sets, for uff.c to read. */
#include "io/motion/formats.h"
#include "io/text/bytes.h"

#include <stdlib.h>
#include <string.h>

enum { ORDER, KIND_OF_REAL, LINES, BYTES, FIELDS };
enum { BIG_ENDIAN_ORDER = 2, IEEE = 2, TEXT_LINES = 11, SIZE_LINE = 6 };

static const char *after_line(const char *at, const char *end) {
    const char *feed = memchr(at, '\n', (size_t)(end - at));
    return feed ? feed + 1 : end;
}

static bool announces_binary(const char *line, int32_t fields[FIELDS]) {
    const char *at = abut_after(line, "58b");
    for (int32_t i = 0; at && i < FIELDS; i++)
        if (!abut_parse_count(&at, &fields[i])) return false;
    return at;
}

/* From the first line of its text; returns the end of its values. */
static const char *spell_set(const abut_file *file, const char *at, const int32_t fields[FIELDS],
                             FILE *out, abut_error *err) {
    const char *start = at, *end = file->bytes + file->size;
    int32_t number_type = 0;
    for (int32_t i = 0; i < TEXT_LINES; i++, at = after_line(at, end))
        if (i == SIZE_LINE) abut_parse_integer(&(const char *){at}, &number_type);
    if (!abut_require(fields[KIND_OF_REAL] == IEEE && fields[LINES] == TEXT_LINES, err,
                      "%s: the binary set at byte %td is not of 11 lines and IEEE numbers: export "
                      "it as ASCII",
                      file->path, start - file->bytes) ||
        !abut_require(fields[BYTES] <= end - at, err, "%s: the binary set at byte %td is cut short",
                      file->path, start - file->bytes))
        return end;
    fputs("58\n", out);
    fwrite(start, 1, (size_t)(at - start), out);
    const int32_t size = number_type == 4 || number_type == 6 ? 8 : 4;
    const bool big_endian = fields[ORDER] == BIG_ENDIAN_ORDER;
    for (int64_t k = 0; k + size <= fields[BYTES]; k += size)
        fprintf(out, " %.17g", abut_real_of_bits(abut_unpack(at + k, size, big_endian), size));
    fputc('\n', out);
    return at + fields[BYTES];
}

abut_text *abut_decode_record(const abut_file *file, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const char *at = file->bytes, *end = at + file->size;
    if (!abut_after(at + strspn(at, "\r\n"), "-1") || !strcasestr(at, " 58b "))
        return abut_decode_text(file, err);
    abut_file spelt = {file->path};
    FILE *out = open_memstream(&spelt.bytes, &spelt.size);
    while (out && at < end) {
        const char *next = after_line(at, end);
        int32_t fields[FIELDS];
        if (announces_binary(at, fields))
            next = spell_set(file, next, fields, out, err);
        else
            fwrite(at, 1, (size_t)(next - at), out);
        at = next;
    }
    if (!out || fclose(out) != 0) abut_out_of_memory(err, "reading a universal file");
    abut_text *text = abut_decode_text(&spelt, err);
    free(spelt.bytes);
    return text;
}
