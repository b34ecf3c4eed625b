/* The answer of the lab "btree" on the library's pool and a database file, beside an array. The lab
 * has a pool of its own, so this shows that what it teaches is true of the real one. */
#include "base/random.h"
#include "labs/btree/tree.h"

#include <stdio.h>
#include <stdlib.h>

enum { KEYS = 2000, STEPS = 30000, FRAMES = 16 };

static bool is_present[KEYS];

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "%s is wrong; the last error was: %s\n", what, mb_last_error());
        exit(EXIT_FAILURE);
    }
}

static bool count_visit(void *context, btree_key key, btree_value value)
{
    require(is_present[key] && value == ~(btree_value)key, "a visit");
    ++*(size_t *)context;
    return true;
}

static void delete_key(btree *tree, btree_key key)
{
    require(btree_delete(tree, key) == (is_present[key] ? MB_OK : MB_ERR_NOT_FOUND), "a delete");
    is_present[key] = false;
}

static void use_tree(btree *tree)
{
    mb_random random = {tree->order};
    for (unsigned step = 0; step < STEPS; step++) {
        const btree_key key = (btree_key)mb_random_below(&random, KEYS);
        btree_value value = 0;
        require(btree_find(tree, key, &value) == (is_present[key] ? MB_OK : MB_ERR_NOT_FOUND),
                "a search");
        if (mb_random_below(&random, 2) == 0) {
            delete_key(tree, key);
            continue;
        }
        require(btree_insert(tree, key, ~(btree_value)key) ==
                    (is_present[key] ? MB_ERR_EXISTS : MB_OK),
                "an insert");
        is_present[key] = true;
    }
    size_t visits = 0;
    require(btree_scan(tree, 0, KEYS, count_visit, &visits) == MB_OK, "the scan");
    for (btree_key key = 0; key < KEYS; key++) {
        visits -= is_present[key];
        delete_key(tree, key);
    }
    require(visits == 0 && tree->root == MB_NO_PAGE, "the number of keys");
}

int main(void)
{
    mb_disk *disk = NULL;
    mb_pool *pool = NULL;
    const mb_disk_options smallest_pages = {.page_size = MB_MIN_PAGE_SIZE};
    const mb_pool_options options = {.frames = FRAMES, .check_clean_unpins = true};
    require(mb_disk_create("tree.db", &smallest_pages, &disk) == MB_OK &&
                mb_pool_create(mb_disk_device(disk), &options, &pool) == MB_OK,
            "the set-up");
    use_tree(&(btree){pool, MB_NO_PAGE, BTREE_SMALLEST_ORDER});
    use_tree(&(btree){pool, MB_NO_PAGE, BTREE_LARGEST_ORDER});
    mb_disk_counters counters;
    require(mb_pool_destroy(pool) == MB_OK, "the number of pins");
    require(mb_disk_get_counters(disk, &counters) == MB_OK && counters.allocated_pages == 0,
            "the number of pages");
    require(mb_disk_close(disk) == MB_OK, "closing");
    return EXIT_SUCCESS;
}
