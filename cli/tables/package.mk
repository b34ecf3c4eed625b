libprogram_a_SOURCES += \
	cli/tables/database.c cli/tables/database.h \
	cli/tables/experiment.c cli/tables/experiment.h \
	cli/tables/interruption.c cli/tables/interruption.h \
	cli/tables/lines.c cli/tables/lines.h \
	cli/tables/outline.c cli/tables/outline.h \
	cli/tables/six_queries.c cli/tables/six_queries.h \
	cli/tables/table.c cli/tables/table.h \
	cli/tables/tuple.c cli/tables/tuple.h
