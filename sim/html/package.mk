libprogram_a_SOURCES += \
	sim/html/html.c sim/html/html.h
nodist_libprogram_a_SOURCES += sim/html/templates.c
CLEANFILES += sim/html/templates.c

PAGE_FILES = \
	sim/html/page.css sim/html/page.js \
	sim/html/chart.html sim/html/chart.css sim/html/chart.js sim/html/plot.js \
	sim/html/player.html sim/html/player.css sim/html/player.js \
	sim/html/history.js sim/html/views.js
EXTRA_DIST += sim/html/embed.sh $(PAGE_FILES)

sim/html/templates.c: sim/html/embed.sh $(PAGE_FILES)
	$(AM_V_GEN)$(MKDIR_P) sim/html && \
	AWK='$(AWK)' $(SHELL) $(srcdir)/sim/html/embed.sh $(srcdir)/sim/html chart player >$@.new && \
	mv $@.new $@

dist_doc_DATA += doc/explain.md
imagesdir = $(docdir)/images
dist_images_DATA = doc/images/compare.png doc/images/explain.png doc/images/sim.png

# Draws them again, in the source tree. It needs Chromium, its driver and Selenium.
PHONY += pictures
pictures: minibase$(EXEEXT)
	MB_BUILD_DIR='$(abs_top_builddir)' $(PYTHON) -B $(srcdir)/tests/explain/pictures.py \
		$(srcdir)/doc/images
