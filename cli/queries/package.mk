minibase_SOURCES += cli/queries/queries_command.c
libprogram_a_SOURCES += \
	cli/queries/experiment.c cli/queries/experiment.h \
	cli/queries/six_queries.c cli/queries/six_queries.h \
	cli/queries/table_load.c cli/queries/table_load.h \
	cli/queries/tuple.c cli/queries/tuple.h
