dist_doc_DATA += doc/labs.md

# The labs are compiled by their grader, not here.
EXTRA_DIST += \
	labs/__init__.py \
	labs/buffer/answer/buffer_manager.c \
	labs/buffer/borrowed.json \
	labs/buffer/edges_test.c \
	labs/buffer/events_test.c \
	labs/buffer/handout.md \
	labs/buffer/mistakes.json \
	labs/buffer/pool.c \
	labs/buffer/pool.h \
	labs/buffer/rubric.json \
	labs/buffer/stand_in.c \
	labs/buffer/starter/buffer_manager.c \
	labs/common/__init__.py \
	labs/common/compiler.py \
	labs/common/guide.md \
	labs/common/kit.txt \
	labs/common/one_policy.c \
	labs/common/policy_starter.c \
	labs/common/rates.py \
	labs/common/receipt.c \
	labs/common/recording.c \
	labs/common/suite.py \
	labs/grader/__init__.py \
	labs/grader/__main__.py \
	labs/grader/checker.py \
	labs/grader/errors.py \
	labs/grader/fields.py \
	labs/grader/grading.py \
	labs/grader/kit.py \
	labs/grader/process.py \
	labs/grader/report.py \
	labs/grader/rubric.py \
	labs/grader/submission.py \
	labs/grader/text.py \
	labs/hit-rates/answer/answers.md \
	labs/hit-rates/borrowed.json \
	labs/hit-rates/handout.md \
	labs/hit-rates/mistakes.json \
	labs/hit-rates/rates.c \
	labs/hit-rates/rubric.json \
	labs/hit-rates/starter/answers.md \
	labs/hit-rates/starter/performance.txt \
	labs/hit-rates/student.mk \
	labs/lru-k/borrowed.json \
	labs/lru-k/handout.md \
	labs/lru-k/mistakes.json \
	labs/lru-k/rubric.json \
	labs/lru-k/starter/lru_k.c \
	labs/teacher/__init__.py \
	labs/teacher/__main__.py \
	labs/teacher/answers.py \
	labs/teacher/autograder.py \
	labs/teacher/student.mk \
	labs/teacher/tarball.py

# Files of the build tree that go into the labs' tarballs.
LAB_GENERATED = labs/recorded_test.c labs/rate-digests.txt
CLEANFILES += $(LAB_GENERATED) labs/record$(EXEEXT)

EXTRA_PROGRAMS += labs/record
labs_record_SOURCES = labs/teacher/record.c labs/common/recording.h
labs_record_LDADD = libcore.la

labs/recorded_test.c: labs/record$(EXEEXT)
	$(AM_V_GEN)labs/record >$@.tmp && mv $@.tmp $@

labs/rate-digests.txt: data/cs186/performance.txt
	@$(MKDIR_P) labs
	$(AM_V_GEN)while read -r row; do printf %s "$$row" | sha256sum || exit; done \
		<$(srcdir)/data/cs186/performance.txt >$@.tmp && mv $@.tmp $@

RUN_LAB_MODULE = CC='$(CC)' PYTHONPATH='$(abs_top_srcdir)' $(PYTHON) -B -m
RESULTS = results.json
CLEANFILES += results.json lab-*.tar.gz autograder-*.zip labs/cache/*.o

# Make exports the variables of its command line, so the shell sees them whatever they hold.
.PHONY: lab autograder answer grade
lab: $(LAB_GENERATED)
	@$(RUN_LAB_MODULE) labs.teacher tarball "$$LAB" --build-directory .

autograder: $(LAB_GENERATED)
	@$(RUN_LAB_MODULE) labs.teacher autograder "$$LAB" --build-directory .

answer:
	@$(RUN_LAB_MODULE) labs.teacher answer "$$LAB"

# A relative SUBMISSION starts where make was typed, which under `make -C` is not here.
grade: minibase$(EXEEXT) $(LAB_GENERATED)
	@test -n "$$SUBMISSION" || { echo 'usage: make grade LAB=name SUBMISSION=folder' >&2; exit 2; }
	@if (cd "$(PWD)" && test -e "$$SUBMISSION"); then \
		SUBMISSION=$$(cd "$(PWD)" && realpath -- "$$SUBMISSION"); fi; \
	$(RUN_LAB_MODULE) labs.grader --build-directory . --cache labs/cache --results "$(RESULTS)" \
		--exercise "$$EXERCISE" -- "$$LAB" "$$SUBMISSION"

include labs/shell/package.mk
