/* Everything that the kernel allocates is a counted object, freed by abut_release. A function that
 * returns a pointer gives its caller one reference, unless its comment says "borrowed". */
#ifndef ABUT_BASE_MEMORY_H
#define ABUT_BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

/* A zeroed object. `destroy`, if any, runs just before it is freed. */
void *abut_new(size_t size, void (*destroy)(void *), abut_error *err);

/* A zeroed array. One larger than the machine's memory is refused before it is asked for. */
void *abut_array(int64_t count, size_t size, abut_error *err);

/* An array that the caller will fill; its pages are not touched until then. */
void *abut_raw_array(int64_t count, size_t size, abut_error *err);

/* Makes room for `count` items in an unshared array, which may be NULL, by doubling. Returns the
 * array, moved or, on failure, as it was. New items are zero. */
void *abut_grow(void *array, int64_t count, size_t size, abut_error *err);

/* Both accept NULL. */
void *abut_retain(const void *object);
void abut_release(const void *object);

/* Hands the caller's reference to `child` over to `parent`, and returns the child, borrowed. */
void *abut_adopt(void *parent, const void *child, abut_error *err);

/* A zeroed array that lives as long as `parent`; borrowed. */
void *abut_array_in(void *parent, int64_t count, size_t size, abut_error *err);

/* Releases what the pointer at `slot` holds, and moves the caller's reference to `object` there. */
void abut_replace(void *slot, const void *object);

/* The size of an object and of what it has adopted. */
size_t abut_bytes(const void *object);

/* Marks a local pointer that is released when it goes out of scope. */
#define ABUT_LOCAL __attribute__((cleanup(abut_release_slot), unused))
void abut_release_slot(void *slot);

/* What a constructor returns: a new reference to `object`, or NULL after an error. */
static inline void *abut_deliver(const void *object, const abut_error *err) {
    return abut_ok(err) ? abut_retain(object) : NULL;
}

/* Fails for want of memory inside a library, which `doing` names. */
bool abut_out_of_memory(abut_error *err, const char *doing);

#endif
