EXTRA_DIST += \
	labs/shell/__init__.py \
	labs/shell/answer/shell.c \
	labs/shell/answer/shell.h \
	labs/shell/checks.py \
	labs/shell/facts.py \
	labs/shell/handout.md \
	labs/shell/judge.py \
	labs/shell/mistakes.json \
	labs/shell/output.py \
	labs/shell/program.py \
	labs/shell/rubric.json \
	labs/shell/scenario.py \
	labs/shell/scenarios/README.md \
	labs/shell/scenarios/get.txt \
	labs/shell/scenarios/pin.txt \
	labs/shell/scenarios/set.txt \
	labs/shell/scenarios/startup.txt \
	labs/shell/scenarios/unpin.txt \
	labs/shell/starter/build.sh \
	labs/shell/starter/main.c \
	labs/shell/starter/run.sh \
	labs/shell/starter/shell.c \
	labs/shell/starter/shell.h \
	labs/shell/student.mk \
	labs/shell/table.py \
	labs/shell/trial.py
