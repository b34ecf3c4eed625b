/* The checksum of everything that is stored: XXH3, 64 bits, no seed.
 *
 * libxxhash is compiled in from its header, once for each vector width, because its own run-time
 * dispatch is missing from static builds of it. All widths give the same value. */
#ifndef STORAGE_COW_CHECKSUM_H
#define STORAGE_COW_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

typedef uint64_t mb_checksum_function(const void *data, size_t size);

/* For any processor. */
mb_checksum_function mb_checksum;

#ifdef __x86_64__
mb_checksum_function mb_checksum_avx2;
mb_checksum_function mb_checksum_avx512;
#endif

/* The quickest of these that this processor can run. */
mb_checksum_function *mb_fastest_checksum(void);

#endif
