TESTS += tests/project/bootstrap.sh tests/project/commands.sh tests/project/docs.py \
	tests/project/structure.sh
EXTRA_DIST += \
	tests/project/bootstrap.sh \
	tests/project/commands.sh \
	tests/project/docs.py \
	tests/project/exports.txt \
	tests/project/glibc_printing.c \
	tests/project/install.sh \
	tests/project/other_systems.sh \
	tests/project/release.sh \
	tests/project/structure.sh
CLEANFILES += tests/project/install.log tests/project/install.trs

AM_DISTCHECK_CONFIGURE_FLAGS = --enable-werror

RUN_SCRIPT = $(AM_TESTS_ENVIRONMENT) bash $(srcdir)/tests/project

PHONY += check-install check-release check-musl check-macos coverage
check-release: all
	$(RUN_SCRIPT)/release.sh

check-musl:
	$(RUN_SCRIPT)/other_systems.sh test_the_library_passes_its_suites_with_musl

check-macos: all
	$(RUN_SCRIPT)/other_systems.sh test_the_source_compiles_for_macos

check-install:
	$(MAKE) $(AM_MAKEFLAGS) check TESTS=tests/project/install.sh

# Line coverage of the library's packages by the suites, in a build of its own. Needs gcovr. Threads
# that share its counters are very slow, hence the light effort.
COVERED_PACKAGES = storage buffer policy layer heap btree
coverage:
	rm -rf coverage-build && mkdir coverage-build
	cd coverage-build && '$(abs_top_srcdir)/configure' --quiet --disable-shared CC=gcc \
		CFLAGS='-O0 --coverage -fprofile-update=atomic' && \
		MB_TEST_EFFORT=light $(MAKE) $(AM_MAKEFLAGS) check-suites
	cd coverage-build && for package in $(COVERED_PACKAGES); do \
		gcovr --root '$(abs_top_srcdir)' --fail-under-line 95 $$package \
			--filter "$$(realpath --relative-to=. '$(abs_top_srcdir)')/$$package/" || exit; \
	done

clean-local: clean-coverage
PHONY += clean-coverage
clean-coverage:
	rm -rf coverage-build
