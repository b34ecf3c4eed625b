/* A slotted page. README.md has the rules, and kit/labs/heap-page/slotted_page.h the structures.
 * The byte at an offset is `((unsigned char *)page)[offset]`. You will want helpers of your own,
 * such as one that says whether a number has a record. */
#include "labs/heap-page/slotted_page.h"

#include <string.h>

#define NOT_WRITTEN() MB_FAIL(MB_ERR_ARGUMENT, "%s is not written yet", __func__)

void page_init(slotted_page *page, size_t size)
{
    /* TODO: fill in the header. */
    (void)page, (void)size;
}

size_t page_free_space(const slotted_page *page)
{
    /* TODO: count the holes as well as the gap. */
    (void)page;
    return 0;
}

mb_status page_insert(slotted_page *page, const void *record, size_t length, size_t *number)
{
    /* TODO: choose the slot, and see whether the record fits. A new slot needs room in the gap too,
     * before you write to it. */
    (void)page, (void)record, (void)length;
    *number = PAGE_NO_RECORD;
    return NOT_WRITTEN();
}

mb_status page_get(const slotted_page *page, size_t number, const void **record, size_t *length)
{
    /* TODO: look the record up in its slot. */
    (void)page, (void)number;
    *record = NULL;
    *length = 0;
    return NOT_WRITTEN();
}

mb_status page_update(slotted_page *page, size_t number, const void *record, size_t length)
{
    /* TODO: see whether the new record fits before you give up the old one. */
    (void)page, (void)number, (void)record, (void)length;
    return NOT_WRITTEN();
}

mb_status page_delete(slotted_page *page, size_t number)
{
    /* TODO: make the slot empty. No other record may get a new number. */
    (void)page, (void)number;
    return NOT_WRITTEN();
}

size_t page_next(const slotted_page *page, size_t from)
{
    /* TODO: skip the empty slots. */
    (void)page, (void)from;
    return PAGE_NO_RECORD;
}

void page_compact(slotted_page *page)
{
    /* TODO: move the records, and do not overwrite one that has yet to move. */
    (void)page;
}
