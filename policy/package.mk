pkginclude_HEADERS += include/minibase/policy.h
libcore_la_SOURCES += policy/instance.h
