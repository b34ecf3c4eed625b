#include "buffer/memory.h"

#include "base/error.h"
#include "base/platform.h"

#include <inttypes.h>
#include <stdlib.h>

#ifdef HAVE_VALGRIND_MEMCHECK_H
#include <valgrind/memcheck.h>
#else
#define VALGRIND_MAKE_MEM_DEFINED(address, size) ((void)(address), (void)(size), 0)
#define VALGRIND_MAKE_MEM_NOACCESS(address, size) ((void)(address), (void)(size), 0)
#endif

enum {
    /* Pages a power of two apart would all have their headers in the same few sets of the CPU's
     * caches. A skew of a quarter line, so one line after every fourth page, spreads them. */
    SKEW = MB_CACHE_LINE / 4,
    /* Under a checker the gap after each page is a red zone instead. */
    RED_ZONE = 4 * MB_CACHE_LINE,
    HUGE_PAGE = 2 << 20
};

static bool checker_is_running(void)
{
    /* Memcheck answers this request; a plain run and the other Valgrind tools give 0. */
    const uint8_t byte = 0;
    return mb_os_find_sanitizer().forbid != NULL ||
           VALGRIND_MAKE_MEM_DEFINED(&byte, sizeof byte) != 0;
}

static void set_open(const void *address, size_t size, bool open)
{
    const mb_os_sanitizer sanitizer = mb_os_find_sanitizer();
    if (sanitizer.forbid != NULL) {
        (open ? sanitizer.allow : sanitizer.forbid)(address, size);
    } else if (open) {
        (void)VALGRIND_MAKE_MEM_DEFINED(address, size);
    } else {
        (void)VALGRIND_MAKE_MEM_NOACCESS(address, size);
    }
}

mb_status mb_memory_init(mb_memory *memory, uint32_t frames, uint32_t page_size)
{
    const bool guarded = page_size > 0 && checker_is_running();
    const uint64_t lines = ((uint64_t)page_size + MB_CACHE_LINE - 1) / MB_CACHE_LINE;
    const uint64_t stride = lines == 0 ? 0 : lines * MB_CACHE_LINE + (guarded ? RED_ZONE : SKEW);
    const uint64_t size = MB_MAX(frames * stride, 1);

    *memory = (mb_memory){.stride = (size_t)stride, .page_size = page_size};
    void *bytes = NULL;
    if (size > SIZE_MAX / 2 ||
        posix_memalign(&bytes, size >= HUGE_PAGE ? HUGE_PAGE : MB_CACHE_LINE, (size_t)size) != 0) {
        return MB_FAIL(MB_ERR_NO_MEMORY,
                       "out of memory for %" PRIu32 " frames of %" PRIu32 " bytes", frames,
                       page_size);
    }
    memory->bytes = bytes;
    /* With small pages nearly every hit in a large pool would miss the TLB. */
    if (size >= HUGE_PAGE) {
        mb_os_advise_huge_pages(bytes, (size_t)(size - size % HUGE_PAGE));
    }
    if (guarded) {
        set_open(bytes, (size_t)size, false);
        memory->uses = calloc(frames, sizeof *memory->uses);
    }
    return guarded && memory->uses == NULL ? MB_FAIL_MEMORY("the frames") : MB_OK;
}

void mb_memory_release(mb_memory *memory)
{
    free(memory->bytes);
    free(memory->uses);
    *memory = (mb_memory){0};
}

void mb_memory_set_use(const mb_memory *memory, mb_frame_id frame, mb_memory_use use, bool on)
{
    const unsigned others = memory->uses[frame] & ~(unsigned)use;
    memory->uses[frame] = (uint8_t)(on ? others | use : others);
    if (others == 0) {
        set_open(mb_memory_page(memory, frame), memory->page_size, on);
    }
}
