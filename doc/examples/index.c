/* Usage: index DB COUNTRY
 * Makes a new database with a heap file of cities, and a B+-tree that indexes them by country. Then
 * it finds the cities of one country through the index.
 *
 * Many cities have the same country, but the keys of a tree are unique. So a key is the country, a
 * zero byte, and the record's id. The value is empty. */
#include <minibase/minibase.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COUNTRY = 100, ID_SIZE = 16, MAX_KEY = MAX_COUNTRY + 1 + ID_SIZE };

static void check(mb_status status)
{
    if (status != MB_OK) {
        fprintf(stderr, "index: %s\n", mb_last_error());
        exit(EXIT_FAILURE); /* what was not synced is dropped */
    }
}

/* Writes the country and a zero byte, and returns their size. The zero byte marks the end of the
 * country. Without it, a search for "Niger" would also find the keys of "Nigeria". */
static size_t start_key(const char *country, size_t length, uint8_t key[MAX_KEY])
{
    if (length > MAX_COUNTRY) {
        check(MB_FAIL(MB_ERR_ARGUMENT, "a country has at most %d bytes", MAX_COUNTRY));
    }
    memcpy(key, country, length);
    key[length] = 0;
    return length + 1;
}

/* The numbers are big-endian (highest byte first), so that the keys sort as the numbers do. A
 * country's records are then found in the order of their pages. */
static void store_id(uint8_t *bytes, mb_record_id id)
{
    mb_store64_big(bytes, id.page);
    mb_store32_big(bytes + 8, id.slot);
    mb_store32_big(bytes + 12, id.serial);
}

static mb_record_id load_id(const uint8_t *bytes)
{
    return (mb_record_id){mb_load64_big(bytes), mb_load32_big(bytes + 8),
                          mb_load32_big(bytes + 12)};
}

/* A record is "COUNTRY,CITY". */
static void add_city(mb_heap *cities, mb_btree *by_country, const char *record)
{
    mb_record_id id;
    uint8_t key[MAX_KEY];
    check(mb_heap_insert(cities, record, strlen(record), &id));
    const size_t size = start_key(record, strcspn(record, ","), key);
    store_id(key + size, id);
    check(mb_btree_put(by_country, key, size + ID_SIZE, NULL, 0));
}

/* The country's keys are those from "COUNTRY\0" up to "COUNTRY\1". */
static void print_cities(mb_heap *cities, mb_btree *by_country, const char *country)
{
    uint8_t low[MAX_KEY];
    uint8_t high[MAX_KEY];
    const size_t size = start_key(country, strlen(country), low);
    memcpy(high, low, size);
    high[size - 1] = 1;
    const mb_btree_scan_options range = {
        .low = low, .low_size = size, .high = high, .high_size = size, .exclude_high = true};

    mb_btree_scan *scan;
    mb_btree_entry entry;
    mb_status status;
    check(mb_btree_scan_open(by_country, &range, &scan));
    while ((status = mb_btree_scan_next(scan, &entry)) == MB_OK) {
        char record[200];
        size_t length;
        const mb_record_id id = load_id((const uint8_t *)entry.key + size);
        check(mb_heap_get(cities, id, record, sizeof record, &length));
        printf("%.*s\n", (int)length, record);
    }
    check(status == MB_ERR_NOT_FOUND ? MB_OK : status);
    check(mb_btree_scan_close(scan));
}

int main(int argc, char **argv)
{
    static const char *const records[] = {"Niger,Niamey", "Peru,Lima",     "Nigeria,Lagos",
                                          "Niger,Zinder", "Nigeria,Abuja", "Niger,Agadez"};
    if (argc != 3) {
        fputs("Usage: index DB COUNTRY\n", stderr);
        return 2;
    }
    mb_disk *disk;
    mb_pool *pool;
    mb_heap *cities;
    mb_btree *by_country;
    check(mb_disk_create(argv[1], NULL, &disk));
    check(mb_pool_create(mb_disk_device(disk), &(mb_pool_options){.frames = 8}, &pool));
    check(mb_heap_create(disk, pool, "cities", &cities));
    check(mb_btree_create(disk, pool, "cities by country", &by_country));

    for (size_t i = 0; i < MB_COUNT_OF(records); i++) {
        add_city(cities, by_country, records[i]);
    }
    check(mb_pool_sync(pool)); /* the records and their index are durable: both or neither */
    print_cities(cities, by_country, argv[2]);

    check(mb_btree_close(by_country));
    check(mb_heap_close(cities));
    check(mb_pool_destroy(pool));
    check(mb_disk_close(disk));
    return EXIT_SUCCESS;
}
