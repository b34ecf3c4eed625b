libprogram_a_SOURCES += \
	sim/verify/case.c sim/verify/case.h \
	sim/verify/child.c sim/verify/child.h \
	sim/verify/generate.c \
	sim/verify/report.c sim/verify/report.h \
	sim/verify/runner.c sim/verify/runner.h \
	sim/verify/shrink.c sim/verify/shrink.h \
	sim/verify/trial.c sim/verify/trial.h \
	sim/verify/verify.c sim/verify/verify.h \
	sim/verify/watch.c sim/verify/watch.h

dist_doc_DATA += doc/verify.md
