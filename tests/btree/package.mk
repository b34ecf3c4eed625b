FORGER = tests/btree/forger.c tests/btree/forger.h

check_PROGRAMS += tests/btree.test
SUITES += tests/btree.test tests/btree/command_test.sh
tests_btree_test_SOURCES = \
	$(FORGER) \
	tests/btree/damage_test.c \
	tests/btree/entries_test.c \
	tests/btree/failure_test.c \
	tests/btree/fixture_test.c \
	tests/btree/lmdb_test.c \
	tests/btree/readers_test.c \
	tests/btree/scan_test.c \
	tests/btree/shape_test.c \
	tests/btree/tree_rig.c tests/btree/tree_rig.h
tests_btree_test_LDADD = libtesting.la tests/liballocations.a $(LDADD) $(LMDB_LIBS)
tests_btree_test_LDFLAGS = $(WRAP_ALLOCATIONS)
EXTRA_DIST += tests/btree/command_test.sh tests/btree/fixtures/README.md \
	tests/btree/fixtures/version1.db

dist_doc_DATA += doc/btree.md doc/btree-format.md
dist_examples_DATA += doc/examples/index.c

# The example sees the library as its users do: only what it exports.
check_PROGRAMS += doc/examples/index
doc_examples_index_SOURCES = doc/examples/index.c
doc_examples_index_LDADD = libminibase.la
doc_examples_index_LDFLAGS = -no-install

EXTRA_PROGRAMS += tests/fuzz/btree
CLEANFILES += tests/fuzz/btree
tests_fuzz_btree_SOURCES = tests/fuzz/btree.c $(FORGER)
tests_fuzz_btree_LDADD = libcore.la
tests_fuzz_btree_LDFLAGS = $(WITH_LIBFUZZER)

FUZZERS += fuzz-btree
PHONY += fuzz-btree
fuzz-btree: tests/fuzz/btree
	$(MKDIR_P) corpus/btree
	tests/fuzz/btree $(FUZZ_FLAGS) -max_len=260 -len_control=0 -malloc_limit_mb=64 corpus/btree

EXTRA_PROGRAMS += tests/bench/btree
CLEANFILES += tests/bench/btree
tests_bench_btree_SOURCES = tests/bench/btree.c tests/bench/btree_stores.c \
	tests/bench/btree_stores.h $(BENCH_SUPPORT) $(BERKELEY_SUPPORT)
tests_bench_btree_LDADD = libminibase.la $(LMDB_LIBS) -lsqlite3 -ldb
tests_bench_btree_LDFLAGS = -no-install

# The second size takes a few minutes, and about 10 GB each of memory and of disk.
BTREE_KEYS = 1000000 10000000
BENCHMARKS += bench-btree
PHONY += bench-btree
bench-btree: tests/bench/btree
	tests/bench/btree $(BTREE_KEYS)
