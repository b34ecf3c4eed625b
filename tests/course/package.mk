# The course suites: what database courses check, through the public headers only.
# Those of the disk, the policies and heap files are declared with their packages' tests.
check_PROGRAMS += tests/course-buffer.test
SUITES += tests/course-buffer.test
tests_course_buffer_test_SOURCES = \
	tests/course/buffer_faults_test.c \
	tests/course/buffer_fixture.c tests/course/buffer_fixture.h \
	tests/course/buffer_test.c
