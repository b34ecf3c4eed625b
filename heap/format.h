/* Where things are on the three kinds of page of a heap file. doc/heap-format.md tells the same in
 * words. Numbers are little-endian, and a page id of 0 is a null link. */
#ifndef HEAP_FORMAT_H
#define HEAP_FORMAT_H

#include <minibase/layer.h>

enum { HEAP_VERSION = 1 };

/* Each page starts with the tag and the file id that layer.h describes. */
typedef enum heap_page_tag {
    TAG_HEADER = MB_TAG('M', 'B', 'H', 'F'),
    TAG_DIRECTORY = MB_TAG('M', 'B', 'H', 'D'),
    TAG_RECORDS = MB_TAG('M', 'B', 'H', 'R')
} heap_page_tag;

/* u64, not on the header: the place in the file of this record page, or of the first one below this
 * directory page. */
enum { PAGE_NUMBER = 16 };

/* The header page, which is also the root of the page directory. */
enum {
    HEADER_UNORDERED = 6,     /* u16: 1 once a record has been deleted or updated */
    HEADER_RECORD_COUNT = 16, /* u64 */
    HEADER_PAGE_COUNT = 24,   /* u64: record pages */
    HEADER_CURRENT_PAGE = 32, /* u64: the record page that an insert tries first */
    HEADER_NEXT_SERIAL = 40   /* u32 */
};

/* A directory page. The header has its entries in the same place. */
enum {
    DIRECTORY_LEVEL = 4, /* u16: 0 if the entries name record pages */
    DIRECTORY_ENTRIES = 48,
    ENTRY_PAGE = 0, /* u64 */
    ENTRY_ROOM = 8, /* u16 */
    ENTRY_SIZE = 10
};

/* More than a disk can hold, and few enough that a directory has at most MAX_LEVELS levels and no
 * count overflows. */
#define MAX_RECORD_PAGES (UINT64_C(1) << 48)
enum { MAX_LEVELS = 9 };

/* A record page. */
enum {
    RECORDS_SLOT_COUNT = 4, /* u16 */
    RECORDS_FIRST_FREE = 6, /* u16: the lowest free slot, or the slot count */
    RECORDS_SLOTS = 24,
    SLOT_DEPTH = 0,  /* u16: the cell starts this far before the end of the page */
    SLOT_LENGTH = 2, /* u16: bytes in the cell, without padding */
    SLOT_STAMP = 4,  /* u32: the slot's kind, above a serial number of SERIAL_BITS */
    SLOT_SIZE = 8,
    SERIAL_BITS = 30,
    SERIAL_MASK = (1 << SERIAL_BITS) - 1
};

typedef enum heap_slot_kind {
    SLOT_FREE,
    SLOT_RECORD,  /* the record is here, at the home that its id names */
    SLOT_FORWARD, /* the record outgrew its home; the cell says where it is */
    SLOT_MOVED    /* the bytes of such a record, which only its SLOT_FORWARD leads to */
} heap_slot_kind;

/* The cell of a SLOT_FORWARD. Shorter cells are padded to its size, so any record can be moved. */
enum {
    FORWARD_PAGE = 0, /* u64 */
    FORWARD_SLOT = 8, /* u16 */
    FORWARD_SIZE = 10
};

#endif
