pkginclude_HEADERS += include/minibase/policy.h

# The registry, and the containers that policies share.
libcore_la_SOURCES += \
	base/frame_heap.c base/frame_heap.h \
	policy/adaptive_ghosts.c policy/adaptive_ghosts.h \
	policy/builtin.c policy/builtin.h \
	policy/frame_list.c policy/frame_list.h \
	policy/frame_queues.c policy/frame_queues.h \
	policy/ghost_list.c policy/ghost_list.h \
	policy/instance.c policy/instance.h \
	policy/page_history.c policy/page_history.h \
	policy/spec.c policy/spec.h \
	policy/text.c policy/text.h \
	policy/registry.c

# One file for each policy.
libcore_la_SOURCES += \
	policy/adaptive.c \
	policy/arc.c \
	policy/clock.c \
	policy/fifo.c \
	policy/lfu.c \
	policy/lifo.c \
	policy/lirs.c \
	policy/love_hate.c \
	policy/lru.c \
	policy/lru_k.c \
	policy/mru.c \
	policy/pgclock.c \
	policy/random.c \
	policy/round_robin.c \
	policy/s3_fifo.c \
	policy/sieve.c \
	policy/two_queue.c \
	policy/two_queue_full.c

dist_doc_DATA += doc/add-a-policy.md doc/policies.md
