# Benchmarks run one after another, so that they do not disturb each other.
.PHONY: bench
bench:
	for target in $(BENCHMARKS); do $(MAKE) $(AM_MAKEFLAGS) $$target || exit; done

BENCH_SUPPORT = tests/bench/measure.c tests/bench/measure.h
