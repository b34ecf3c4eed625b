include sim/trace/package.mk
include sim/explain/package.mk
include sim/html/package.mk
include sim/verify/package.mk
