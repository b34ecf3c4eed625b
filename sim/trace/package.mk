libprogram_a_SOURCES += \
	sim/trace/arc_format.c \
	sim/trace/census.c sim/trace/census.h \
	sim/trace/column.c sim/trace/column.h \
	sim/trace/doubts.c sim/trace/doubts.h \
	sim/trace/layout.c sim/trace/layout.h \
	sim/trace/names.c sim/trace/names.h \
	sim/trace/native_format.c \
	sim/trace/oracle_format.c \
	sim/trace/scanner.c sim/trace/scanner.h \
	sim/trace/settings.c sim/trace/settings.h \
	sim/trace/shape.c sim/trace/shape.h \
	sim/trace/signs.c sim/trace/signs.h \
	sim/trace/survey.c sim/trace/survey.h \
	sim/trace/table_format.c \
	sim/trace/trace.c sim/trace/trace.h \
	sim/trace/trace_format.h \
	sim/trace/trace_input.c sim/trace/trace_input.h \
	sim/trace/verbs.c sim/trace/verbs.h \
	sim/trace/word.c sim/trace/word.h

dist_doc_DATA += doc/traces.md
