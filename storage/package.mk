pkginclude_HEADERS += include/minibase/storage.h
libcore_la_SOURCES += storage/block_device.c storage/device.c storage/null_device.c
