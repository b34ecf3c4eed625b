check_PROGRAMS += tests/explain.test
SUITES += tests/explain.test tests/explain/explain.sh tests/explain/verify.sh
TESTS += tests/explain/growth.py tests/explain/plugins.sh tests/explain/pages.py
tests_explain_test_SOURCES = \
	tests/explain/case_test.c tests/explain/explain_test.c \
	tests/explain/ghosts_test.c tests/explain/places_test.c
tests_explain_test_LDADD = $(HARNESS) tests/liballocations.a $(PROGRAM_CODE) libcore.la
tests_explain_test_LDFLAGS = $(WRAP_ALLOCATIONS)

EXTRA_DIST += \
	tests/explain/browser.py \
	tests/explain/explain.sh \
	tests/explain/growth.py \
	tests/explain/pages.py \
	tests/explain/pictures.py \
	tests/explain/plugins.sh \
	tests/explain/plugins/course.c \
	tests/explain/plugins/unruly.c \
	tests/explain/verify.sh

# Built as a student builds one: with the public headers and nothing else.
TEST_PLUGINS = tests/explain/course.so tests/explain/unruly.so
BUILD_PLUGIN = $(AM_V_CC)$(MKDIR_P) tests/explain && $(CC) $(PLUGIN_FLAGS) -I$(srcdir)/include -o $@
check_DATA = $(TEST_PLUGINS)
CLEANFILES += $(TEST_PLUGINS)

tests/explain/course.so: tests/explain/plugins/course.c include/minibase/policy.h
	$(BUILD_PLUGIN) $(srcdir)/tests/explain/plugins/course.c

tests/explain/unruly.so: tests/explain/plugins/unruly.c include/minibase/policy.h
	$(BUILD_PLUGIN) $(srcdir)/tests/explain/plugins/unruly.c
