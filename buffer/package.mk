pkginclude_HEADERS += include/minibase/buffer.h
libcore_la_SOURCES += \
	buffer/allocate.c \
	buffer/flush.c \
	buffer/inspect.c \
	buffer/lane.c buffer/lane.h \
	buffer/latch.c buffer/latch.h \
	buffer/memory.c buffer/memory.h \
	buffer/page_latch.c \
	buffer/pin.c \
	buffer/pool.c buffer/pool.h \
	buffer/prefetch.c \
	buffer/recorder.c \
	buffer/replace.c \
	buffer/sharing.c buffer/sharing.h \
	buffer/watch.c buffer/watch.h
