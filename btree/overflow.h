/* Long values. A value that would take more than about half of a leaf is stored on overflow pages,
 * and the leaf holds a link to it. The pages are one run of ids, so the link gives them all, and
 * they can be read many at a time. */
#ifndef BTREE_OVERFLOW_H
#define BTREE_OVERFLOW_H

#include "btree/handle.h"

/* A zeroed one stands for no long value: it has no pages, and the calls below do nothing. */
typedef struct long_value {
    mb_page_id first;
    size_t size;
} long_value;

static inline uint64_t overflow_page_count(const mb_layer_file *file, long_value value)
{
    const size_t room = file->page_size - OVERFLOW_DATA;
    return value.size == 0 ? 0 : (value.size - 1) / room + 1;
}

/* Gives the long value that the payload links to, or a zeroed one if the payload is not a link.
 * False means that the link is malformed. */
static inline bool long_value_of(btree_payload payload, long_value *value)
{
    *value = (long_value){0};
    if (payload.is_link && payload.size == LINK_SIZE) {
        value->first = mb_load32(payload.bytes + LINK_FIRST_PAGE);
        value->size = mb_load32(payload.bytes + LINK_VALUE_SIZE);
    }
    return !payload.is_link || (value->size > 0 && value->size <= MB_BTREE_MAX_VALUE_SIZE);
}

static inline btree_payload link_payload(long_value value, uint8_t buffer[LINK_SIZE])
{
    mb_store32(buffer + LINK_FIRST_PAGE, (uint32_t)value.first);
    mb_store32(buffer + LINK_VALUE_SIZE, (uint32_t)value.size);
    return (btree_payload){.bytes = buffer, .size = LINK_SIZE, .is_link = true};
}

/* Stores `size` bytes on new pages. After a failure none of them stays allocated. */
mb_status mb_overflow_write(const mb_layer_file *file, const uint8_t *bytes, size_t size,
                            long_value *value);

/* Copies the value to `buffer`. If that is NULL, it only checks that the pages are the value's. */
mb_status mb_overflow_read(const mb_layer_file *file, long_value value, uint8_t *buffer);

/* Checks the first page and the last, and so the size, before memory is allocated for the value. */
mb_status mb_overflow_check_size(const mb_layer_file *file, long_value value);

/* Frees the pages, and needs no I/O. Check them first: a forged link may lead to another file. */
mb_status mb_overflow_free(const mb_layer_file *file, long_value value);

/* For an entry that is about to be replaced or removed: finds its long value, and checks it. */
mb_status mb_overflow_of_entry(const mb_layer_file *file, const mb_pin *leaf, size_t index,
                               long_value *value);

#endif
