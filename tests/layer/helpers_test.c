/* The inline helpers, and the calls of layer.h as an outside layer uses them. */
#include "tests/layer/mixed_database.h"

TEST(helpers, numbers_have_one_byte_order_at_every_alignment)
{
    for (size_t at = 0; at < 8; at++) {
        uint8_t bytes[17] = {0};
        mb_store64(bytes + at, UINT64_C(0x8877665544332211));
        CHECK(memcmp(bytes + at, "\x11\x22\x33\x44\x55\x66\x77\x88", 9) == 0);
        CHECK_EQUAL(mb_load16(bytes + at + 6), 0x8877);
        CHECK_EQUAL(mb_load32(bytes + at + 4), 0x88776655);
        CHECK_EQUAL(mb_load64(bytes + at), UINT64_C(0x8877665544332211));
        CHECK_EQUAL(mb_load32_big(bytes + at + 4), 0x55667788);
        CHECK_EQUAL(mb_load64_big(bytes + at), UINT64_C(0x1122334455667788));

        mb_store32(bytes + at + 2, 0xF4F3F2F1);
        mb_store16(bytes + at, 0xE2E1);
        CHECK(memcmp(bytes + at, "\xE1\xE2\xF1\xF2\xF3\xF4\x77\x88", 9) == 0);
        mb_store64_big(bytes + at, UINT64_C(0x8877665544332211));
        mb_store32_big(bytes + at + 1, 0xF4F3F2F1);
        CHECK(memcmp(bytes + at, "\x88\xF4\xF3\xF2\xF1\x33\x22\x11", 9) == 0);
    }
}

static bool is_dirty(mb_pool *pool, mb_page_id page)
{
    mb_frame_info info;
    CHECK_OK(mb_pool_get_frame(pool, mb_pool_find_frame(pool, page), &info));
    CHECK_EQUAL(info.pin_count, 0);
    return info.dirty;
}

TEST(helpers, an_unpin_keeps_the_first_failure_and_is_dirty_only_after_an_edit)
{
    mixed_database db = mixed_create(WITH_NOTHING_ELSE);
    mb_pin pin = {0};
    CHECK_OK(mb_unpin(db.pool, &pin, MB_OK));
    CHECK_OK(mb_pool_pin(db.pool, 1, 0, &pin.page));
    mb_pin stale = pin;
    CHECK_STATUS(mb_unpin(db.pool, &pin, MB_ERR_IO), MB_ERR_IO);
    CHECK(!mb_pin_is_held(&pin) && !is_dirty(db.pool, 1));
    CHECK_STATUS(mb_unpin(db.pool, &stale, MB_OK), MB_ERR_NOT_PINNED);

    CHECK_OK(mb_pool_pin(db.pool, 1, 0, &pin.page));
    CHECK(mb_pin_edit(&pin) == mb_pin_bytes(&pin));
    CHECK_STATUS(mb_unpin(db.pool, &pin, MB_ERR_IO), MB_ERR_IO);
    CHECK(is_dirty(db.pool, 1) && !pin.changed);
    mixed_destroy(&db);
}

TEST(layers, list_and_open_only_their_own_files)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS | WITH_STRANGER);
    mb_disk_entry entry = {0};
    CHECK_OK(mb_layer_next_entry(&stack_layer, db.disk, db.pool, &entry));
    CHECK_TEXT(entry.name, "stack");
    CHECK_STATUS(mb_layer_next_entry(&stack_layer, db.disk, db.pool, &entry), MB_ERR_NOT_FOUND);
    stack numbers;
    CHECK_STATUS(stack_open(db.disk, db.pool, "victim", &numbers), MB_ERR_CORRUPT);
    CHECK_TEXT(mb_last_error(), "stack 'victim': page 1 is not the header of a stack");

    const uint64_t pages = mixed_allocated_pages(&db);
    CHECK_OK(stack_open(db.disk, db.pool, "stack", &numbers));
    CHECK_OK(mb_layer_drop(&numbers.file));
    CHECK_EQUAL(mixed_allocated_pages(&db), pages - STACK_PAGES);
    CHECK_STATUS(stack_push(&numbers, 1), MB_ERR_NOT_FOUND);
    mixed_destroy(&db);
}

TEST(layers, that_are_incomplete_and_null_arguments_are_refused)
{
    mixed_database db = mixed_create(WITH_NOTHING_ELSE);
    mb_layer_file file;
    mb_pin pin;
    mb_layer layer = {.noun = "list", .header_tag = MB_TAG('L', 'I', 'S', 'T')};
    CHECK_STATUS(mb_layer_create(&layer, db.disk, db.pool, "a", &file, &pin), MB_ERR_ARGUMENT);
    layer.version = 1;
    CHECK_OK(mb_unpin(db.pool, &pin, mb_layer_create(&layer, db.disk, db.pool, "a", &file, &pin)));
    CHECK_STATUS(mb_layer_drop(&file), MB_ERR_ARGUMENT);
    CHECK_STATUS(mb_layer_pin(&file, 2, 7, 0, &pin), MB_ERR_CORRUPT);
    CHECK_TEXT(mb_last_error(), "list 'a': page 2 is of the wrong kind");
    CHECK_OK(mb_layer_drop_by_name(&layer, db.disk, db.pool, "a", NULL));
    CHECK_EQUAL(mixed_allocated_pages(&db), VICTIM_PAGES);

    const mb_status refusals[] = {
        mb_layer_create(NULL, NULL, NULL, NULL, NULL, NULL),
        mb_layer_open(NULL, NULL, NULL, NULL, NULL, NULL),
        mb_layer_next_entry(NULL, NULL, NULL, NULL),
        mb_layer_check_writable(NULL),
        mb_layer_pin_header(NULL, 0, NULL),
        mb_layer_pin(NULL, 1, 0, 0, NULL),
        mb_layer_pin_new(NULL, 0, NULL),
        mb_layer_drop(NULL),
        mb_layer_drop_by_name(NULL, NULL, NULL, NULL, NULL),
        mb_check(NULL, NULL, NULL, NULL),
        mb_check_claim(NULL, 1),
        mb_check_report(NULL, MB_OK),
    };
    for (size_t i = 0; i < MB_COUNT_OF(refusals); i++) {
        CHECK_STATUS(refusals[i], MB_ERR_ARGUMENT);
    }
    mixed_destroy(&db);
}
