check_PROGRAMS += tests/sim.test
SUITES += tests/sim.test tests/sim/command.sh
TESTS += tests/sim/real_traces.sh
tests_sim_test_SOURCES = \
	tests/sim/contents_test.c \
	tests/sim/defaults_test.c \
	tests/sim/fixture.c tests/sim/fixture.h \
	tests/sim/loaded_trace.c tests/sim/loaded_trace.h \
	tests/sim/opt_test.c \
	tests/sim/policy_choice_test.c \
	tests/sim/replay_test.c \
	tests/sim/report_test.c \
	tests/sim/sweep_test.c
tests_sim_test_LDADD = $(PROGRAM_CODE) tests/liballocations.a $(LDADD)
tests_sim_test_LDFLAGS = $(WRAP_ALLOCATIONS)
EXTRA_DIST += tests/sim/command.sh tests/sim/real_traces.sh tests/sim/lowest_frame.c

# make bench-sim [CACHESIM=path] [OLTP=path]
OLTP = $${MB_DATA_DIR:-$(srcdir)/../shared/data}/traces/OLTP.lis.zst
EXTRA_PROGRAMS += tests/bench/sim
CLEANFILES += tests/bench/sim
tests_bench_sim_SOURCES = tests/bench/sim.c tests/sim/loaded_trace.c $(BENCH_SUPPORT)
tests_bench_sim_LDADD = $(PROGRAM_CODE) libcore.la
BENCHMARKS += bench-sim
PHONY += bench-sim
bench-sim: minibase tests/bench/sim
	tests/bench/sim ./minibase "$(OLTP)" $(CACHESIM)
