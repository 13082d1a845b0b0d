#include "io/archive/seal.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <xxhash.h>

#define MARK "\nabut xxh3 "
enum { MARK_SIZE = sizeof MARK - 1, SEAL_SIZE = MARK_SIZE + 16 + 1, BLOCK = 1 << 15 };

static void fail_for_errno(abut_error *err) { abut_fail(err, ABUT_IO, "%s", strerror(errno)); }

/* The seal that fits the first `size` bytes. */
static void make_seal(FILE *file, int64_t size, char seal[SEAL_SIZE + 1], abut_error *err) {
    XXH3_state_t *state = XXH3_createState();
    if (!state) {
        abut_out_of_memory(err, "a checksum");
        return;
    }
    XXH3_64bits_reset(state);
    rewind(file);
    char block[BLOCK];
    for (int64_t left = size; left > 0; left -= BLOCK)
        XXH3_64bits_update(state, block,
                           fread(block, 1, left < BLOCK ? (size_t)left : BLOCK, file));
    if (ferror(file)) fail_for_errno(err);
    snprintf(seal, SEAL_SIZE + 1, MARK "%016llx\n", (unsigned long long)XXH3_64bits_digest(state));
    XXH3_freeState(state);
}

static FILE *open_regular(const char *path, const char *mode, int64_t *size, abut_error *err) {
    struct stat status = {0};
    if (stat(path, &status) != 0) fail_for_errno(err);
    if (!abut_require(S_ISREG(status.st_mode), err, "not a regular file")) return NULL;
    *size = status.st_size;
    FILE *file = fopen(path, mode);
    if (!file) fail_for_errno(err);
    return file;
}

void abut_seal_file(const char *path, abut_error *err) {
    int64_t size = 0;
    char seal[SEAL_SIZE + 1] = "";
    FILE *file = open_regular(path, "r+b", &size, err);
    if (!file) return;
    make_seal(file, size, seal, err);
    if (fseeko(file, 0, SEEK_END) != 0 || fputs(seal, file) < 0) fail_for_errno(err);
    if (fclose(file) != 0) fail_for_errno(err);
}

int64_t abut_check_seal(const char *path, abut_error *err) {
    int64_t size = 0;
    char found[SEAL_SIZE + 1] = "", fitting[SEAL_SIZE + 1] = "";
    FILE *file = open_regular(path, "rb", &size, err);
    if (!file) return 0;
    if (fseeko(file, -SEAL_SIZE, SEEK_END) == 0 && fread(found, SEAL_SIZE, 1, file) == 1 &&
        strncmp(found, MARK, MARK_SIZE) == 0) {
        make_seal(file, size - SEAL_SIZE, fitting, err);
        (void)abut_require(strcmp(found, fitting) == 0, err,
                           "the file is damaged: its checksum does not match");
    }
    fclose(file);
    return size;
}
