pkginclude_HEADERS += include/minibase/heap.h
