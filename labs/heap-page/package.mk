EXTRA_DIST += \
	labs/heap-page/alternatives.json \
	labs/heap-page/answer/slotted_page.c \
	labs/heap-page/borrowed.json \
	labs/heap-page/handout.md \
	labs/heap-page/mistakes.json \
	labs/heap-page/mutants.json \
	labs/heap-page/page_checker.py \
	labs/heap-page/page_driver.c \
	labs/heap-page/rubric.json \
	labs/heap-page/scenarios.txt \
	labs/heap-page/slotted_page.h \
	labs/heap-page/starter/slotted_page.c
