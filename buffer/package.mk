pkginclude_HEADERS += include/minibase/buffer.h
