libprogram_a_SOURCES += \
	sim/id_map.c sim/id_map.h

dist_doc_DATA += doc/sim.md
EXTRA_DIST += data/README.md data/cs186/expected-hits.csv data/cs186/performance.txt \
	data/cs186/six-queries.trace.zst data/logs/fio.txt data/logs/lackey.txt

include sim/trace/package.mk
include sim/replay/package.mk
include sim/report/package.mk
include sim/explain/package.mk
include sim/html/package.mk
include sim/verify/package.mk
