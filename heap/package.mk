pkginclude_HEADERS += include/minibase/heap.h
libcore_la_SOURCES += \
	heap/change.c \
	heap/format.h \
	heap/free_space.c heap/free_space.h \
	heap/growth.c heap/growth.h \
	heap/heap.c \
	heap/heap_check.c heap/heap_check.h \
	heap/heap_handle.c heap/heap_handle.h \
	heap/lookup.c heap/lookup.h \
	heap/node.c heap/node.h \
	heap/record_page.c heap/record_page.h \
	heap/scan.c \
	heap/temporary.c heap/temporary.h
