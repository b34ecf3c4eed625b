
# make table    writes Project1/, the table that the grader uses, for trying your program by hand
.PHONY: table
table:
	@cd kit && $(PYTHON) -B -m labs.shell.table ../Project1
