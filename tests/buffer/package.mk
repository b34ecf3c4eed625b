check_PROGRAMS += tests/buffer.test
SUITES += tests/buffer.test
tests_buffer_test_SOURCES = \
	tests/buffer/calls_test.c \
	tests/buffer/disk_test.c \
	tests/buffer/events_test.c \
	tests/buffer/memory_test.c \
	tests/buffer/misuse_test.c \
	tests/buffer/model_test.c \
	tests/buffer/races_test.c \
	tests/buffer/rig.c tests/buffer/rig.h \
	tests/buffer/undo_test.c \
	tests/buffer/stress_test.c \
	tests/buffer/threads_test.c
tests_buffer_test_LDADD = libtesting.la tests/liballocations.a $(LDADD)
tests_buffer_test_LDFLAGS = $(WRAP_ALLOCATIONS)

TESTS += tests/buffer/mistakes.sh
EXTRA_DIST += tests/buffer/mistakes.c tests/buffer/mistakes.sh
