check_PROGRAMS += tests/course-disk.test
SUITES += tests/course-disk.test
tests_course_disk_test_SOURCES = tests/course/disk_test.c
