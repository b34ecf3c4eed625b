minibase_SOURCES += cli/db/db_command.c
libprogram_a_SOURCES += \
	cli/db/db_report.c cli/db/db_report.h \
	cli/db/db_structure.c
