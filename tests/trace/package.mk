check_PROGRAMS += tests/trace.test
SUITES += tests/trace.test
tests_trace_test_SOURCES = \
	tests/trace/address_test.c \
	tests/trace/csv_test.c \
	tests/trace/formats_test.c \
	tests/trace/native_test.c \
	tests/trace/plain_test.c \
	tests/trace/rows_test.c \
	tests/trace/stream_test.c \
	tests/trace/support.c tests/trace/support.h \
	tests/trace/text_test.c
tests_trace_test_LDADD = $(HARNESS) tests/liballocations.a $(PROGRAM_CODE) libcore.la
tests_trace_test_LDFLAGS = $(WRAP_ALLOCATIONS)

EXTRA_PROGRAMS += tests/fuzz-trace
tests_fuzz_trace_SOURCES = tests/fuzz/trace.c
tests_fuzz_trace_LDADD = $(PROGRAM_CODE) libcore.la
tests_fuzz_trace_LDFLAGS = $(WITH_LIBFUZZER)
EXTRA_DIST += tests/fuzz/trace.dict
CLEANFILES += tests/fuzz-trace$(EXEEXT)

FUZZERS += fuzz-trace
PHONY += fuzz-trace
fuzz-trace: tests/fuzz-trace$(EXEEXT)
	tests/fuzz-trace$(EXEEXT) $(FUZZ_FLAGS) -max_len=512 -len_control=0 \
		-dict=$(srcdir)/tests/fuzz/trace.dict
