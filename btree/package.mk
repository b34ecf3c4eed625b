pkginclude_HEADERS += include/minibase/btree.h
libcore_la_SOURCES += \
	btree/btree.c \
	btree/delete_entry.c \
	btree/get_entry.c \
	btree/handle.h \
	btree/key.h \
	btree/key_search.c btree/key_search.h \
	btree/merge.c btree/merge.h \
	btree/overflow.c btree/overflow.h \
	btree/put_entry.c \
	btree/range_scan.c \
	btree/split.c btree/split.h \
	btree/tree_format.h \
	btree/tree_inspection.c \
	btree/tree_node.c btree/tree_node.h \
	btree/walk.c btree/walk.h
