/* Counts allocations and makes them fail. A test program that uses this links liballocations.a
 * with $(WRAP_ALLOCATIONS), which routes the project's own calls of malloc and its kin here. */
#ifndef TESTS_SUPPORT_ALLOCATIONS_H
#define TESTS_SUPPORT_ALLOCATIONS_H

#include <stdbool.h>
#include <stdint.h>

/* Fails the `nth` allocation from now, counted from 1, and if `lasting` all that follow. */
void allocations_fail(uint64_t nth, bool lasting);

/* Stops failing, and says whether any allocation was failed. */
bool allocations_restore(void);

/* Calls and bytes asked for since the program began. */
uint64_t allocations_count(void);
uint64_t allocations_bytes(void);

#endif
