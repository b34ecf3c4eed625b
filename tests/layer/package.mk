STACK_EXAMPLE = doc/examples/stack.c doc/examples/stack.h

check_PROGRAMS += tests/layer.test
SUITES += tests/layer.test
tests_layer_test_SOURCES = \
	$(STACK_EXAMPLE) \
	tests/layer/dropping_test.c \
	tests/layer/helpers_test.c \
	tests/layer/mixed_database.c tests/layer/mixed_database.h \
	tests/layer/ownership_test.c \
	tests/layer/planted_bugs_test.c
tests_layer_test_LDADD = libtesting.la tests/liballocations.a $(LDADD)
tests_layer_test_LDFLAGS = $(WRAP_ALLOCATIONS)

# The example sees the library as its users do: only what it exports.
check_PROGRAMS += doc/examples/stack
doc_examples_stack_SOURCES = $(STACK_EXAMPLE) doc/examples/stack_main.c
doc_examples_stack_LDADD = libminibase.la
doc_examples_stack_LDFLAGS = -no-install

SUITES += tests/layer/damaged_files_test.sh
TESTS += tests/layer/outsider_test.sh
EXTRA_DIST += tests/layer/damaged_files_test.sh tests/layer/outsider_test.sh

dist_doc_DATA += doc/add-a-layer.md
dist_examples_DATA += $(STACK_EXAMPLE) doc/examples/stack_main.c doc/examples/stack_test.c
