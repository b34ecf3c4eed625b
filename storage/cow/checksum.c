/* The checksum, compiled for any processor. */
#include "storage/cow/checksum.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t mb_checksum_portable(const void *data, size_t size)
{
    return XXH3_64bits(data, size);
}
