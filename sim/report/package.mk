libprogram_a_SOURCES += \
	sim/report/escape.c sim/report/escape.h \
	sim/report/report.c sim/report/report.h \
	sim/report/report_output.c \
	sim/report/report_table.c
