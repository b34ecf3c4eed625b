libprogram_la_SOURCES += \
	sim/trace/rows.h \
	sim/trace/stream.h \
	sim/trace/text.h \
	sim/trace/trace.h
