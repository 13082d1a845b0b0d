/* Private: an archive is a tree of named values. One function describes each kind of object to it,
 * and that description serves for saving, for loading and for fingerprints: a field is passed by
 * address, and is written to only when loading. */
#ifndef ABUT_IO_ARCHIVE_ARCHIVE_H
#define ABUT_IO_ARCHIVE_ARCHIVE_H

#include "signal/signal.h"
#include "solve/result.h"

/* Raise it with any change that an earlier release could not read. */
enum { ABUT_ARCHIVE_VERSION = 2 };

typedef struct abut_archive abut_archive;
struct abut_archive {
    bool loading;
    bool must_restore; /* false for a fingerprint, which may pass over what could not be loaded */
    /* Opens a group; when loading, false if there is none. Each success needs a `leave`. */
    bool (*enter)(abut_archive *ar, const char *name, abut_error *err);
    void (*leave)(abut_archive *ar);
    /* When loading: the names in the open group, each ending with a zero, then an empty one. */
    char *(*members)(abut_archive *ar, abut_error *err);
    void (*number)(abut_archive *ar, const char *name, double *value, abut_error *err);
    /* These three are counted objects; NULL stands for one that is absent. */
    void (*text)(abut_archive *ar, const char *name, const char **value, abut_error *err);
    void (*matrix)(abut_archive *ar, const char *name, const abut_matrix **value, abut_error *err);
    void (*indices)(abut_archive *ar, const char *name, const abut_indices **value,
                    abut_error *err);
};

typedef void abut_description(abut_archive *ar, void *context, abut_error *err);

/* HDF5 files (hdf5.c). Saving is atomic. */
void abut_save(const char *path, abut_description *describe, void *context, abut_error *err);
void abut_load(const char *path, abut_description *describe, void *context, abut_error *err);

/* A 128-bit hash of all that is described, in hexadecimal (digest.c). */
void abut_digest(abut_description *describe, void *context, char digest[33], abut_error *err);
void abut_digest_bytes(const void *bytes, size_t size, char digest[33]);

/* Descriptions (describe.c, describe_model.c, describe_result.c). `slot` is the address of a
 * pointer to the object. What is loaded is checked, so that a damaged file is an error and no
 * worse. */
abut_description abut_describe_matrix, abut_describe_law, abut_describe_signal, abut_describe_model,
    abut_describe_result;

void abut_archive_integer(abut_archive *ar, const char *name, int32_t *value, abut_error *err);
void abut_archive_flag(abut_archive *ar, const char *name, bool *value, abut_error *err);
void abut_archive_name(abut_archive *ar, const char *name, char *value, size_t size,
                       abut_error *err);
/* A matrix that must be there, and of this shape; -1 allows any size. */
void abut_archive_shaped(abut_archive *ar, const char *name, const abut_matrix **value,
                         int32_t rows, int32_t cols, bool dense, abut_error *err);
/* Enters a group that must be there. */
bool abut_archive_enter(abut_archive *ar, const char *name, abut_error *err);
/* Enters a group that need not: if it is in the archive or, when saving, if it is `wanted`. */
bool abut_archive_optional(abut_archive *ar, const char *name, bool wanted, abut_error *err);
/* A flag that leaves no trace while it is false, so that adding one changes no fingerprint. */
void abut_archive_mark(abut_archive *ar, const char *name, bool *value, abut_error *err);
/* An output's unit and label, if it has either. */
void abut_archive_caption(abut_archive *ar, char unit[ABUT_UNIT_SIZE], char label[ABUT_NAME_SIZE],
                          abut_error *err);
/* A group of `*count` numbered groups. When loading, the array is made, and the count rises with
 * it. */
void abut_archive_list(abut_archive *ar, const char *name, void *array_slot, int32_t *count,
                       size_t size,
                       void (*describe)(abut_archive *ar, void *item, void *context,
                                        abut_error *err),
                       void *context, abut_error *err);

#endif
