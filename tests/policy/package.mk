POLICY_RIG = tests/course/policy_rig.c tests/course/policy_rig.h

check_PROGRAMS += tests/course-policy.test tests/policy.test
SUITES += tests/course-policy.test tests/policy.test

tests_course_policy_test_SOURCES = $(POLICY_RIG) \
	tests/course/policy_clock_test.c \
	tests/course/policy_contract_test.c \
	tests/course/policy_lru_k_test.c \
	tests/course/policy_order_test.c \
	tests/course/policy_two_q_test.c

tests_policy_test_SOURCES = $(POLICY_RIG) \
	tests/policy/adaptive_test.c \
	tests/policy/frame_heap_test.c \
	tests/policy/lru_k_test.c \
	tests/policy/model.c tests/policy/model.h \
	tests/policy/model_adaptive.c \
	tests/policy/model_course.c \
	tests/policy/model_research.c \
	tests/policy/model_test.c \
	tests/policy/random_test.c \
	tests/policy/registry_test.c \
	tests/policy/words_test.c
tests_policy_test_LDADD = tests/liballocations.a $(LDADD)
tests_policy_test_LDFLAGS = $(WRAP_ALLOCATIONS)

check_PROGRAMS += doc/examples/window_pool
doc_examples_window_pool_SOURCES = doc/examples/window_policy.c doc/examples/window_pool.c
doc_examples_window_pool_LDADD = libcore.la

SUITES += tests/policy/programs.sh
EXTRA_DIST += tests/policy/programs.sh tests/bench/policies.sh tests/bench/policy_hit_rates.sh

EXTRA_PROGRAMS += tests/bench/policy_work
CLEANFILES += tests/bench/policy_work
tests_bench_policy_work_SOURCES = tests/bench/policy_work.c $(BENCH_SUPPORT)
tests_bench_policy_work_LDADD = libcore.la

BENCHMARKS += bench-policies
PHONY += bench-policies
bench-policies: tests/bench/policy_work
	bash $(srcdir)/tests/bench/policies.sh tests/bench/policy_work $(POLICIES)

CORPUS = $${MB_DATA_DIR:-$(srcdir)/../shared/data}/corpus
BENCHMARKS += bench-hit-rates
PHONY += bench-hit-rates
bench-hit-rates: minibase$(EXEEXT)
	bash $(srcdir)/tests/bench/policy_hit_rates.sh ./minibase "$(CORPUS)"

EXTRA_PROGRAMS += tests/bench/policy_live
CLEANFILES += tests/bench/policy_live
tests_bench_policy_live_SOURCES = tests/bench/policy_live.c $(BENCH_SUPPORT)
tests_bench_policy_live_LDADD = libcore.la

BENCHMARKS += bench-policies-live
PHONY += bench-policies-live
bench-policies-live: tests/bench/policy_live
	tests/bench/policy_live
