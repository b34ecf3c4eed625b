/* Makes the checksums of a doctored file valid again, so that a test or the fuzzer reaches the
 * checks behind them. */
#ifndef TESTS_STORAGE_RESEAL_H
#define TESTS_STORAGE_RESEAL_H

#include <stddef.h>
#include <stdint.h>

/* Follows the first header as far as it leads within the file, and copies it over the second. The
 * file must hold both. */
void reseal(uint8_t *file, size_t size);

#endif
