#include "storage/cow/checksum.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t mb_checksum(const void *data, size_t size)
{
    return XXH3_64bits(data, size);
}

mb_checksum_function *mb_fastest_checksum(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f")) {
        return mb_checksum_avx512;
    }
    if (__builtin_cpu_supports("avx2")) {
        return mb_checksum_avx2;
    }
#endif
    return mb_checksum;
}
