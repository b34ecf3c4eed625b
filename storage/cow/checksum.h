/* The checksum of everything that is stored: XXH3, 64 bits, no seed.
 *
 * libxxhash is compiled in from its header, once for each vector width, because its own run-time
 * dispatch is missing from static builds of it. All widths give the same value. */
#ifndef STORAGE_COW_CHECKSUM_H
#define STORAGE_COW_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

uint64_t mb_checksum_portable(const void *data, size_t size);
#ifdef __x86_64__
uint64_t mb_checksum_avx2(const void *data, size_t size);
uint64_t mb_checksum_avx512(const void *data, size_t size);
#endif

/* It chooses by branching, because right after a system call a call through a pointer is
 * mispredicted, and that can cost as much as hashing the page. */
static inline uint64_t mb_checksum(const void *data, size_t size)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f")) {
        return mb_checksum_avx512(data, size);
    }
    if (__builtin_cpu_supports("avx2")) {
        return mb_checksum_avx2(data, size);
    }
#endif
    return mb_checksum_portable(data, size);
}

#endif
