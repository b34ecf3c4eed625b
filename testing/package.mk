# libminibase-testing. The project's own tests link libtesting.la and libcore.la instead.
noinst_LTLIBRARIES += libtesting.la
libtesting_la_SOURCES = \
	testing/fake_system.c testing/fake_system.h \
	testing/io_failure_trials.c \
	testing/power_cut.c testing/power_cut.h \
	testing/power_cut_trials.c \
	testing/test_bed.c testing/test_bed.h

lib_LTLIBRARIES += libminibase-testing.la
libminibase_testing_la_SOURCES =
libminibase_testing_la_LIBADD = libtesting.la libminibase.la
libminibase_testing_la_LIBTOOLFLAGS =
libminibase_testing_la_LDFLAGS = -version-info 0:0:0 -no-undefined
pkginclude_HEADERS += include/minibase/testing.h
pkgconfig_DATA += minibase-testing.pc
