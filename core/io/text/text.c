#include "io/text/text.h"
#include "io/text/foreign.h"

#include <iconv.h>
#include <stdarg.h>
#include <string.h>

bool abut_fail_at(abut_error *err, const abut_text *text, int32_t line, const char *format, ...) {
    char message[sizeof err->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    return abut_fail(err, ABUT_INVALID, "%s:%d: %s", text->path, line + 1, message);
}

/* Without a mark, UTF-16 shows by the zero half of each plain character. */
static const char *wide_encoding(const abut_file *file) {
    const unsigned char *b = (const unsigned char *)file->bytes;
    if (file->size < 4) return NULL;
    if ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1] && b[2] && !b[3])) return "UTF-16LE";
    if ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1] && !b[2] && b[3])) return "UTF-16BE";
    return NULL;
}

static size_t to_utf8(const abut_file *file, const char *encoding, char *to, abut_error *err) {
    char *in = file->bytes, *out = to;
    size_t in_left = file->size, out_left = 2 * file->size;
    iconv_t converter = iconv_open("UTF-8", encoding);
    const bool opened = (intptr_t)converter != -1;
    if (!opened || iconv(converter, &in, &in_left, &out, &out_left) == (size_t)-1)
        abut_fail(err, ABUT_INVALID, "%s: not valid %s text, at byte %zu", file->path, encoding,
                  file->size - in_left);
    if (opened) iconv_close(converter);
    return (size_t)(out - to);
}

/* Copies the character at `from`, or what stands for it, and returns how many bytes it had. */
static size_t simplify(const char *from, char **to) {
    static const struct {
        const char *fancy, *plain;
    } swaps[] = {
        {"\xEF\xBB\xBF", ""}, {"\xE2\x88\x92", "-"}, {"\xC2\xA0", " "}, {"\xE2\x80\xAF", " "},
        {"\xC2\xB2", "2"},    {"\x1A", ""},          {"\f", " "}};
    for (size_t i = 0; i < sizeof swaps / sizeof *swaps; i++) {
        const size_t length = strlen(swaps[i].fancy);
        if (strncmp(from, swaps[i].fancy, length) != 0) continue;
        if (*swaps[i].plain) *(*to)++ = *swaps[i].plain;
        return length;
    }
    *(*to)++ = *from;
    return 1;
}

/* Whether eight bytes are all printable ASCII: none is under a space, or over a tilde. */
static bool are_plain(const char *bytes) {
    const uint64_t ones = 0x0101010101010101;
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return (((word - ' ' * ones) | (word + ones) | word) & 0x80 * ones) == 0;
}

/* Ends each line with a zero, in place, and counts them. Any run of CR before an LF is one ending.
 */
static int64_t split_lines(char *bytes) {
    int64_t count = 1;
    char *to = bytes;
    for (const char *from = bytes, *end = bytes + strlen(bytes); *from;) {
        if (end - from >= 8 && are_plain(from)) {
            memmove(to, from, 8);
            to += 8, from += 8;
        } else if (*from >= ' ' && *from <= '~') {
            *to++ = *from++;
        } else if (*from == '\r' || *from == '\n') {
            const size_t returns = *from == '\r' ? strspn(from, "\r") : 0;
            const bool fed = from[returns] == '\n';
            from += fed ? returns + 1 : returns;
            for (size_t ends = fed ? 1 : returns; ends > 0; ends--, count++) *to++ = '\0';
        } else {
            from += simplify(from, &to);
        }
    }
    *to = '\0';
    return count;
}

abut_text *abut_decode_text(const abut_file *file, abut_error *err) {
    abut_refuse_foreign(file, NULL, err);
    ABUT_LOCAL abut_text *text = abut_new(sizeof *text, NULL, err);
    if (!text) return NULL;
    const char *encoding = wide_encoding(file);
    const size_t name_size = strlen(file->path) + 1;
    char *name =
        abut_array_in(text, (int64_t)(name_size + (encoding ? 2 : 1) * file->size + 1), 1, err);
    if (!name) return NULL;
    text->path = memcpy(name, file->path, name_size);
    char *bytes = name + name_size;
    const size_t size = encoding ? to_utf8(file, encoding, bytes, err) : file->size;
    if (!encoding) memcpy(bytes, file->bytes, size);
    if (!abut_require(strlen(bytes) == size, err,
                      "%s: not a text file: line %lld holds a zero byte", file->path,
                      (long long)split_lines(bytes)))
        return NULL;
    const int64_t count = split_lines(bytes);
    (void)abut_require(count < INT32_MAX, err, "%s: more than 2^31 lines", file->path);
    text->lines = abut_array_in(text, count, sizeof(char *), err);
    for (; text->lines && text->count < count; bytes += strlen(bytes) + 1)
        text->lines[text->count++] = bytes;
    abut_refuse_foreign(file, text, err);
    return abut_deliver(text, err);
}

abut_text *abut_read_text(const char *path, abut_error *err) {
    ABUT_LOCAL abut_file *file = abut_read_file(path, err);
    return abut_decode_text(file, err);
}

const char *abut_after(const char *line, const char *word) {
    const char *at = abut_skip_blanks(line);
    return strncasecmp(at, word, strlen(word)) == 0 ? at + strlen(word) : NULL;
}

int32_t abut_next_written(const abut_text *text, int32_t line) {
    while (line < text->count && !*abut_skip_blanks(text->lines[line])) line++;
    return line;
}
