EXTRA_DIST += \
	labs/btree/__init__.py \
	labs/btree/alternatives.json \
	labs/btree/answer/delete.c \
	labs/btree/answer/insert.c \
	labs/btree/answer/search.c \
	labs/btree/borrowed.json \
	labs/btree/delete_driver.c \
	labs/btree/handout.md \
	labs/btree/insert_driver.c \
	labs/btree/mistakes.json \
	labs/btree/mutants.json \
	labs/btree/random_trees.py \
	labs/btree/reported_tree.py \
	labs/btree/rubric.json \
	labs/btree/scenarios.txt \
	labs/btree/search_driver.c \
	labs/btree/starter/delete.c \
	labs/btree/starter/insert.c \
	labs/btree/starter/search.c \
	labs/btree/strict_pool.c \
	labs/btree/strict_pool.h \
	labs/btree/tree.h \
	labs/btree/tree_checker.py \
	labs/btree/tree_driver.c \
	labs/btree/tree_driver.h
