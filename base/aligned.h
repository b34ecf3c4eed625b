/* calloc for structs that must start on a cache line. */
#ifndef BASE_ALIGNED_H
#define BASE_ALIGNED_H

#include "base/compiler.h"

#include <stdlib.h>
#include <string.h>

/* Zeroed memory to be released with free, or NULL. */
static inline void *mb_allocate_lines(size_t size)
{
    void *memory = NULL;
    return posix_memalign(&memory, MB_CACHE_LINE, size) == 0 ? memset(memory, 0, size) : NULL;
}

#endif
