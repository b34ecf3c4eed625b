#include "tests/storage/reseal.h"

#include "storage/cow/checksum.h"
#include "storage/cow/header.h"

#include <minibase/helpers.h>
#include <string.h>

enum { PAGE_SIZE_AT = 12, AREAS_AT = 32, AREA_SIZE = 24, CHECKSUM_AT = 504, MAX_LINKS = 2048 };

/* A location in the file that leads to a slot in the file. */
typedef struct file_link {
    uint8_t *location;
    unsigned level;
} file_link;

typedef struct walk {
    uint64_t slots;
    file_link links[MAX_LINKS]; /* parents before their children */
    size_t count;
} walk;

static void follow(walk *found, uint8_t *location, unsigned level)
{
    const uint64_t slot = mb_load64(location);
    if (slot != 0 && slot < found->slots && found->count < MAX_LINKS) {
        found->links[found->count++] = (file_link){location, level};
    }
}

static void reseal_maps(uint8_t *file, size_t size, uint32_t page_size)
{
    static walk found;
    found.slots = size / page_size;
    found.count = 0;
    for (size_t area = 0; area < MB_AREAS; area++) {
        uint8_t *const field = file + AREAS_AT + area * AREA_SIZE;
        unsigned height = 0;
        for (uint64_t count = mb_load64(field); count > 1; height++) {
            count = (count - 1) / (page_size / MB_LOCATION_SIZE) + 1;
        }
        follow(&found, field + 8, height);
    }
    for (size_t i = 0; i < found.count; i++) {
        const file_link parent = found.links[i];
        uint8_t *const node = file + mb_load64(parent.location) * page_size;
        for (uint32_t at = 0; at < page_size && parent.level > 0; at += MB_LOCATION_SIZE) {
            follow(&found, node + at, parent.level - 1);
        }
    }
    while (found.count > 0) {
        uint8_t *const location = found.links[--found.count].location;
        const uint64_t slot = mb_load64(location); /* sealing may have overwritten it */
        if (slot < found.slots) {
            mb_store64(location + 8, mb_checksum(file + slot * page_size, page_size));
        }
    }
}

void reseal(uint8_t *file, size_t size)
{
    const uint32_t page_size = mb_load32(file + PAGE_SIZE_AT);
    if (mb_is_page_size(page_size)) {
        reseal_maps(file, size, page_size);
    }
    mb_store64(file + CHECKSUM_AT, mb_checksum(file, CHECKSUM_AT));
    memcpy(file + MB_HEADER_SPACING, file, MB_HEADER_SIZE);
}
