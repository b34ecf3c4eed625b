libprogram_a_SOURCES += \
	sim/verify/call_watch.c sim/verify/call_watch.h \
	sim/verify/case.c sim/verify/case.h \
	sim/verify/child.c sim/verify/child.h \
	sim/verify/finding_report.c \
	sim/verify/generate.c \
	sim/verify/runner.c sim/verify/runner.h \
	sim/verify/shrink.c \
	sim/verify/trial.c sim/verify/trial.h \
	sim/verify/verify.c sim/verify/verify.h

dist_doc_DATA += doc/verify.md
