pkginclude_HEADERS += include/minibase/base.h include/minibase/minibase.h
libcore_la_SOURCES += \
	base/aligned.h \
	base/compiler.h \
	base/encoding.c base/encoding.h \
	base/error.c base/error.h \
	base/frame_ranks.c base/frame_ranks.h \
	base/frame_set.c base/frame_set.h \
	base/mutex.h \
	base/page_table.c base/page_table.h \
	base/platform.c base/platform.h \
	base/random.h \
	base/status.c \
	base/whole_file.c base/whole_file.h
