HEAP_FIXTURE = tests/course/heap_fixture.c tests/course/heap_fixture.h

check_PROGRAMS += tests/course-heap.test tests/heap.test
SUITES += tests/course-heap.test tests/heap.test
tests_course_heap_test_SOURCES = $(HEAP_FIXTURE) tests/course/heap_test.c
tests_heap_test_SOURCES = \
	$(HEAP_FIXTURE) \
	tests/heap/damage_test.c \
	tests/heap/failure_test.c \
	tests/heap/files_test.c \
	tests/heap/format_test.c \
	tests/heap/model_test.c \
	tests/heap/records_test.c \
	tests/heap/rollback_test.c \
	tests/heap/snapshot_test.c \
	tests/heap/space_test.c \
	tests/heap/threads_test.c \
	tests/heap/trials_test.c \
	tests/heap/workload.c tests/heap/workload.h
tests_heap_test_LDADD = libtesting.la tests/liballocations.a $(LDADD)
tests_heap_test_LDFLAGS = $(WRAP_ALLOCATIONS)

SUITES += tests/heap/command_test.sh tests/heap/queries_test.sh
EXTRA_DIST += tests/heap/command_test.sh tests/heap/queries_test.sh \
	tests/heap/fixtures/README.md tests/heap/fixtures/version1.db \
	tests/heap/fixtures/wrong-link.db

dist_doc_DATA += doc/heap.md doc/heap-format.md doc/queries.md
dist_examples_DATA += doc/examples/people.c

# The example sees the library as its users do: only what it exports.
check_PROGRAMS += doc/examples/people
doc_examples_people_SOURCES = doc/examples/people.c
doc_examples_people_LDADD = libminibase.la
doc_examples_people_LDFLAGS = -no-install
TESTS += tests/heap/examples_test.sh
EXTRA_DIST += tests/heap/examples_test.sh

EXTRA_PROGRAMS += tests/bench/heap
CLEANFILES += tests/bench/heap
tests_bench_heap_SOURCES = tests/bench/heap.c $(BENCH_SUPPORT)
tests_bench_heap_LDADD = libminibase.la -lsqlite3
tests_bench_heap_LDFLAGS = -no-install

BENCHMARKS += bench-heap
PHONY += bench-heap
bench-heap: tests/bench/heap
	tests/bench/heap
