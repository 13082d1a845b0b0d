/* Private: whole files, in and out. */
#ifndef ABUT_IO_TEXT_FILE_H
#define ABUT_IO_TEXT_FILE_H

#include "base/memory.h"

#include <stdio.h>

typedef struct {
    const char *path;
    size_t size;
    char *bytes; /* with a zero after the last */
} abut_file;

abut_file *abut_read_file(const char *path, abut_error *err);

/* Has `write` make the file under another name, which replaces `path` only once it is whole and on
 * the disk; so a failure, a full disk or a kill leaves what was there. Makes missing folders. */
void abut_replace_file(const char *path,
                       void (*write)(const char *temporary, void *context, abut_error *err),
                       void *context, abut_error *err);

/* The same, for what is written through a stream. */
void abut_write_file(const char *path, void (*write)(FILE *out, void *context), void *context,
                     abut_error *err);

#endif
