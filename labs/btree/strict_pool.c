/* See strict_pool.h. */
#include "labs/btree/strict_pool.h"

#include "labs/common/driver.h"

#include <inttypes.h>
#include <minibase/helpers.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Where Valgrind's header is installed, Valgrind also sees a read of a frame without a pin. */
#if __has_include(<valgrind/memcheck.h>)
#include <valgrind/memcheck.h>
#else
#define VALGRIND_MAKE_MEM_NOACCESS(address, size) 0
#define VALGRIND_MAKE_MEM_DEFINED(address, size) 0
#endif

enum { FRAMES = 64, MOST_PAGES = 1 << 13, LONGEST_NUMBER = 21 };

typedef struct stored_page {
    mb_page_id id;
    bool is_allocated;
    btree_node node;
    uint32_t pin_count;
    mb_frame_id frame; /* while it is pinned */
    bool frame_is_dirty;

    /* The rest is about the current call. */
    bool is_touched;
    struct stored_page *next_touched;
    bool was_allocated;
    btree_node old_node;
    bool was_marked;
    bool has_unmarked_change;
} stored_page;

typedef struct pool_frame {
    btree_node *bytes; /* allocated at its first use */
    mb_page_id page;   /* the latest that it held */
    enum { FRAME_IDLE, FRAME_PINNED, FRAME_JUST_LEFT } state;
} pool_frame;

struct mb_pool {
    uint64_t id_mask;
    stored_page *pages[MOST_PAGES];
    size_t page_count;
    pool_frame frames[FRAMES];
    unsigned char junk[sizeof(btree_node)];

    /* The rest is about the current call. */
    stored_page *touched;
    mb_frame_id next_frame;
    uint64_t pins;
    uint64_t requests; /* pins and new pages */
    uint64_t failing;
    mb_status error;
    bool is_misused;
};

/* ---- Pages and frames ---- */

static mb_status misuse(mb_pool *pool, mb_status status, const char *what, mb_page_id id)
{
    if (!pool->is_misused) {
        driver_report("misuse", "%s (page %" PRIu64 ")", what, id);
    }
    pool->is_misused = true;
    return MB_FAIL(status, "%s", what);
}

static size_t key_count(const btree_node *node)
{
    return MB_MIN(node->count, BTREE_LARGEST_ORDER);
}

static size_t value_or_child_count(const btree_node *node)
{
    return key_count(node) + (node->level > 0);
}

/* The unused parts of a node may hold anything. */
static bool is_same_node(const btree_node *one, const btree_node *other)
{
    return one->level == other->level && one->count == other->count &&
           (one->level > 0 || one->next == other->next) &&
           memcmp(one->keys, other->keys, key_count(one) * sizeof(btree_key)) == 0 &&
           memcmp(one->children, other->children, value_or_child_count(one) * sizeof(uint64_t)) ==
               0;
}

static stored_page *find_page(const mb_pool *pool, mb_page_id id)
{
    const uint64_t index = id ^ pool->id_mask;
    return index < pool->page_count && pool->pages[index]->is_allocated ? pool->pages[index] : NULL;
}

static void touch(mb_pool *pool, stored_page *page)
{
    if (!page->is_touched) {
        page->is_touched = true;
        page->next_touched = pool->touched;
        pool->touched = page;
        page->was_allocated = page->is_allocated;
        page->old_node = page->node;
        page->was_marked = page->has_unmarked_change = false;
    }
}

static void inspect_left_frame(mb_pool *pool, pool_frame *frame)
{
    if (frame->state == FRAME_JUST_LEFT) {
        (void)VALGRIND_MAKE_MEM_DEFINED(frame->bytes, sizeof(btree_node));
        if (memcmp((const unsigned char *)frame->bytes, pool->junk, sizeof pool->junk) != 0) {
            (void)misuse(pool, MB_OK, "a node was written to after its last unpin", frame->page);
        }
        frame->state = FRAME_IDLE;
    }
}

/* The frames are taken in turn, so that junk stays in one for as long as possible. */
static mb_status load(mb_pool *pool, stored_page *page)
{
    for (unsigned step = 0; step < FRAMES; step++) {
        page->frame = pool->next_frame++ % FRAMES;
        pool_frame *const frame = &pool->frames[page->frame];
        if (frame->state != FRAME_PINNED) {
            inspect_left_frame(pool, frame);
            if (frame->bytes == NULL) {
                frame->bytes = driver_allocate(1, sizeof(btree_node));
            }
            *frame->bytes = page->node;
            frame->page = page->id;
            frame->state = FRAME_PINNED;
            page->frame_is_dirty = false;
            return MB_OK;
        }
    }
    return misuse(pool, MB_ERR_POOL_FULL, "every frame is pinned, and more is asked for", page->id);
}

static void unload(mb_pool *pool, stored_page *page)
{
    pool_frame *const frame = &pool->frames[page->frame];
    page->node = *frame->bytes;
    page->pin_count = 0;
    memcpy(frame->bytes, pool->junk, sizeof pool->junk);
    frame->state = FRAME_JUST_LEFT;
    (void)VALGRIND_MAKE_MEM_NOACCESS(frame->bytes, sizeof(btree_node));
}

static mb_status add_pin(mb_pool *pool, stored_page *page, mb_page *pin)
{
    touch(pool, page);
    if (page->has_unmarked_change) {
        driver_report("unmarked", "%" PRIu64, page->id);
        page->has_unmarked_change = false;
    }
    const mb_status status = page->pin_count == 0 ? load(pool, page) : MB_OK;
    if (status == MB_OK) {
        page->pin_count++;
        *pin = (mb_page){page->id, pool->frames[page->frame].bytes, page->frame};
    }
    return status;
}

static stored_page *find_pinned(const mb_pool *pool, const mb_page *pin)
{
    stored_page *const page = find_page(pool, pin->id);
    return page != NULL && page->pin_count > 0 && page->frame == pin->frame ? page : NULL;
}

/* ---- The calls of <minibase/buffer.h> ---- */

static const mb_page no_pin = {.id = MB_NO_PAGE, .data = NULL, .frame = MB_NO_FRAME};

mb_status mb_pool_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page)
{
    *page = no_pin;
    pool->pins++;
    stored_page *const stored = find_page(pool, id);
    if (stored == NULL) {
        return misuse(pool, MB_ERR_NOT_ALLOCATED,
                      "mb_pool_pin got a page that does not exist; is the id wrong, or was it read"
                      " from a node after its unpin?",
                      id);
    }
    if ((flags & ~MB_PIN_SCAN) != 0) {
        return misuse(pool, MB_ERR_ARGUMENT, "mb_pool_pin got flags other than MB_PIN_SCAN", id);
    }
    if (++pool->requests == pool->failing) {
        return MB_FAIL(pool->error, "this pin fails on purpose");
    }
    return add_pin(pool, stored, page);
}

mb_status mb_pool_new_page(mb_pool *pool, uint64_t count, mb_page *first)
{
    *first = no_pin;
    mb_page_id id = pool->page_count ^ pool->id_mask;
    if (count != 1) {
        return misuse(pool, MB_ERR_ARGUMENT, "mb_pool_new_page got a count other than 1", id);
    }
    if (pool->page_count == MOST_PAGES) {
        return misuse(pool, MB_ERR_NO_SPACE, "far too many pages were made", id);
    }
    if (++pool->requests == pool->failing) {
        return MB_FAIL(pool->error, "this new page fails on purpose");
    }
    (void)strict_pool_add_page(pool, &id);
    return add_pin(pool, find_page(pool, id), first);
}

mb_status mb_pool_mark_dirty(mb_pool *pool, const mb_page *page)
{
    stored_page *const stored = find_pinned(pool, page);
    if (stored == NULL) {
        return misuse(pool, MB_ERR_NOT_PINNED, "mb_pool_mark_dirty got no pin", page->id);
    }
    stored->frame_is_dirty = stored->was_marked = true;
    return MB_OK;
}

mb_status mb_pool_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode)
{
    stored_page *const stored = find_pinned(pool, page);
    if (stored == NULL) {
        return misuse(pool, MB_ERR_NOT_PINNED, "mb_pool_unpin got no pin", page->id);
    }
    if (mode == MB_DIRTY) {
        stored->frame_is_dirty = stored->was_marked = true;
    }
    if (--stored->pin_count == 0) {
        stored->has_unmarked_change = !stored->frame_is_dirty &&
                                      !is_same_node(&stored->node, pool->frames[page->frame].bytes);
        unload(pool, stored);
    }
    *page = no_pin;
    return MB_OK;
}

mb_status mb_pool_free_page(mb_pool *pool, mb_page_id id)
{
    stored_page *const stored = find_page(pool, id);
    if (stored == NULL) {
        return misuse(pool, MB_ERR_NOT_ALLOCATED,
                      "mb_pool_free_page got a page that does not exist", id);
    }
    if (stored->pin_count > 0) {
        return misuse(pool, MB_ERR_PINNED, "mb_pool_free_page got a pinned page", id);
    }
    touch(pool, stored);
    stored->is_allocated = false;
    return MB_OK;
}

mb_status mb_pool_free_pinned(mb_pool *pool, mb_page *page)
{
    stored_page *const stored = find_pinned(pool, page);
    if (stored == NULL) {
        return misuse(pool, MB_ERR_NOT_PINNED, "mb_pool_free_pinned got no pin", page->id);
    }
    if (stored->pin_count > 1) {
        return misuse(pool, MB_ERR_PINNED, "mb_pool_free_pinned got a page with other pins",
                      page->id);
    }
    unload(pool, stored);
    stored->is_allocated = false;
    *page = no_pin;
    return MB_OK;
}

uint32_t mb_pool_page_size(const mb_pool *pool)
{
    (void)pool;
    return sizeof(btree_node);
}

/* ---- The calls of the driver ---- */

mb_pool *strict_pool_create(uint64_t id_mask, unsigned char junk)
{
    mb_pool *const pool = driver_allocate(1, sizeof *pool);
    pool->id_mask = id_mask;
    memset(pool->junk, junk, sizeof pool->junk);
    return pool;
}

void strict_pool_free(mb_pool *pool)
{
    for (size_t index = 0; index < pool->page_count; index++) {
        free(pool->pages[index]);
    }
    for (size_t index = 0; index < FRAMES; index++) {
        free(pool->frames[index].bytes);
    }
    free(pool);
}

btree_node *strict_pool_add_page(mb_pool *pool, mb_page_id *id)
{
    if (pool->page_count == MOST_PAGES) {
        driver_fail("a tree cannot have more than %d pages", MOST_PAGES);
    }
    stored_page *const page = driver_allocate(1, sizeof *page);
    page->id = *id = pool->page_count ^ pool->id_mask;
    pool->pages[pool->page_count++] = page;
    touch(pool, page);
    page->is_allocated = true;
    return &page->node;
}

void strict_pool_begin_call(mb_pool *pool, uint64_t failing, mb_status error)
{
    pool->pins = pool->requests = pool->next_frame = 0;
    pool->failing = failing;
    pool->error = error;
    pool->is_misused = false;
}

/* The id, level, next and count; then the keys; then the values or children. */
static void report_node(mb_page_id id, const btree_node *node)
{
    char text[(2 * BTREE_LARGEST_ORDER + 1) * LONGEST_NUMBER + 1] = "";
    size_t used = 0;
    for (size_t index = 0; index < key_count(node); index++) {
        used += (size_t)snprintf(text + used, sizeof text - used, " %" PRId64, node->keys[index]);
    }
    for (size_t index = 0; index < value_or_child_count(node); index++) {
        used +=
            (size_t)snprintf(text + used, sizeof text - used, " %" PRIu64, node->children[index]);
    }
    driver_report("node", "%" PRIu64 " %" PRIu32 " %" PRIu64 " %" PRIu32 "%s", id, node->level,
                  node->level > 0 ? MB_NO_PAGE : node->next, node->count, text);
}

static void report_changes(const stored_page *page)
{
    if (!page->is_allocated) {
        driver_report("freed", "%" PRIu64, page->id);
        return;
    }
    if (!page->was_allocated || !is_same_node(&page->node, &page->old_node)) {
        report_node(page->id, &page->node);
    }
    if (page->was_marked) {
        driver_report("dirty", "%" PRIu64, page->id);
    }
    if (page->has_unmarked_change) {
        driver_report("unmarked", "%" PRIu64, page->id);
    }
}

bool strict_pool_end_call(mb_pool *pool)
{
    const bool has_failed = pool->failing > 0 && pool->requests >= pool->failing;
    size_t pages = 0;
    for (stored_page *page = pool->touched; page != NULL; page = page->next_touched) {
        if (page->pin_count > 0) {
            driver_report("held", "%" PRIu64, page->id);
            unload(pool, page);
        }
        if (has_failed) {
            page->is_allocated = page->was_allocated;
            page->node = page->old_node;
        } else {
            report_changes(page);
        }
        page->is_touched = false;
        pages++;
    }
    pool->touched = NULL;
    for (size_t index = 0; index < FRAMES; index++) {
        inspect_left_frame(pool, &pool->frames[index]);
    }
    driver_report("pins", "%" PRIu64, pool->pins);
    driver_report("pages", "%zu", pages);
    if (has_failed) {
        driver_report("failed", "%s", mb_status_name(pool->error));
    }
    return !has_failed;
}
