#include "base/memory.h"

#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct child {
    const void *object;
    struct child *next;
} child;

typedef struct {
    alignas(max_align_t) atomic_long references;
    size_t bytes;
    void (*destroy)(void *);
    child *children;
} header;

static header *header_of(const void *object) { return (header *)object - 1; }

/* Linux grants more than it has, and kills the process that then uses it. */
static bool machine_can_hold(double bytes) {
    return bytes < 1e8 || bytes < (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}

/* Faulting a large array in by small pages can cost more than filling it. This is only advice. */
static void ask_for_huge_pages(char *start, size_t bytes) {
    enum { HUGE_PAGE = 2 << 20 };
    const size_t lead = HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
    if (bytes >= lead + HUGE_PAGE)
        madvise(start + lead, (bytes - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

static void *allocate(int64_t count, size_t size, bool zeroed, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const double wanted = (double)count * (double)size;
    const size_t bytes = (size_t)count * size;
    const bool small = wanted < 1000; /* glibc's calloc passes over its cache of such blocks */
    header *head = NULL;
    if (count >= 0 && machine_can_hold(wanted))
        head = zeroed && !small ? calloc(1, sizeof *head + bytes) : malloc(sizeof *head + bytes);
    if (!head) {
        abut_fail(err, ABUT_NO_MEMORY, "not enough memory for %.3g GB", wanted / 1e9);
        return NULL;
    }
    if (zeroed && small) memset(head + 1, 0, bytes);
    ask_for_huge_pages((char *)head, bytes);
    *head = (header){.references = 1, .bytes = bytes};
    return head + 1;
}

void *abut_new(size_t size, void (*destroy)(void *), abut_error *err) {
    void *object = allocate(1, size, true, err);
    if (object) header_of(object)->destroy = destroy;
    return object;
}

void *abut_array(int64_t count, size_t size, abut_error *err) {
    return allocate(count, size, true, err);
}

void *abut_raw_array(int64_t count, size_t size, abut_error *err) {
    return allocate(count, size, false, err);
}

void *abut_grow(void *array, int64_t count, size_t size, abut_error *err) {
    const size_t held = array ? header_of(array)->bytes : 0;
    const int64_t room = (int64_t)(held / size);
    if (count <= room) return array;
    void *larger = abut_array(count > 2 * room ? count : 2 * room, size, err);
    if (!larger) return array;
    if (array) memcpy(larger, array, held);
    abut_release(array);
    return larger;
}

void *abut_retain(const void *object) {
    if (object) header_of(object)->references++;
    return (void *)object;
}

void abut_release(const void *object) {
    if (!object) return;
    header *head = header_of(object);
    if (--head->references > 0) return;
    if (head->destroy) head->destroy((void *)object);
    for (child *next, *link = head->children; link; link = next) {
        next = link->next;
        abut_release(link->object);
        free(link);
    }
    free(head);
}

void *abut_adopt(void *parent, const void *object, abut_error *err) {
    if (!object) return NULL;
    child *link = abut_ok(err) ? malloc(sizeof *link) : NULL;
    if (!link) {
        abut_release(object);
        abut_fail(err, ABUT_NO_MEMORY, "not enough memory");
        return NULL;
    }
    *link = (child){object, header_of(parent)->children};
    header_of(parent)->children = link;
    return (void *)object;
}

void *abut_array_in(void *parent, int64_t count, size_t size, abut_error *err) {
    // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): the analyser cannot follow the count to zero
    return abut_adopt(parent, abut_array(count, size, err), err);
}

void abut_replace(void *slot, const void *object) {
    const void *old;
    memcpy(&old, slot, sizeof old);
    memcpy(slot, &object, sizeof object);
    abut_release(old);
}

void abut_release_slot(void *slot) { abut_replace(slot, NULL); }

size_t abut_bytes(const void *object) {
    if (!object) return 0;
    size_t bytes = header_of(object)->bytes;
    for (const child *link = header_of(object)->children; link; link = link->next)
        bytes += abut_bytes(link->object);
    return bytes;
}

bool abut_out_of_memory(abut_error *err, const char *doing) {
    return abut_fail(err, ABUT_NO_MEMORY, "not enough memory for %s", doing);
}
