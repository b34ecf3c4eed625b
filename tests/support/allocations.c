#include "tests/support/allocations.h"

#include "tests/support/wrap.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static _Atomic uint64_t count;
static _Atomic uint64_t bytes;
static uint64_t first_failure = UINT64_MAX;
static uint64_t last_failure;

void allocations_fail(uint64_t nth, bool lasting)
{
    test_need_wrap();
    first_failure = count + nth;
    last_failure = lasting ? UINT64_MAX : first_failure;
}

bool allocations_restore(void)
{
    const bool failed = count >= first_failure;
    first_failure = UINT64_MAX;
    return failed;
}

uint64_t allocations_count(void)
{
    test_need_wrap();
    return count;
}

uint64_t allocations_bytes(void)
{
    test_need_wrap();
    return bytes;
}

static bool allow(size_t size)
{
    const uint64_t number = ++count;
    if (number >= first_failure && number <= last_failure) {
        errno = ENOMEM;
        return false;
    }
    bytes += size;
    return true;
}

WRAP(void *, malloc, (size_t size))
{
    return allow(size) ? real_malloc(size) : NULL;
}

WRAP(void *, calloc, (size_t items, size_t size))
{
    return allow(items * size) ? real_calloc(items, size) : NULL;
}

WRAP(void *, realloc, (void *memory, size_t size))
{
    return allow(size) ? real_realloc(memory, size) : NULL;
}

WRAP(int, posix_memalign, (void **memory, size_t alignment, size_t size))
{
    return allow(size) ? real_posix_memalign(memory, alignment, size) : ENOMEM;
}

WRAP(char *, strdup, (const char *text))
{
    return allow(strlen(text) + 1) ? real_strdup(text) : NULL;
}
