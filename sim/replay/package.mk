libprogram_a_SOURCES += \
	sim/replay/broadcast.c sim/replay/broadcast.h \
	sim/replay/contents.c sim/replay/contents.h \
	sim/replay/defaults.c sim/replay/defaults.h \
	sim/replay/opt.c sim/replay/opt.h \
	sim/replay/pin_survey.c sim/replay/pin_survey.h \
	sim/replay/plugin.c sim/replay/plugin.h \
	sim/replay/policy_choice.c sim/replay/policy_choice.h \
	sim/replay/replay.c sim/replay/replay.h \
	sim/replay/request_source.c sim/replay/request_source.h \
	sim/replay/scratch.c sim/replay/scratch.h \
	sim/replay/sweep.c sim/replay/sweep.h \
	sim/replay/sweep_limits.c
