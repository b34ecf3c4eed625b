/* mb_layer_drop_by_name: a damaged file goes, and no other file loses a page. */
#include "base/random.h"
#include "heap/format.h"
#include "tests/layer/mixed_database.h"
#include "tests/support/allocations.h"

#include <errno.h>

static const uint8_t ZEROS[MIXED_PAGE_SIZE];

static mb_status drop(const mixed_database *db, const char *name)
{
    return mb_layer_drop_by_name(mb_heap_layer(), db->disk, db->pool, name, db->layers);
}

static void scratch_a_byte(mixed_database *db)
{
    mixed_scratch(db, VICTIM_HEADER, 0, '!', 1);
}

static void scratch_all(mixed_database *db)
{
    mixed_scratch(db, VICTIM_HEADER, 0, 0xA5, MIXED_PAGE_SIZE);
}

static void scratch_a_record_page_too(mixed_database *db)
{
    mixed_scratch(db, db->victim_page, 200, '!', 1);
    scratch_a_byte(db);
}

static void wipe_a_record_page(mixed_database *db)
{
    mixed_scratch(db, db->victim_page, 0, 0, MIXED_PAGE_SIZE);
}

static void forge_the_tag(mixed_database *db)
{
    mixed_forge(db, VICTIM_HEADER, MB_PAGE_TAG, "none", 4);
}

static void forge_the_version(mixed_database *db)
{
    mixed_forge(db, VICTIM_HEADER, MB_HEADER_VERSION, "!", 1);
}

static void forge_the_id(mixed_database *db)
{
    mixed_forge(db, VICTIM_HEADER, MB_PAGE_FILE_ID, ZEROS, 8);
}

static void forge_the_page_count(mixed_database *db)
{
    mixed_forge(db, VICTIM_HEADER, HEADER_PAGE_COUNT, "\57", 1);
}

static void forge_all(mixed_database *db)
{
    mixed_forge(db, VICTIM_HEADER, 0, ZEROS, sizeof ZEROS);
}

static void free_the_header(mixed_database *db)
{
    CHECK_OK(mb_pool_free_page(db->pool, VICTIM_HEADER));
}

static void copy_the_neighbours_header(mixed_database *db)
{
    uint8_t page[MIXED_PAGE_SIZE];
    CHECK_OK(mb_disk_read(db->disk, mixed_header(db, "neighbour"), page));
    mixed_forge(db, VICTIM_HEADER, 0, page, sizeof page);
}

static void give_the_header_to_the_neighbour(mixed_database *db)
{
    mb_heap *heap;
    mb_record_id id;
    free_the_header(db);
    CHECK_OK(mb_heap_open(db->disk, db->pool, "neighbour", &heap));
    CHECK_OK(mb_heap_insert(heap, ZEROS, 400, &id));
    CHECK_EQUAL(id.page, VICTIM_HEADER);
    CHECK_OK(mb_heap_close(heap));
}

static const struct {
    const char *what;
    void (*apply)(mixed_database *db);
    bool keeps_id; /* else the pages can be told only if no stranger could own them */
} DAMAGES[] = {
    {"a byte of the header fails the checksum", scratch_a_byte, true},
    {"all of the header does", scratch_all, false},
    {"a record page does too", scratch_a_record_page_too, true},
    {"a record page is wiped", wipe_a_record_page, true},
    {"a wrong tag", forge_the_tag, true},
    {"an impossible version", forge_the_version, true},
    {"a wrong id", forge_the_id, false},
    {"a page count too low", forge_the_page_count, true},
    {"a blank header", forge_all, false},
    {"a freed header", free_the_header, false},
    {"a copy of another header", copy_the_neighbours_header, false},
    {"a header that another file has taken", give_the_header_to_the_neighbour, false},
};

TEST(dropping, a_damaged_file_leaves_a_sound_database)
{
    for (size_t i = 0; i < 2 * MB_COUNT_OF(DAMAGES); i++) {
        const bool has_stranger = i % 2 == 1;
        test_context("%s%s", DAMAGES[i / 2].what, has_stranger ? ", beside a stranger" : "");
        mixed_database db = mixed_create(WITH_NEIGHBOURS | (has_stranger ? WITH_STRANGER : 0));
        DAMAGES[i / 2].apply(&db);
        CHECK(mixed_check(&db).faults > 0);
        CHECK_OK(drop(&db, "victim"));
        CHECK_STATUS(drop(&db, "victim"), MB_ERR_NOT_FOUND);

        const mb_check_result result = mixed_check(&db);
        const uint64_t left = DAMAGES[i / 2].keeps_id ? 0 : VICTIM_PAGES - 1;
        CHECK_EQUAL(result.faults, 0);
        CHECK_EQUAL(result.files, 2);
        CHECK_EQUAL(result.unowned_pages, has_stranger ? STRANGER_PAGES + left : 0);
        mixed_destroy(&db);
    }
}

TEST(dropping, one_of_two_files_without_headers_spares_the_other)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS);
    mixed_scratch(&db, mixed_header(&db, "neighbour"), 0, 0, MIXED_PAGE_SIZE);
    scratch_all(&db);
    const uint64_t pages = mixed_allocated_pages(&db);
    CHECK_OK(drop(&db, "victim"));
    CHECK_EQUAL(mixed_allocated_pages(&db), pages - 1);
    CHECK_OK(drop(&db, "neighbour"));
    CHECK_EQUAL(mixed_allocated_pages(&db), STACK_PAGES);
    mixed_destroy(&db);
}

TEST(dropping, one_of_two_names_keeps_the_file)
{
    mixed_database db = mixed_create(WITH_NOTHING_ELSE);
    CHECK_OK(mb_disk_add_entry(db.disk, "second", VICTIM_HEADER));
    CHECK_OK(drop(&db, "victim"));
    CHECK_EQUAL(mixed_check(&db).owned_pages, VICTIM_PAGES);
    CHECK_TEXT(db.findings, "");
    mixed_destroy(&db);
}

TEST(dropping, is_refused_for_what_is_not_this_layers)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS | WITH_STRANGER);
    const mb_page_id stack_header = mixed_header(&db, "stack");
    CHECK_OK(mb_disk_add_entry(db.disk, "free", 999));
    CHECK_OK(mb_disk_add_entry(db.disk, "inside", db.victim_page));
    CHECK_OK(mb_disk_add_entry(db.disk, "blank", mixed_header(&db, "stranger") + 1));
    const uint64_t pages = mixed_allocated_pages(&db);
    const char *const names[] = {"free", "inside", "blank", "stranger", "stack"};
    for (size_t i = 0; i < MB_COUNT_OF(names); i++) {
        CHECK_STATUS(drop(&db, names[i]), MB_ERR_CORRUPT);
    }
    CHECK_CONTAINS(mb_last_error(), "is not the header of a heap file, but of a stack");

    mixed_scratch(&db, stack_header, 0, '!', 1);
    CHECK_STATUS(drop(&db, "stack"), MB_ERR_CORRUPT);
    mixed_forge(&db, VICTIM_HEADER, MB_HEADER_VERSION, "\2", 1);
    CHECK_STATUS(drop(&db, "victim"), MB_ERR_VERSION);
    CHECK_EQUAL(mixed_allocated_pages(&db), pages);
    CHECK_OK(mb_layer_drop_by_name(&stack_layer, db.disk, db.pool, "stack", db.layers));
    CHECK_EQUAL(mixed_allocated_pages(&db), pages - STACK_PAGES);
    mixed_destroy(&db);
}

/* Links are overwritten with small numbers, which are the pages of the other files. */
TEST(dropping, after_random_forgery_frees_no_page_of_another_file)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS | WITH_STRANGER);
    uint8_t header[MIXED_PAGE_SIZE];
    CHECK_OK(mb_disk_read(db.disk, VICTIM_HEADER, header));
    const mb_page_id targets[] = {VICTIM_HEADER, mb_load64(header + DIRECTORY_ENTRIES),
                                  mb_load64(header + DIRECTORY_ENTRIES + ENTRY_SIZE)};
    const mb_page_id stranger = mixed_header(&db, "stranger");
    mb_random random = {9};
    for (uint32_t round = 0; round < test_effort(40, 400, 40000); round++) {
        test_context("round %u", round);
        for (int i = 0; i < 3; i++) {
            uint8_t link[8];
            mb_store64(link, mb_random_below(&random, 75));
            const size_t place = mb_random_below(&random, 8);
            mixed_forge(&db, targets[mb_random_below(&random, 3)],
                        place < 4 ? 8 + 8 * place : DIRECTORY_ENTRIES + (place - 4) * ENTRY_SIZE,
                        link, sizeof link);
        }
        CHECK_OK(drop(&db, "victim"));
        const mb_check_result result = mixed_check(&db);
        CHECK_EQUAL(result.faults, 0);
        CHECK_EQUAL(result.owned_pages, NEIGHBOUR_PAGES + STACK_PAGES);
        CHECK_OK(mb_disk_free(db.disk, stranger, STRANGER_PAGES));
        CHECK_OK(mb_pool_rollback(db.pool));
    }
    mixed_destroy(&db);
}

TEST(dropping, that_fails_for_memory_or_a_read_changes_nothing)
{
    for (int fails_reads = 0; fails_reads < 2; fails_reads++) {
        mixed_database db = mixed_create(WITH_NEIGHBOURS);
        forge_the_page_count(&db);
        const uint64_t pages = mixed_allocated_pages(&db);
        uint64_t nth = 0;
        for (mb_status status = MB_ERR_IO; status != MB_OK;) {
            CHECK_STATUS(status, fails_reads || nth == 0 ? MB_ERR_IO : MB_ERR_NO_MEMORY);
            CHECK_EQUAL(mixed_allocated_pages(&db), pages);
            if (fails_reads) {
                fake_system_fail(db.fake, FAKE_READS, ++nth, EIO, true);
            } else {
                allocations_fail(++nth, true);
            }
            status = drop(&db, "victim");
            (void)allocations_restore();
            (void)fake_system_restore(db.fake);
        }
        CHECK(nth > 5);
        CHECK_EQUAL(mixed_allocated_pages(&db), pages - VICTIM_PAGES);
        mixed_destroy(&db);
    }
}
