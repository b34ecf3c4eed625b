check_PROGRAMS += tests/course-disk.test
SUITES += tests/course-disk.test
tests_course_disk_test_SOURCES = tests/course/disk_test.c

check_PROGRAMS += tests/block-device.test
SUITES += tests/block-device.test
tests_block_device_test_SOURCES = \
	tests/storage/block_device_test.c \
	tests/storage/block_faults_test.c \
	tests/storage/block_files.c tests/storage/block_files.h
tests_block_device_test_LDADD = $(LDADD) tests/liballocations.a
if LINKER_WRAPS
tests_block_device_test_LDFLAGS = $(WRAP_ALLOCATIONS) \
	-Wl,--wrap=open,--wrap=close,--wrap=read,--wrap=write,--wrap=fsync,--wrap=rename,--wrap=unlink \
	-Wl,--wrap=stat,--wrap=lstat,--wrap=fstat,--wrap=fchmod,--wrap=fchown,--wrap=flock
endif

check_PROGRAMS += tests/storage.test
SUITES += tests/storage.test
tests_storage_test_SOURCES = \
	tests/storage/model.c tests/storage/model.h \
	tests/storage/filled_disk.c tests/storage/filled_disk.h \
	tests/storage/readers.c tests/storage/readers.h \
	tests/storage/reseal.c tests/storage/reseal.h \
	tests/storage/backup_test.c \
	tests/storage/cost_test.c \
	tests/storage/damage_test.c \
	tests/storage/failure_test.c \
	tests/storage/file_test.c \
	tests/storage/forgery_test.c \
	tests/storage/format_test.c \
	tests/storage/handle_test.c \
	tests/storage/interleaving_test.c \
	tests/storage/kill_test.c \
	tests/storage/parts_test.c \
	tests/storage/power_cut_test.c \
	tests/storage/snapshot_test.c \
	tests/storage/space_test.c \
	tests/storage/threads_test.c
tests_storage_test_LDADD = libtesting.la tests/liballocations.a $(LDADD)
tests_storage_test_LDFLAGS = $(WRAP_ALLOCATIONS)

SUITES += tests/storage/db_test.sh
EXTRA_DIST += tests/storage/db_test.sh tests/fixtures/README.md tests/fixtures/version1.db

EXTRA_PROGRAMS += tests/fuzz/database
tests_fuzz_database_SOURCES = tests/fuzz/database.c tests/storage/reseal.c tests/storage/reseal.h
tests_fuzz_database_LDADD = libtesting.la libcore.la
tests_fuzz_database_LDFLAGS = $(WITH_LIBFUZZER)
CLEANFILES += tests/fuzz/database

# The first input is the fixture, less the zeros around its headers.
FUZZERS += fuzz-database
PHONY += fuzz-database
fuzz-database: tests/fuzz/database
	$(MKDIR_P) corpus/database
	fixture=$(srcdir)/tests/fixtures/version1.db; \
	{ head -c 104 $$fixture; tail -c +8193 $$fixture; } >corpus/database/version1
	tests/fuzz/database $(FUZZ_FLAGS) -max_len=32768 -malloc_limit_mb=64 corpus/database

EXTRA_PROGRAMS += tests/bench/io tests/bench/disk-scaling
CLEANFILES += tests/bench/io tests/bench/disk-scaling
tests_bench_io_SOURCES = tests/bench/io.c tests/bench/io_sides.c tests/bench/io_sides.h \
	$(BENCH_SUPPORT) $(BERKELEY_SUPPORT)
tests_bench_io_LDADD = libminibase.la -ldb
tests_bench_io_LDFLAGS = -no-install
tests_bench_disk_scaling_SOURCES = tests/bench/disk_scaling.c $(BENCH_SUPPORT)
tests_bench_disk_scaling_LDADD = libcore.la

BENCHMARKS += bench-io bench-disk-scaling
PHONY += bench-io bench-disk-scaling
bench-io: tests/bench/io
	tests/bench/io
bench-disk-scaling: tests/bench/disk-scaling
	tests/bench/disk-scaling
