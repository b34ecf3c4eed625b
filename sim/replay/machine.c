#include "sim/replay/machine.h"

#include <sched.h>
#include <unistd.h>

#if defined __GLIBC__ && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 233
#define HAS_MALLINFO2
#include <malloc.h>
#endif

uint64_t sim_machine_memory(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    const long page_size = sysconf(_SC_PAGESIZE);
    return pages > 0 && page_size > 0 ? (uint64_t)pages * (uint64_t)page_size : UINT64_MAX;
}

uint64_t sim_machine_allocated(void)
{
#ifdef HAS_MALLINFO2
    const struct mallinfo2 use = mallinfo2();
    return use.uordblks + use.hblkhd; /* from the heap, and in mappings of their own */
#else
    return 0;
#endif
}

unsigned sim_machine_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return (unsigned)CPU_COUNT(&allowed);
    }
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (unsigned)online : 1;
}
