bin_PROGRAMS = minibase
minibase_SOURCES = \
	cli/main.c \
	cli/explain_command.c \
	cli/heap_command.c \
	cli/policies_command.c \
	cli/sample_command.c \
	cli/sim_command.c \
	cli/verify_command.c
minibase_LDADD = $(PROGRAM_CODE) libcore.la
# Plug-ins may call mb_set_error.
minibase_LDFLAGS = -export-dynamic

libprogram_a_SOURCES += \
	cli/cli.h \
	cli/database.c cli/database.h \
	cli/layers.c cli/layers.h \
	cli/line_load.c cli/line_load.h \
	cli/messages.c \
	cli/options.c \
	cli/runs.c cli/runs.h \
	cli/signals.c cli/signals.h

include cli/btree/package.mk
include cli/db/package.mk
include cli/queries/package.mk
include cli/shell/package.mk
