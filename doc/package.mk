# Each package lists its own pages of the manual. These belong to none.
dist_doc_DATA += doc/architecture.md doc/buffer.md doc/developing.md doc/performance.md \
	doc/systems.md
dist_man1_MANS = doc/minibase.1
EXTRA_DIST += doc/completion.bash
dist_examples_DATA += doc/examples/hello.c doc/examples/window_policy.c doc/examples/window_pool.c

# bash-completion finds a script by the name of its command.
completiondir = $(datadir)/bash-completion/completions
completion_DATA = doc/minibase
CLEANFILES += doc/minibase
doc/minibase: doc/completion.bash
	$(AM_V_GEN)$(MKDIR_P) doc && cat $(srcdir)/doc/completion.bash >$@
