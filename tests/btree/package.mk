check_PROGRAMS += tests/btree.test
SUITES += tests/btree.test
tests_btree_test_SOURCES = \
	tests/btree/entries_test.c \
	tests/btree/lmdb_test.c \
	tests/btree/scan_test.c \
	tests/btree/shape_test.c \
	tests/btree/tree_rig.c tests/btree/tree_rig.h
tests_btree_test_LDADD = $(LDADD) $(LMDB_LIBS)
