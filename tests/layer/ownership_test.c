/* mb_check across files: who owns which page. What it finds inside a heap file is tested there. */
#include "heap/format.h"
#include "tests/layer/mixed_database.h"

static void link_first_entry(const mixed_database *db, const char *name, mb_page_id page)
{
    uint8_t link[8];
    mb_store64(link, page);
    mixed_forge(db, mixed_header(db, name), DIRECTORY_ENTRIES, link, sizeof link);
}

TEST(check, accounts_for_every_page_and_only_notes_a_strangers)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS | WITH_STRANGER);
    CHECK_OK(mb_disk_add_entry(db.disk, "a number", 123456));
    const mb_check_result result = mixed_check(&db);
    CHECK_EQUAL(result.files, 3);
    CHECK_EQUAL(result.other_entries, 2);
    CHECK_EQUAL(result.owned_pages, VICTIM_PAGES + NEIGHBOUR_PAGES + STACK_PAGES);
    CHECK_EQUAL(result.unowned_pages, STRANGER_PAGES);
    CHECK_TEXT(db.findings, "note: 'a number' names page 123456, which is not allocated\n"
                            "note: 2 pages have no known owner (the first is page 68); they have "
                            "leaked, or belong to another layer\n");

    /* A whole file without a name has leaked, but says nothing against the other entries. */
    CHECK_OK(mb_disk_remove_entry(db.disk, "victim"));
    CHECK_EQUAL(mixed_check(&db).faults, 0);
    CHECK_EQUAL(mixed_check(&db).unowned_pages, STRANGER_PAGES + VICTIM_PAGES);

    mb_check_result plain;
    CHECK_OK(mb_check(db.disk, db.pool, NULL, &plain));
    CHECK_EQUAL(plain.unowned_pages, mixed_allocated_pages(&db));
    mixed_destroy(&db);
}

TEST(check, finds_a_page_that_two_files_own)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS);
    link_first_entry(&db, "neighbour", db.victim_page);
    CHECK_EQUAL(mixed_check(&db).faults, 2);
    CHECK_CONTAINS(db.findings, "belongs to another file");
    CHECK_CONTAINS(db.findings, "is owned twice");
    mixed_destroy(&db);
}

TEST(check, finds_two_names_for_one_file)
{
    mixed_database db = mixed_create(WITH_NOTHING_ELSE);
    CHECK_OK(mb_disk_add_entry(db.disk, "zweit", VICTIM_HEADER));
    CHECK_EQUAL(mixed_check(&db).faults, 1);
    CHECK_CONTAINS(db.findings, "heap file 'zweit': page 1 is owned twice");
    mixed_destroy(&db);
}

TEST(check, finds_each_page_that_is_freed_while_in_use)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS);
    for (mb_page_id page = 1; page <= VICTIM_PAGES + NEIGHBOUR_PAGES + STACK_PAGES; page++) {
        test_context("page %u", (unsigned)page);
        CHECK_OK(mb_pool_free_page(db.pool, page));
        CHECK_EQUAL(mixed_check(&db).faults, 1);
        CHECK_CONTAINS(db.findings, "not allocated");

        /* The same when the page has been taken again. */
        mb_page_id taken;
        CHECK_OK(mb_disk_allocate(db.disk, 1, &taken));
        CHECK_EQUAL(taken, page);
        CHECK(mixed_check(&db).faults > 0);
        CHECK_OK(mb_pool_rollback(db.pool));
    }
    mixed_destroy(&db);
}

TEST(check, points_at_an_entry_that_may_be_a_destroyed_header)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS);
    mixed_forge(&db, VICTIM_HEADER, 0, "neither tag nor id", MB_PAGE_BODY);
    CHECK_EQUAL(mixed_check(&db).unowned_pages, VICTIM_PAGES);
    CHECK_CONTAINS(db.findings, "note: 'victim' names page 1, which is of no known layer; it may "
                                "be the destroyed header of a heap file");
    mixed_destroy(&db);
}

TEST(check, goes_on_past_a_fault_and_gives_the_first)
{
    mixed_database db = mixed_create(WITH_NEIGHBOURS);
    mixed_scratch(&db, mixed_header(&db, "stack"), 100, 1, 1);
    mixed_forge(&db, db.neighbour_page, MB_PAGE_TAG, "none", 4);
    mixed_forge(&db, db.victim_page, MB_PAGE_TAG, "none", 4);
    mixed_forge(&db, 4, MB_PAGE_TAG, "none", 4);
    CHECK_EQUAL(mixed_check(&db).faults, 4);
    CHECK_CONTAINS(db.findings, "(the first page of 'stack')");
    CHECK_CONTAINS(mb_last_error(), "heap file 'neighbour'");
    mixed_destroy(&db);
}

TEST(check, does_not_pass_a_file_of_a_newer_format)
{
    mixed_database db = mixed_create(WITH_STRANGER);
    mixed_forge(&db, VICTIM_HEADER, MB_HEADER_VERSION, "\2", 1);
    CHECK_EQUAL(mixed_check(&db).faults, 1);
    CHECK_CONTAINS(db.findings, "fault: heap file 'victim' has format 2");
    mixed_destroy(&db);
}

static bool is_strangers(const char *name, const void *bytes)
{
    return strcmp(name, "stranger") == 0 && memcmp(bytes, "a page", 6) == 0;
}

static mb_status claim_next_page(const mb_layer_file *file, mb_checker *checker)
{
    return mb_check_claim(checker, file->header + 1);
}

TEST(check, takes_a_layer_whose_pages_have_no_tags)
{
    static const mb_layer layer = {
        .noun = "pair", .recognizes = is_strangers, .check = claim_next_page};
    mixed_database db = mixed_create(WITH_STRANGER);
    db.layers[1] = &layer;
    CHECK_EQUAL(mixed_check(&db).owned_pages, VICTIM_PAGES + STRANGER_PAGES);
    CHECK_TEXT(db.findings, "");
    CHECK_OK(mb_pool_free_page(db.pool, VICTIM_PAGES + 2));
    CHECK_EQUAL(mixed_check(&db).faults, 1);
    CHECK_TEXT(db.findings, "fault: pair 'stranger': page 55 is linked to, but is not allocated\n");
    mixed_destroy(&db);
}
