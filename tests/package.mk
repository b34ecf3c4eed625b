# Tests print TAP. NAME.test is a CUnit program (support/harness.h), NAME.sh runs whole programs
# (support/tap.sh), and NAME.py is Python.
TEST_EXTENSIONS = .test .sh .py
TAP_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh --comments
TEST_LOG_DRIVER = $(TAP_DRIVER)
TEST_LOG_COMPILER = $(TEST_WRAPPER)
SH_LOG_DRIVER = $(TAP_DRIVER)
SH_LOG_COMPILER = bash
PY_LOG_DRIVER = $(TAP_DRIVER)
PY_LOG_COMPILER = $(PYTHON) -B
AM_TESTS_ENVIRONMENT = export MB_SOURCE_DIR='$(abs_top_srcdir)' MB_BUILD_DIR='$(abs_top_builddir)' \
	MB_TEST_WRAPPER='$(TEST_WRAPPER)' MB_SANITIZER='$(SANITIZER)' CC='$(CC)' MAKE='$(MAKE)' \
	MB_WITH_PROGRAM='$(WITH_PROGRAM)' MB_PLUGIN_FLAGS='$(PLUGIN_FLAGS)';

# SUITES test the library and the program, so they are worth repeating under Valgrind and the
# sanitizers. Tests of the build, the labs and the pages go straight into TESTS.
SUITES =
TESTS += $(SUITES)

check_LIBRARIES += tests/libharness.a tests/liballocations.a
tests_libharness_a_SOURCES = \
	tests/support/harness.c tests/support/harness.h \
	tests/support/locks.h tests/support/paths.c tests/support/paths.h
HARNESS = tests/libharness.a $(CUNIT_LIBS)
tests_liballocations_a_SOURCES = tests/support/allocations.c tests/support/allocations.h \
	tests/support/wrap.h
if LINKER_WRAPS
WRAP_ALLOCATIONS = \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign,--wrap=strdup
endif
EXTRA_DIST += tests/support/tap.sh

# What a test program links unless it says otherwise.
LDADD = $(HARNESS) libcore.la

MEMCHECK = $(VALGRIND) --quiet --error-exitcode=99 --leak-check=full --fair-sched=try \
	--show-leak-kinds=definite,indirect,possible --errors-for-leak-kinds=definite,indirect,possible

PHONY += check-suites check-valgrind check-threads check-long
check-suites:
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(SUITES)'

check-valgrind:
	@test -n '$(VALGRIND)' || { echo 'Install valgrind and run configure again.' >&2; exit 1; }
	MB_TEST_EFFORT=light $(MAKE) $(AM_MAKEFLAGS) check-suites TEST_WRAPPER='$(MEMCHECK)'

# The test programs that start threads, for a build with --enable-sanitizer=thread.
THREADED_TESTS = tests/base.test tests/btree.test tests/buffer.test tests/heap.test \
	tests/sim.test tests/storage.test
check-threads: $(THREADED_TESTS)
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS='$(THREADED_TESTS)'

check-long:
	MB_TEST_EFFORT=long $(MAKE) $(AM_MAKEFLAGS) check

# Each package adds its `bench-NAME` and `fuzz-NAME` targets to these.
BENCHMARKS =
FUZZERS =

include tests/base/package.mk
include tests/storage/package.mk
include tests/policy/package.mk
include tests/buffer/package.mk
include tests/layer/package.mk
include tests/heap/package.mk
include tests/btree/package.mk
include tests/course/package.mk
if PROGRAM
include tests/trace/package.mk
include tests/sim/package.mk
include tests/explain/package.mk
include tests/shell/package.mk
include tests/labs/package.mk
include tests/project/package.mk
endif
include tests/fuzz/package.mk
include tests/bench/package.mk
