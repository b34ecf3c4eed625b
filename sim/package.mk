libprogram_la_SOURCES += \
	sim/opt.h \
	sim/policy_choice.h \
	sim/report.h \
	sim/text.h

include sim/trace/package.mk
include sim/explain/package.mk
include sim/html/package.mk
include sim/verify/package.mk
