# make                        builds your files, in build/work/
# make check                  grades them, and writes build/results.json
# make check EXERCISE=name    grades one exercise
#
# On Debian or Ubuntu you need: sudo apt-get install @PACKAGES@

PYTHON = python3
GRADER = cd kit && $(PYTHON) -B -m labs.grader @LAB@ .. --exercise '$(EXERCISE)' \
	--keep ../build --cache ../build/cache

.PHONY: all check clean
all:
	@$(GRADER) --build-only

check:
	@$(GRADER) --strict --results ../build/results.json

clean:
	rm -rf build
