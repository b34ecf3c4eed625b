/* The two copies of the header, at the start of the file. doc/file-format.md has the layout. */
#ifndef STORAGE_COW_HEADER_H
#define STORAGE_COW_HEADER_H

#include "storage/cow/page_map.h"
#include "storage/os/file.h"

enum {
    MB_FORMAT_VERSION = 1,
    MB_HEADER_SIZE = 512,     /* one sector */
    MB_HEADER_SPACING = 4096, /* so that the copies share no block, whatever the page size */
    MB_HEADERS_END = 2 * MB_HEADER_SPACING
};

/* The file holds three arrays of pages, each numbered from 0. */
typedef enum mb_area { MB_AREA_DATA, MB_AREA_SPACE_MAP, MB_AREA_DIRECTORY, MB_AREAS } mb_area;

typedef struct mb_header {
    uint32_t page_size;
    uint64_t max_pages;  /* 0 for no limit */
    uint64_t generation; /* rises with each commit */
    struct {
        uint64_t pages;
        mb_location root;
    } areas[MB_AREAS];
} mb_header;

/* What the two copies say together. */
typedef struct mb_header_pair {
    mb_header newest;
    unsigned newest_copy; /* 0 or 1 */
    bool other_is_damaged;
    uint64_t file_size; /* just after the copies were read */
} mb_header_pair;

bool mb_is_page_size(uint64_t size);

/* Fills MB_HEADER_SIZE bytes. */
void mb_header_encode(const mb_header *header, uint8_t *bytes);

/* Reads both copies. Its messages tell apart a file that is empty, foreign, newer, cut short or
 * damaged. */
mb_status mb_header_read(const mb_file *file, mb_header_pair *pair);

#endif
