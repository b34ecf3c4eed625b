libprogram_a_SOURCES += \
	sim/trace/address.c sim/trace/address.h \
	sim/trace/arc_format.c \
	sim/trace/grid.c sim/trace/grid.h \
	sim/trace/names.c sim/trace/names.h \
	sim/trace/native_format.c \
	sim/trace/oracle_format.c \
	sim/trace/plain_lines.c sim/trace/plain_lines.h \
	sim/trace/plain_words.c sim/trace/plain_words.h \
	sim/trace/scanner.c sim/trace/scanner.h \
	sim/trace/settings.c sim/trace/settings.h \
	sim/trace/table_format.c \
	sim/trace/trace.c sim/trace/trace.h \
	sim/trace/trace_format.h \
	sim/trace/trace_input.c sim/trace/trace_input.h \
	sim/trace/verbs.c sim/trace/verbs.h

dist_doc_DATA += doc/traces.md
