dist_doc_DATA += doc/labs.md

# The labs are compiled by their grader, not here.
EXTRA_DIST += \
	labs/__init__.py \
	labs/buffer/__init__.py \
	labs/buffer/alternatives.json \
	labs/buffer/answer/buffer_manager.c \
	labs/buffer/borrowed.json \
	labs/buffer/handout.md \
	labs/buffer/mistakes.json \
	labs/buffer/mutants.json \
	labs/buffer/pool.c \
	labs/buffer/pool.h \
	labs/buffer/pool_checker.py \
	labs/buffer/pool_driver.c \
	labs/buffer/rubric.json \
	labs/buffer/scenarios.txt \
	labs/buffer/starter/buffer_manager.c \
	labs/buffer/test_disk.c \
	labs/buffer/test_disk.h \
	labs/common/__init__.py \
	labs/common/compiler.py \
	labs/common/driver.c \
	labs/common/driver.h \
	labs/common/driver_program.py \
	labs/common/guide.md \
	labs/common/kit.txt \
	labs/common/memory_tools.py \
	labs/common/one_policy.c \
	labs/common/policy_checker.py \
	labs/common/policy_driver.c \
	labs/common/policy_guide.md \
	labs/common/policy_kit.txt \
	labs/common/policy_scenarios.txt \
	labs/common/policy_starter.c \
	labs/common/rates.py \
	labs/common/receipt.c \
	labs/common/reference_checker.py \
	labs/common/run_checker.py \
	labs/common/suite.py \
	labs/common/suite_kit.txt \
	labs/common/written_runs.py \
	labs/grader/__init__.py \
	labs/grader/__main__.py \
	labs/grader/checker.py \
	labs/grader/dice.py \
	labs/grader/errors.py \
	labs/grader/fields.py \
	labs/grader/grading.py \
	labs/grader/kit.py \
	labs/grader/process.py \
	labs/grader/process_group.py \
	labs/grader/report.py \
	labs/grader/rubric.py \
	labs/grader/runs.py \
	labs/grader/submission.py \
	labs/grader/text.py \
	labs/hit-rates/answer/answers.md \
	labs/hit-rates/borrowed.json \
	labs/hit-rates/handout.md \
	labs/hit-rates/mistakes.json \
	labs/hit-rates/mutants.json \
	labs/hit-rates/rates.c \
	labs/hit-rates/rubric.json \
	labs/hit-rates/starter/answers.md \
	labs/hit-rates/starter/performance.txt \
	labs/hit-rates/student.mk \
	labs/lru-k/borrowed.json \
	labs/lru-k/handout.md \
	labs/lru-k/mistakes.json \
	labs/lru-k/mutants.json \
	labs/lru-k/rubric.json \
	labs/lru-k/starter/lru_k.c \
	labs/teacher/__init__.py \
	labs/teacher/__main__.py \
	labs/teacher/answers.py \
	labs/teacher/autograder.py \
	labs/teacher/edition.py \
	labs/teacher/mutants.py \
	labs/teacher/proof.py \
	labs/teacher/shell_model.py \
	labs/teacher/student.Dockerfile \
	labs/teacher/student.devcontainer.json \
	labs/teacher/student.mk \
	labs/teacher/tarball.py

RUN_LAB_MODULE = CC='$(CC)' MB_LAB_SEED="$$SEED" PYTHONPATH='$(abs_top_srcdir)' $(PYTHON) -B -m
CLEANFILES += results.json lab-*.tar.gz autograder-*.zip labs/cache/*.o labs/cache/*.test

# Make exports the variables of its command line. The shell reads them, so they may hold quotes.
PHONY += lab autograder answer grade
lab:
	@$(RUN_LAB_MODULE) labs.teacher tarball "$$LAB" --build-directory .

autograder:
	@$(RUN_LAB_MODULE) labs.teacher autograder "$$LAB" --build-directory .

answer:
	@$(RUN_LAB_MODULE) labs.teacher answer "$$LAB" --build-directory .

# A relative SUBMISSION starts where make was typed, which under `make -C` is not here.
grade: minibase$(EXEEXT)
	@test -n "$$SUBMISSION" || { echo 'usage: make grade LAB=name SUBMISSION=folder' >&2; exit 2; }
	@case $$SUBMISSION in /*) ;; *) \
		test ! -e "$(PWD)/$$SUBMISSION" || SUBMISSION="$(PWD)/$$SUBMISSION" ;; esac; \
	$(RUN_LAB_MODULE) labs.grader --build-directory . --cache labs/cache \
		--results "$${RESULTS:-results.json}" --exercise "$$EXERCISE" -- "$$LAB" "$$SUBMISSION"

include labs/btree/package.mk
include labs/heap-page/package.mk
include labs/shell/package.mk
