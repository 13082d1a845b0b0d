#include "io/text/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_on(const char *path, abut_error *err) {
    return abut_fail(err, ABUT_IO, "%s: %s", path, strerror(errno));
}

/* A pipe has no size, so the buffer grows until the input ends. */
static void read_all(FILE *in, abut_file *file, abut_error *err) {
    const size_t most_from_a_pipe = (size_t)1 << 30;
    struct stat status = {0};
    fstat(fileno(in), &status);
    char *bytes = NULL;
    for (size_t room = (size_t)status.st_size + 4096; abut_ok(err); room *= 2) {
        bytes = abut_grow(bytes, (int64_t)room + 1, 1, err);
        if (abut_ok(err)) file->size += fread(bytes + file->size, 1, room - file->size, in);
        if (file->size < room) break;
        (void)abut_require(room < most_from_a_pipe, err, "%s: the input does not end within 1 GB",
                           file->path);
    }
    if (ferror(in)) fail_on(file->path, err);
    file->bytes = abut_adopt(file, bytes, err);
}

abut_file *abut_read_file(const char *path, abut_error *err) {
    ABUT_LOCAL abut_file *file = abut_new(sizeof *file, NULL, err);
    char *name = abut_array_in(file, (int64_t)strlen(path) + 1, 1, err);
    if (!name) return NULL;
    file->path = memcpy(name, path, strlen(path) + 1);
    FILE *in = fopen(path, "rb");
    if (!in) {
        fail_on(path, err);
        return NULL;
    }
    read_all(in, file, err);
    fclose(in);
    return abut_deliver(file, err);
}

static void make_folders(char *path) {
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

void abut_replace_file(const char *path,
                       void (*write)(const char *temporary, void *context, abut_error *err),
                       void *context, abut_error *err) {
    char temporary[PATH_MAX];
    struct stat status;
    const int length = snprintf(temporary, sizeof temporary, "%s.%d.part", path, (int)getpid());
    if (!abut_require(*path && length < PATH_MAX, err, "'%.200s' cannot be a file's name", path) ||
        !abut_require(stat(path, &status) != 0 || S_ISREG(status.st_mode), err,
                      "%s: not a regular file", path))
        return;
    make_folders(temporary);
    const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        fail_on(path, err);
        return;
    }
    write(temporary, context, err);
    abut_explain(err, "%s", path);
    if (abut_ok(err) && (fsync(descriptor) != 0 || rename(temporary, path) != 0))
        fail_on(path, err);
    close(descriptor);
    if (!abut_ok(err)) unlink(temporary);
}

typedef struct {
    void (*write)(FILE *out, void *context);
    void *context;
} streamed;

/* A program may have chosen a locale whose numbers have a decimal comma. */
static void write_plainly(FILE *out, const streamed *job) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", NULL), own = uselocale(plain);
    job->write(out, job->context);
    uselocale(own);
    if (plain) freelocale(plain);
}

static void write_stream(const char *temporary, void *context, abut_error *err) {
    const streamed *job = context;
    FILE *out = fopen(temporary, "wb");
    if (out) write_plainly(out, job);
    const bool failed = !out || ferror(out);
    if ((out && fclose(out) != 0) || failed) abut_fail(err, ABUT_IO, "%s", strerror(errno));
}

void abut_write_file(const char *path, void (*write)(FILE *out, void *context), void *context,
                     abut_error *err) {
    abut_replace_file(path, write_stream, &(streamed){write, context}, err);
}
