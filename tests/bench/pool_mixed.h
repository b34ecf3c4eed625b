/* Hits and misses together, over a file in the system's cache: what does a second thread bring? */
#ifndef TESTS_BENCH_POOL_MIXED_H
#define TESTS_BENCH_POOL_MIXED_H

void measure_mixed(void);

#endif
