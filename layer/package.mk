pkginclude_HEADERS += include/minibase/check.h include/minibase/helpers.h include/minibase/layer.h
libcore_la_SOURCES += \
	layer/checker.c layer/checker.h \
	layer/drop_by_name.c \
	layer/drop_list.c layer/drop_list.h \
	layer/headless_files.c layer/headless_files.h \
	layer/named_file.c layer/named_file.h \
	layer/page_bitmap.h \
	layer/page_label.c layer/page_label.h \
	layer/tagged_pins.c
