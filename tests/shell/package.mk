check_PROGRAMS += tests/shell-commands.test
SUITES += tests/shell-commands.test tests/shell/shell.sh
TESTS += tests/shell/live.py tests/shell/lab.py
EXTRA_DIST += tests/shell/shell.sh tests/shell/live.py tests/shell/lab.py

tests_shell_commands_test_SOURCES = tests/shell/command_test.c
tests_shell_commands_test_LDADD = $(PROGRAM_CODE) $(LDADD)

EXTRA_PROGRAMS += tests/fuzz/shell
EXTRA_DIST += tests/fuzz/shell.dict
CLEANFILES += tests/fuzz/shell$(EXEEXT)
tests_fuzz_shell_SOURCES = tests/fuzz/shell.c
tests_fuzz_shell_LDADD = $(PROGRAM_CODE) libcore.la
tests_fuzz_shell_LDFLAGS = $(WITH_LIBFUZZER)

FUZZERS += fuzz-shell
PHONY += fuzz-shell
fuzz-shell: tests/fuzz/shell$(EXEEXT)
	tests/fuzz/shell$(EXEEXT) $(FUZZ_FLAGS) -max_len=512 -dict=$(srcdir)/tests/fuzz/shell.dict

dist_doc_DATA += doc/shell.md
