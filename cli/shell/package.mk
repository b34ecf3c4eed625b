minibase_SOURCES += cli/shell/shell_command.c
libprogram_a_SOURCES += \
	cli/shell/database_table.c cli/shell/database_table.h \
	cli/shell/dialogue.c cli/shell/dialogue.h \
	cli/shell/display.c cli/shell/display.h \
	cli/shell/language.c cli/shell/language.h \
	cli/shell/records.h \
	cli/shell/session.c cli/shell/session.h \
	cli/shell/staging.c cli/shell/staging.h \
	cli/shell/terminal.c cli/shell/terminal.h
