libprogram_a_SOURCES += \
	sim/trace/arc.c \
	sim/trace/census.c \
	sim/trace/census.h \
	sim/trace/column.c \
	sim/trace/column.h \
	sim/trace/csv.c \
	sim/trace/decode.c \
	sim/trace/decode.h \
	sim/trace/decompress.c \
	sim/trace/decompress.h \
	sim/trace/doubts.c \
	sim/trace/doubts.h \
	sim/trace/format.h \
	sim/trace/input.c \
	sim/trace/input.h \
	sim/trace/layout.c \
	sim/trace/layout.h \
	sim/trace/names.c \
	sim/trace/names.h \
	sim/trace/native.c \
	sim/trace/oracle_general.c \
	sim/trace/rows.c \
	sim/trace/rows.h \
	sim/trace/scanner.c \
	sim/trace/scanner.h \
	sim/trace/separator.c \
	sim/trace/separator.h \
	sim/trace/settings.c \
	sim/trace/settings.h \
	sim/trace/shape.c \
	sim/trace/shape.h \
	sim/trace/signs.c \
	sim/trace/signs.h \
	sim/trace/stream.c \
	sim/trace/stream.h \
	sim/trace/survey.c \
	sim/trace/survey.h \
	sim/trace/text.c \
	sim/trace/text.h \
	sim/trace/trace.c \
	sim/trace/trace.h \
	sim/trace/verbs.c \
	sim/trace/verbs.h \
	sim/trace/word.c \
	sim/trace/word.h

dist_doc_DATA += doc/traces.md
