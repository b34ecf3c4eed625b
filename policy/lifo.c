/* LIFO: the victim is the unpinned page that was loaded most recently. Hits change nothing.
 *
 * Source: the buffer manager labs of the Minibase courses. */
#include "base/error.h"
#include "base/frame_heap.h"
#include "policy/builtin.h"
#include "policy/frame_list.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct lifo_policy {
    mb_frame_heap unpinned; /* the latest load first */
    mb_frame_list stack;    /* all pages in order of loading; only `describe` reads it */
    uint64_t loads;
    uint64_t loaded_at[]; /* by frame, counted from 1 */
} lifo_policy;

static void destroy(void *self)
{
    lifo_policy *const lifo = self;
    mb_frame_heap_release(&lifo->unpinned);
    mb_frame_list_release(&lifo->stack);
    free(lifo);
}

static mb_status create(const mb_policy_setup *setup, void **self)
{
    lifo_policy *const lifo = calloc(1, sizeof *lifo + setup->frames * sizeof(uint64_t));
    if (lifo == NULL) {
        return MB_FAIL_MEMORY("the policy");
    }
    if (mb_frame_heap_init(&lifo->unpinned, setup->frames) != MB_OK ||
        mb_frame_list_init(&lifo->stack, setup->frames) != MB_OK) {
        destroy(lifo);
        return MB_ERR_NO_MEMORY;
    }
    *self = lifo;
    return MB_OK;
}

static void state_changed(void *self, mb_frame_id frame, mb_frame_state state,
                          MB_UNUSED mb_page_id page, MB_UNUSED unsigned flags)
{
    lifo_policy *const lifo = self;
    if (state == MB_FRAME_LOADED) {
        lifo->loaded_at[frame] = ++lifo->loads;
        mb_frame_list_append(&lifo->stack, frame);
    } else if (state == MB_FRAME_UNPINNED) {
        mb_frame_heap_put(&lifo->unpinned, frame,
                          (mb_priority){.key = UINT64_MAX - lifo->loaded_at[frame]});
    } else if (state == MB_FRAME_PINNED) {
        mb_frame_heap_remove(&lifo->unpinned, frame);
    } else if (mb_frame_is_emptied(frame, state)) {
        mb_frame_heap_remove(&lifo->unpinned, frame);
        mb_frame_list_remove(&lifo->stack, frame);
    }
}

static mb_frame_id pick_victim(void *self, MB_UNUSED mb_page_id incoming)
{
    const lifo_policy *const lifo = self;
    return mb_frame_heap_first(&lifo->unpinned);
}

static void describe(const void *self, mb_frame_id frame, char *text, size_t size)
{
    const lifo_policy *const lifo = self;
    if (frame != MB_NO_FRAME && mb_frame_list_contains(&lifo->stack, frame)) {
        snprintf(text, size, "stack #%u", mb_frame_list_place_from_newest(&lifo->stack, frame));
    }
}

static void explain(MB_UNUSED const void *self, MB_UNUSED mb_frame_id victim, char *text,
                    size_t size)
{
    snprintf(text, size, "last in: the unpinned page that was loaded most recently");
}

const mb_policy_type mb_lifo_policy = {
    .interface_version = MB_POLICY_INTERFACE,
    .name = "lifo",
    .summary = "last in, first out: the page loaded most recently",
    .create = create,
    .destroy = destroy,
    .state_changed = state_changed,
    .pick_victim = pick_victim,
    .describe = describe,
    .explain = explain,
};
