bin_PROGRAMS = minibase
minibase_SOURCES = \
	cli/main.c \
	cli/db.c \
	cli/explain.c \
	cli/heap.c \
	cli/policies.c \
	cli/queries.c \
	cli/sample.c \
	cli/shell.c \
	cli/sim.c \
	cli/verify.c
minibase_LDADD = $(PROGRAM_CODE) libcore.la
# Plug-ins may call mb_set_error.
minibase_LDFLAGS = -export-dynamic

libprogram_a_SOURCES += \
	cli/cli.h \
	cli/db_report.c cli/db_report.h \
	cli/messages.c \
	cli/options.c \
	cli/runs.c cli/runs.h

include cli/shell/package.mk
include cli/tables/package.mk
