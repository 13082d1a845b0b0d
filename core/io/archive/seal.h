/* Private: a checksum on a line after the end of a file. HDF5 keeps none of its own in the form
 * that every program reads, and can crash on damage; it passes over the line, and drops it if it
 * edits the file. */
#ifndef ABUT_IO_ARCHIVE_SEAL_H
#define ABUT_IO_ARCHIVE_SEAL_H

#include "base/memory.h"

void abut_seal_file(const char *path, abut_error *err);

/* Fails if the file has a seal that no longer fits. Returns its size in bytes. */
int64_t abut_check_seal(const char *path, abut_error *err);

#endif
