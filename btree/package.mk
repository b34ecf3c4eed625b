pkginclude_HEADERS += include/minibase/btree.h
libcore_la_SOURCES += \
	btree/btree.c \
	btree/delete.c \
	btree/format.h \
	btree/get.c \
	btree/handle.h \
	btree/inspect.c \
	btree/key.h \
	btree/merge.c btree/merge.h \
	btree/node.c btree/node.h \
	btree/overflow.c btree/overflow.h \
	btree/put.c \
	btree/scan.c \
	btree/search.c btree/search.h \
	btree/split.c btree/split.h \
	btree/walk.c btree/walk.h
