/* Builds the tree of a run, and reports what each call does to it. */
#include "labs/btree/tree_driver.h"

#include "labs/btree/strict_pool.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static btree tree;
static btree given; /* the copy that the student's code gets */
static mb_status error;

/* Reads a tree such as "[[10,20]30[30,40]]". */
typedef struct tree_reader {
    const char *rest;
    btree_node *latest_leaf;
} tree_reader;

static bool skip(tree_reader *reader, char sign)
{
    const bool is_there = *reader->rest == sign;
    reader->rest += is_there;
    return is_there;
}

static btree_key read_key(tree_reader *reader, btree_node *node)
{
    char *end = NULL;
    const btree_key key = strtoll(reader->rest, &end, 10);
    if (end == reader->rest || node->count == BTREE_LARGEST_ORDER) {
        driver_fail("the tree cannot be read from here on: %.20s", reader->rest);
    }
    reader->rest = end;
    node->keys[node->count++] = key;
    return key;
}

/* Begins after the opening bracket, and returns the node's level. */
/* NOLINTNEXTLINE(misc-no-recursion): it goes only as deep as the tree is high */
static uint32_t read_node(tree_reader *reader, mb_page_id *id)
{
    btree_node *const node = strict_pool_add_page(tree.pool, id);
    node->next = MB_NO_PAGE;
    while (skip(reader, '[')) {
        node->level = read_node(reader, &node->children[node->count]) + 1;
        if (skip(reader, ']')) {
            return node->level;
        }
        (void)read_key(reader, node);
    }
    do {
        const btree_value value = (btree_value)read_key(reader, node) * 100;
        node->values[node->count - 1] = value;
    } while (skip(reader, ',') || !skip(reader, ']'));
    if (reader->latest_leaf != NULL) {
        reader->latest_leaf->next = *id;
    }
    reader->latest_leaf = node;
    return 0;
}

void tree_driver_start(void)
{
    static const char prefix[] = "tree=[";
    tree.pool =
        strict_pool_create(driver_option("ids", 0), (unsigned char)driver_option("junk", 0));
    tree.root = MB_NO_PAGE;
    tree.order = (uint32_t)driver_option("order", BTREE_SMALLEST_ORDER);
    error = (mb_status)driver_option("error", MB_ERR_IO);
    for (size_t index = 1; *driver_word(index) != '\0'; index++) {
        if (strncmp(driver_word(index), prefix, strlen(prefix)) == 0) {
            tree_reader reader = {.rest = driver_word(index) + strlen(prefix)};
            (void)read_node(&reader, &tree.root);
        }
    }
    (void)tree_driver_begin_call();
    tree_driver_end_call(MB_OK);
}

void tree_driver_end(void)
{
    strict_pool_free(tree.pool);
}

btree_key tree_driver_key(size_t index)
{
    return strtoll(driver_word(index), NULL, 10);
}

btree *tree_driver_begin_call(void)
{
    strict_pool_begin_call(tree.pool, driver_option("fail", 0), error);
    given = tree;
    return &given;
}

void tree_driver_end_call(mb_status status)
{
    driver_report("status", "%s", mb_status_name(status));
    if (strict_pool_end_call(tree.pool)) {
        tree.root = given.root;
    }
    driver_report("root", "%" PRIu64, tree.root);
}
