#include "io/archive/archive.h"

#include <stdio.h>
#include <string.h>
#include <xxhash.h>

typedef struct {
    abut_archive base;
    XXH3_state_t *state;
} hasher;

static void absorb(abut_archive *ar, const void *bytes, size_t size) {
    XXH3_state_t *state = ((hasher *)ar)->state;
    XXH3_128bits_update(state, &size, sizeof size);
    XXH3_128bits_update(state, bytes, size);
}

static bool enter(abut_archive *ar, const char *name, abut_error *err) {
    absorb(ar, name, strlen(name));
    return abut_ok(err);
}

static void leave(abut_archive *ar) { absorb(ar, "", 0); }

static void number(abut_archive *ar, const char *name, double *value, abut_error *err) {
    if (enter(ar, name, err)) absorb(ar, value, sizeof *value);
}

static void text(abut_archive *ar, const char *name, const char **value, abut_error *err) {
    if (*value && enter(ar, name, err)) absorb(ar, *value, strlen(*value));
}

static void matrix(abut_archive *ar, const char *name, const abut_matrix **value, abut_error *err) {
    const abut_matrix *A = *value;
    if (!A || !enter(ar, name, err)) return;
    absorb(ar, (int32_t[]){A->rows, A->cols}, 2 * sizeof(int32_t));
    absorb(ar, A->values, (size_t)abut_stored(A) * sizeof *A->values);
    if (!abut_is_sparse(A)) return;
    absorb(ar, A->start, (size_t)A->cols * sizeof *A->start);
    absorb(ar, A->index, (size_t)abut_stored(A) * sizeof *A->index);
}

static void indices(abut_archive *ar, const char *name, const abut_indices **value,
                    abut_error *err) {
    if (*value && enter(ar, name, err))
        absorb(ar, (*value)->at, (size_t)(*value)->count * sizeof(int32_t));
}

static void spell(XXH128_hash_t hash, char digest[33]) {
    snprintf(digest, 33, "%016llx%016llx", (unsigned long long)hash.high64,
             (unsigned long long)hash.low64);
}

void abut_digest(abut_description *describe, void *context, char digest[33], abut_error *err) {
    hasher self = {{false, false, enter, leave, NULL, number, text, matrix, indices},
                   XXH3_createState()};
    if (!self.state) abut_out_of_memory(err, "a fingerprint");
    if (abut_ok(err)) {
        XXH3_128bits_reset(self.state);
        describe(&self.base, context, err);
        spell(XXH3_128bits_digest(self.state), digest);
    }
    XXH3_freeState(self.state);
}

void abut_digest_bytes(const void *bytes, size_t size, char digest[33]) {
    spell(XXH3_128bits(bytes, size), digest);
}
