TESTS += tests/labs/grader.py tests/labs/tarballs.py
EXTRA_DIST += \
	tests/labs/alternatives.py \
	tests/labs/drawings.py \
	tests/labs/grader.py \
	tests/labs/hidden_runs.py \
	tests/labs/library_faults.json \
	tests/labs/mistakes.py \
	tests/labs/mutants.py \
	tests/labs/old_rubrics.py \
	tests/labs/support.py \
	tests/labs/tarballs.py \
	tests/labs/tree_on_library.c
CLEANFILES += tests/labs/alternatives.log tests/labs/alternatives.trs \
	tests/labs/drawings.log tests/labs/drawings.trs \
	tests/labs/hidden_runs.log tests/labs/hidden_runs.trs \
	tests/labs/mistakes.log tests/labs/mistakes.trs \
	tests/labs/mutants.log tests/labs/mutants.trs \
	tests/labs/old_rubrics.log tests/labs/old_rubrics.trs

tests/labs/grader.log tests/labs/mistakes.log tests/labs/tarballs.log: minibase$(EXEEXT)

# Too slow for every `make check`, which runs only a part of the last two.
GRADER_TESTS = tests/labs/alternatives.py tests/labs/drawings.py tests/labs/hidden_runs.py \
	tests/labs/mistakes.py tests/labs/old_rubrics.py tests/labs/tarballs.py tests/shell/lab.py
PHONY += check-grader
check-grader:
	MB_TEST_EFFORT=long $(MAKE) $(AM_MAKEFLAGS) check TESTS='$(GRADER_TESTS)'

# All mechanical mutants or, with MUTANTS=N, a sample of N that SEED=text chooses.
PHONY += check-mutants
check-mutants:
	$(MAKE) $(AM_MAKEFLAGS) check TESTS=tests/labs/mutants.py
