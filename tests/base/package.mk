check_PROGRAMS += tests/base.test
SUITES += tests/base.test
tests_base_test_SOURCES = tests/base/containers_test.c tests/base/error_test.c
