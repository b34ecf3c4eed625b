EXTRA_DIST += tests/explain/plugins/course.c tests/explain/plugins/unruly.c
