/* The driver of the slotted page (labs/common/driver.h). scenarios.txt explains its calls. */
#include "labs/common/driver.h"
#include "labs/heap-page/slotted_page.h"

#include <inttypes.h>
#include <minibase/helpers.h>
#include <stdlib.h>
#include <string.h>

/* Each has exactly `size` bytes, so that Valgrind sees an access outside the page. */
static slotted_page *page;
static slotted_page *other_page;
static size_t size;

static uint64_t next_text;

/* Adler-32, which the grader computes with Python's zlib. */
static uint32_t checksum(const unsigned char *bytes, size_t length)
{
    uint64_t sum = 1;
    uint64_t sum_of_sums = 0;
    for (size_t index = 0; index < length; index++) {
        sum += bytes[index];
        sum_of_sums += sum;
    }
    return (uint32_t)(sum_of_sums % 65521 << 16 | sum % 65521);
}

/* Reports what can be read of the page, however wrong it is. Then it moves the page. */
static void report_page(void)
{
    driver_report("header", "%u %u %u", page->size, page->slot_count, page->records_start);
    const bool slots_fit = sizeof *page + page->slot_count * sizeof(page_slot) <= size;
    for (size_t number = 0; slots_fit && number < page->slot_count; number++) {
        const page_slot *const slot = &page->slots[number];
        if (slot->offset == PAGE_EMPTY_SLOT) {
            driver_report("slots", "0 0 0");
            continue;
        }
        const size_t first = MB_MIN(slot->offset, size);
        const size_t length = MB_MIN(slot->length, size - first);
        driver_report("slots", "%u %u %" PRIu32, slot->offset, slot->length,
                      checksum((const unsigned char *)page + first, length));
    }
    slotted_page *const moved = memcpy(driver_allocate(size, 1), page, size);
    free(page);
    page = moved;
}

static void report(mb_status status)
{
    driver_report("status", "%s", mb_status_name(status));
    report_page();
}

/* Each record has other bytes, and some of them are zeros. Of a record that is longer than the
 * page only the first bytes exist, since it must be refused without being read. */
static unsigned char *make_record(size_t length)
{
    length = MB_MIN(length, size);
    unsigned char *const record = driver_allocate(length, 1);
    for (size_t index = 0; index < length; index++) {
        record[index] = index % 5 == 2 ? 0 : (unsigned char)((next_text * 37 + index * 11) % 251);
    }
    next_text++;
    return record;
}

static void insert(void)
{
    const size_t length = driver_option("length", 0);
    unsigned char *const record = make_record(length);
    size_t number = PAGE_NO_RECORD;
    const mb_status status = page_insert(page, record, length, &number);
    free(record);
    if (status == MB_OK) {
        driver_report("number", "%zu", number);
    }
    report(status);
}

static void get(void)
{
    const void *record = NULL;
    size_t length = SIZE_MAX;
    const mb_status status = page_get(page, driver_number(1), &record, &length);
    if (status == MB_OK) {
        driver_report("length", "%zu", length);
        const uintptr_t offset = (uintptr_t)record - (uintptr_t)page;
        if (offset <= size) {
            driver_report("offset", "%zu", (size_t)offset);
        }
    }
    report(status);
}

static void update(void)
{
    const size_t length = driver_option("length", 0);
    unsigned char *const record = make_record(length);
    const mb_status status = page_update(page, driver_number(1), record, length);
    free(record);
    report(status);
}

static void delete_record(void)
{
    mb_status status = MB_OK;
    for (uint64_t step = 0; step < driver_option("count", 1); step++) {
        status = page_delete(page, driver_number(1) + step);
    }
    report(status);
}

static void next(void)
{
    const size_t number = page_next(page, driver_number(1));
    if (number == PAGE_NO_RECORD) {
        driver_report("number", "PAGE_NO_RECORD");
    } else {
        driver_report("number", "%zu", number);
    }
    report_page();
}

static void free_space(void)
{
    driver_report("free_space", "%zu", page_free_space(page));
    report_page();
}

static void compact(void)
{
    page_compact(page);
    report_page();
}

static slotted_page *make_page(void)
{
    slotted_page *const made = driver_allocate(size, 1);
    memset(made, (int)driver_option("junk", 165), size);
    page_init(made, size);
    return made;
}

static void switch_pages(void)
{
    slotted_page *const old = page;
    page = other_page;
    other_page = old;
    report_page();
}

static void start(void)
{
    size = driver_option("size", 64);
    if (size < PAGE_SMALLEST_SIZE || size > PAGE_LARGEST_SIZE) {
        driver_fail("a page cannot have %zu bytes", size);
    }
    next_text = driver_option("text", 1);
    page = make_page();
    other_page = make_page();
    report_page();
}

static void end(void)
{
    free(page);
    free(other_page);
}

const driver_verb driver_verbs[] = {
    {"start", start},     {"end", end},
    {"insert", insert},   {"get", get},
    {"update", update},   {"delete", delete_record},
    {"next", next},       {"free_space", free_space},
    {"compact", compact}, {"switch", switch_pages},
    {NULL, NULL},
};
