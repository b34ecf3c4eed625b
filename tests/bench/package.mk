# Benchmarks run one after another, so that they do not disturb each other.
PHONY += bench
bench:
	for target in $(BENCHMARKS); do $(MAKE) $(AM_MAKEFLAGS) $$target || exit; done

BENCH_SUPPORT = tests/bench/measure.c tests/bench/measure.h
BERKELEY_SUPPORT = tests/bench/berkeley.c tests/bench/berkeley.h

# Linked with the shared library, as its peers are.
EXTRA_PROGRAMS += tests/bench/pool
CLEANFILES += tests/bench/pool
tests_bench_pool_SOURCES = tests/bench/pool.c tests/bench/pool_hits.c tests/bench/pool_hits.h \
	tests/bench/pool_crew.c tests/bench/pool_crew.h \
	tests/bench/pool_mixed.c tests/bench/pool_mixed.h \
	$(BENCH_SUPPORT) $(BERKELEY_SUPPORT)
tests_bench_pool_LDADD = libminibase.la -ldb -lsqlite3
tests_bench_pool_LDFLAGS = -no-install

BENCHMARKS += bench-pool
PHONY += bench-pool
bench-pool: tests/bench/pool
	tests/bench/pool
