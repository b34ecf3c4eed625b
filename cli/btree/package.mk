minibase_SOURCES += \
	cli/btree/btree_command.c \
	cli/btree/dump_format.c cli/btree/dump_format.h \
	cli/btree/entry_load.c cli/btree/entry_load.h \
	cli/btree/entry_print.c cli/btree/entry_print.h \
	cli/btree/tree_outline.c cli/btree/tree_outline.h \
	cli/btree/tree_picture.c cli/btree/tree_picture.h
