libprogram_a_SOURCES += \
	sim/explain/comparison.c sim/explain/comparison.h \
	sim/explain/explain.c sim/explain/explain.h \
	sim/explain/step_table.c sim/explain/step_table.h \
	sim/explain/stepper.c sim/explain/stepper.h \
	sim/explain/story.c sim/explain/story.h \
	sim/explain/summary.c sim/explain/summary.h \
	sim/explain/words.c sim/explain/words.h
