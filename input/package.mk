libprogram_a_SOURCES += \
	input/decode.c input/decode.h \
	input/decompress.c input/decompress.h \
	input/lines.c input/lines.h \
	input/path.c input/path.h \
	input/rows.c input/rows.h \
	input/separator.c input/separator.h \
	input/stream.c input/stream.h
