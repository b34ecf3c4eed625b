#include "btree/overflow.h"

enum { READ_AHEAD_PAGES = 64 };

static size_t room(const mb_layer_file *file)
{
    return file->page_size - OVERFLOW_DATA;
}

/* The bytes of the value on its page `number` and the pages after it. */
static size_t remaining(const mb_layer_file *file, long_value value, uint64_t number)
{
    return value.size - (size_t)number * room(file);
}

static void fill_page(const mb_layer_file *file, mb_pin *pin, const uint8_t *bytes, size_t left)
{
    uint8_t *const page = mb_pin_edit(pin);
    mb_store32(page + MB_PAGE_TAG, TAG_OVERFLOW);
    mb_store64(page + MB_PAGE_FILE_ID, file->id);
    mb_store32(page + OVERFLOW_REMAINING, (uint32_t)left);
    memcpy(page + OVERFLOW_DATA, bytes, MB_MIN(left, room(file)));
}

mb_status mb_overflow_write(const mb_layer_file *file, const uint8_t *bytes, size_t size,
                            long_value *value)
{
    long_value written = {.size = size};
    const uint64_t pages = overflow_page_count(file, written);
    mb_pin pin = {0};
    mb_status status = mb_pool_new_page(file->pool, pages, &pin.page);
    if (status != MB_OK) {
        return status;
    }
    written.first = pin.page.id;
    for (uint64_t i = 0; i < pages && status == MB_OK; i++) {
        if (i > 0) {
            status = mb_pool_pin(file->pool, written.first + i, MB_PIN_BLANK, &pin.page);
        }
        if (status == MB_OK) {
            fill_page(file, &pin, bytes + i * room(file), remaining(file, written, i));
            status = mb_unpin(file->pool, &pin, MB_OK);
        }
    }
    if (status != MB_OK) {
        (void)mb_overflow_free(file, written);
        return status;
    }
    *value = written;
    return MB_OK;
}

static mb_status read_page(const mb_layer_file *file, long_value value, uint64_t number,
                           uint8_t *buffer)
{
    const mb_page_id page = value.first + number;
    const size_t left = remaining(file, value, number);
    mb_pin pin = {0};
    mb_status status = mb_layer_pin(file, page, TAG_OVERFLOW, 0, &pin);
    if (status == MB_OK && mb_load32(mb_pin_bytes(&pin) + OVERFLOW_REMAINING) != left) {
        status = MB_FAIL_PAGE(file, page, "is not a part of the value that links to it");
    }
    if (status == MB_OK && buffer != NULL) {
        memcpy(buffer + number * room(file), mb_pin_bytes(&pin) + OVERFLOW_DATA,
               MB_MIN(left, room(file)));
    }
    return mb_unpin(file->pool, &pin, status);
}

mb_status mb_overflow_read(const mb_layer_file *file, long_value value, uint8_t *buffer)
{
    /* Pages that are read too far ahead would be evicted before their turn. */
    const uint64_t batch = MB_MIN(READ_AHEAD_PAGES, mb_pool_frame_count(file->pool) / 8);
    const uint64_t pages = overflow_page_count(file, value);
    mb_status status = MB_OK;
    for (uint64_t i = 0; i < pages && status == MB_OK; i++) {
        if (batch > 1 && i % batch == 0 && pages - i > 1) {
            status = mb_pool_prefetch(file->pool, value.first + i, MB_MIN(batch, pages - i), 0);
        }
        if (status == MB_OK) {
            status = read_page(file, value, i, buffer);
        }
    }
    return status;
}

mb_status mb_overflow_check_size(const mb_layer_file *file, long_value value)
{
    const uint64_t pages = overflow_page_count(file, value);
    const mb_status status = pages > 1 ? read_page(file, value, pages - 1, NULL) : MB_OK;
    return status == MB_OK && pages > 0 ? read_page(file, value, 0, NULL) : status;
}

mb_status mb_overflow_free(const mb_layer_file *file, long_value value)
{
    const uint64_t pages = overflow_page_count(file, value);
    mb_status status = MB_OK;
    for (uint64_t i = 0; i < pages && status == MB_OK; i++) {
        status = mb_pool_free_page(file->pool, value.first + i);
    }
    return status;
}

mb_status mb_overflow_of_entry(const mb_layer_file *file, const mb_pin *leaf, size_t index,
                               long_value *value)
{
    btree_cell cell;
    if (!node_cell(node_of(file, leaf), index, &cell) || !long_value_of(cell.payload, value)) {
        return fail_malformed(file, leaf->page.id);
    }
    return cell.payload.is_link ? mb_overflow_read(file, *value, NULL) : MB_OK;
}
