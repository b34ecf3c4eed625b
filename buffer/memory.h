/* The bytes of a pool's pages, in one block, and what memory checkers are told about them. */
#ifndef BUFFER_MEMORY_H
#define BUFFER_MEMORY_H

#include "base/compiler.h"

#include <minibase/base.h>

typedef struct mb_memory {
    uint8_t *bytes;
    size_t stride; /* from one page to the next, before rounding down to a cache line */
    uint32_t page_size;
    bool guarded; /* Valgrind or AddressSanitizer is running, and all pages start out closed */
} mb_memory;

mb_status mb_memory_init(mb_memory *memory, uint32_t frames, uint32_t page_size);

/* Also safe on a zeroed struct, and after a failed init. */
void mb_memory_release(mb_memory *memory);

static inline uint8_t *mb_memory_page(const mb_memory *memory, mb_frame_id frame)
{
    return memory->bytes + ((frame * memory->stride) & ~(size_t)(MB_CACHE_LINE - 1));
}

/* Only if `guarded`: the checker reports any touch of a page that is not open. */
void mb_memory_set_open(const mb_memory *memory, mb_frame_id frame, bool open);

#endif
