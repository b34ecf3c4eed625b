HEAP_FIXTURE = tests/course/heap_fixture.c tests/course/heap_fixture.h

check_PROGRAMS += tests/course-heap.test tests/heap.test
SUITES += tests/course-heap.test tests/heap.test
tests_course_heap_test_SOURCES = $(HEAP_FIXTURE) tests/course/heap_test.c
tests_heap_test_SOURCES = \
	$(HEAP_FIXTURE) \
	tests/heap/damage_test.c \
	tests/heap/failure_test.c \
	tests/heap/files_test.c \
	tests/heap/model_test.c \
	tests/heap/records_test.c \
	tests/heap/space_test.c \
	tests/heap/workload.c tests/heap/workload.h
tests_heap_test_LDADD = tests/liballocations.la $(LDADD)
tests_heap_test_LDFLAGS = $(WRAP_ALLOCATIONS)
