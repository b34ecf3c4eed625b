/* The bytes of a pool's pages, in one block, and what memory checkers are told about them. */
#ifndef BUFFER_MEMORY_H
#define BUFFER_MEMORY_H

#include "base/compiler.h"

#include <minibase/base.h>

typedef struct mb_memory {
    uint8_t *bytes;
    size_t stride; /* from one page to the next, before rounding down to a cache line */
    uint32_t page_size;

    /* NULL unless Valgrind or AddressSanitizer is running. Then, for each frame, the mb_memory_use
     * bits that apply to it. The checker reports any touch of a frame that has none. */
    uint8_t *uses;
} mb_memory;

typedef enum mb_memory_use { MB_USED_BY_PIN = 1, MB_USED_BY_DEVICE = 2 } mb_memory_use;

mb_status mb_memory_init(mb_memory *memory, uint32_t frames, uint32_t page_size);

/* Also safe on a zeroed struct, and after a failed init. */
void mb_memory_release(mb_memory *memory);

static inline uint8_t *mb_memory_page(const mb_memory *memory, mb_frame_id frame)
{
    return memory->bytes + ((frame * memory->stride) & ~(size_t)(MB_CACHE_LINE - 1));
}

/* Only if there is a checker. */
void mb_memory_set_use(const mb_memory *memory, mb_frame_id frame, mb_memory_use use, bool on);

/* The frame's bytes, for the device to read or write until mb_memory_take_back. */
static inline uint8_t *mb_memory_lend(const mb_memory *memory, mb_frame_id frame)
{
    if (MB_UNLIKELY(memory->uses != NULL)) {
        mb_memory_set_use(memory, frame, MB_USED_BY_DEVICE, true);
    }
    return mb_memory_page(memory, frame);
}

static inline void mb_memory_take_back(const mb_memory *memory, mb_frame_id frame)
{
    if (MB_UNLIKELY(memory->uses != NULL)) {
        mb_memory_set_use(memory, frame, MB_USED_BY_DEVICE, false);
    }
}

#endif
