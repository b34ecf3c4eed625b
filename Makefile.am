# One fragment for each package: a new layer is a folder and an `include` line.

ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -include config.h -I$(srcdir)/include -I$(srcdir) \
	$(XXHASH_CFLAGS) $(PROGRAM_CFLAGS) $(CUNIT_CFLAGS) $(LMDB_CFLAGS)
AM_CFLAGS = $(MB_CFLAGS)
ARFLAGS = cr
# Compile each file once: the static library is made of the shared one's objects.
AM_LIBTOOLFLAGS = --tag=disable-static

# The library's code. The program and the tests link it directly, so they need no installed
# library and can reach base/, which libminibase does not export.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =

lib_LTLIBRARIES = libminibase.la
libminibase_la_SOURCES =
libminibase_la_LIBADD = libcore.la
libminibase_la_LIBTOOLFLAGS =
libminibase_la_LDFLAGS = -version-info 2:0:0 -no-undefined
pkginclude_HEADERS =

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = minibase.pc

# The program's code but for its commands: input/, sim/ and what cli/ shares.
if PROGRAM
noinst_LIBRARIES = libprogram.a
endif
libprogram_a_SOURCES =
nodist_libprogram_a_SOURCES =
PROGRAM_CODE = libprogram.a $(PROGRAM_LIBS)

BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = README.md bootstrap Dockerfile .dockerignore .devcontainer/devcontainer.json
EXTRA_PROGRAMS =
TESTS =
check_LIBRARIES =
check_PROGRAMS =
dist_doc_DATA =
examplesdir = $(docdir)/examples
dist_examples_DATA =
# Automake does not let a conditional fragment add to .PHONY itself.
PHONY =
.PHONY: $(PHONY)

include base/package.mk
include storage/package.mk
include policy/package.mk
include buffer/package.mk
include layer/package.mk
include heap/package.mk
include btree/package.mk
include testing/package.mk
if PROGRAM
include input/package.mk
include sim/package.mk
include cli/package.mk
include labs/package.mk
endif
include tests/package.mk
include doc/package.mk
