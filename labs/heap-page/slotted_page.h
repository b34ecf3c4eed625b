/* A slotted page: records of different lengths in one page of a heap file. README.md has the rules.
 *
 *   0        6                    records_start                               size
 *   +--------+------+------+------+----------+----------+------+--------------+
 *   | header | slot | slot |  gap            | record 1 | hole | record 0     |
 *   +--------+------+------+------+----------+----------+------+--------------+
 *             the slots grow -->              <-- the records grow */
#ifndef LABS_HEAP_PAGE_SLOTTED_PAGE_H
#define LABS_HEAP_PAGE_SLOTTED_PAGE_H

#include <minibase/base.h>

enum { PAGE_SMALLEST_SIZE = 32, PAGE_LARGEST_SIZE = 32768 };

/* No record can begin at offset 0, because the header is there. */
enum { PAGE_EMPTY_SLOT = 0 };

/* What page_next returns when there is no further record. */
#define PAGE_NO_RECORD SIZE_MAX

typedef struct page_slot {
    uint16_t offset; /* of the record, from the first byte of the page; or PAGE_EMPTY_SLOT */
    uint16_t length; /* of the record, in bytes; it means nothing in an empty slot */
} page_slot;

/* The first bytes of the page. sizeof(slotted_page) is 6: it does not count the slots. */
typedef struct slotted_page {
    uint16_t size;          /* of the whole page, in bytes */
    uint16_t slot_count;    /* the empty slots included */
    uint16_t records_start; /* the offset at which the gap ends */
    page_slot slots[];
} slotted_page;

/* Makes a page without records. Before the call, its `size` bytes may hold anything. */
void page_init(slotted_page *page, size_t size);

/* The bytes of the gap and of all holes together. */
size_t page_free_space(const slotted_page *page);

/* Copies a record into the page, and gives its number. MB_ERR_NO_SPACE. */
mb_status page_insert(slotted_page *page, const void *record, size_t length, size_t *number);

/* Gives the address of a record inside the page, and its length. MB_ERR_NOT_FOUND. */
mb_status page_get(const slotted_page *page, size_t number, const void **record, size_t *length);

/* Replaces a record, which keeps its number. MB_ERR_NOT_FOUND, MB_ERR_NO_SPACE. */
mb_status page_update(slotted_page *page, size_t number, const void *record, size_t length);

/* MB_ERR_NOT_FOUND. */
mb_status page_delete(slotted_page *page, size_t number);

/* The lowest number of a record that is `from` or higher, or PAGE_NO_RECORD. */
size_t page_next(const slotted_page *page, size_t from);

/* Moves the records together at the end of the page, so that there is no hole. */
void page_compact(slotted_page *page);

#endif
