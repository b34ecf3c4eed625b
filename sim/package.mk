libprogram_a_SOURCES += \
	sim/broadcast.c sim/broadcast.h \
	sim/contents.c sim/contents.h \
	sim/defaults.c sim/defaults.h \
	sim/machine.c sim/machine.h \
	sim/opt.c sim/opt.h \
	sim/page_map.c sim/page_map.h \
	sim/path.c sim/path.h \
	sim/plugin.c sim/plugin.h \
	sim/policy_choice.c sim/policy_choice.h \
	sim/replay.c sim/replay.h \
	sim/report.c sim/report.h \
	sim/report_output.c \
	sim/report_table.c sim/report_table.h \
	sim/scratch.c sim/scratch.h \
	sim/source.c sim/source.h \
	sim/survey.c sim/survey.h \
	sim/sweep.c sim/sweep.h \
	sim/sweep_limits.c sim/sweep_limits.h \
	sim/text.c sim/text.h

dist_doc_DATA += doc/sim.md
EXTRA_DIST += data/README.md data/cs186/expected-hits.csv data/cs186/performance.txt \
	data/cs186/six-queries.trace.zst

include sim/trace/package.mk
include sim/explain/package.mk
include sim/html/package.mk
include sim/verify/package.mk
