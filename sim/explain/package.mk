libprogram_a_SOURCES += \
	sim/explain/explain.c sim/explain/explain.h \
	sim/explain/source.c sim/explain/source.h \
	sim/explain/stepper.c sim/explain/stepper.h \
	sim/explain/story.c sim/explain/story.h \
	sim/explain/summary.c sim/explain/summary.h \
	sim/explain/table.c sim/explain/table.h \
	sim/explain/words.c sim/explain/words.h
