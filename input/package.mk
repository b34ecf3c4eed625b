libprogram_a_SOURCES += \
	input/decode.c input/decode.h \
	input/decompress.c input/decompress.h \
	input/lines.c input/lines.h \
	input/path.c input/path.h \
	input/rows.c input/rows.h \
	input/stream.c input/stream.h \
	input/table_outline.c input/table_outline.h \
	input/word.c input/word.h
