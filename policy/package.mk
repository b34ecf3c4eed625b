pkginclude_HEADERS += include/minibase/policy.h

# The registry, and the containers that policies share.
libcore_la_SOURCES += \
	base/frame_heap.c base/frame_heap.h \
	policy/frame_list.c policy/frame_list.h \
	policy/frame_queues.c policy/frame_queues.h \
	policy/instance.c policy/instance.h \
	policy/spec.c policy/spec.h \
	policy/text.c policy/text.h \
	policy/registry.c policy/builtin.h

# One file for each policy.
libcore_la_SOURCES += \
	policy/clock.c \
	policy/fifo.c \
	policy/lru.c \
	policy/mru.c \
	policy/round_robin.c
