EXTRA_DIST += \
	labs/__init__.py \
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
	labs/teacher/__init__.py \
	labs/teacher/__main__.py \
	labs/teacher/answers.py \
	labs/teacher/student.mk \
	labs/teacher/tarball.py

# Files of the build tree that go into the labs' tarballs.
LAB_GENERATED =

RUN_LAB_MODULE = PYTHONPATH='$(abs_top_srcdir)' $(PYTHON) -B -m
RESULTS = results.json
CLEANFILES += results.json lab-*.tar.gz

# Make exports the variables of its command line, so the shell sees them whatever they hold.
.PHONY: lab answer grade
lab: $(LAB_GENERATED)
	@$(RUN_LAB_MODULE) labs.teacher tarball "$$LAB" --build-directory .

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
