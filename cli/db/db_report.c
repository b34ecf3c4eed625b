#include "cli/db/db_report.h"

#include "base/compiler.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { CELLS_PER_ROW = 64, CELLS_PER_GROUP = 8, MAX_CELLS = 16 * CELLS_PER_ROW };
enum { BYTES_PER_ROW = 16 };

static void print_geometry(const mb_disk_info *info, uint64_t allocated_pages)
{
    printf("format version   %" PRIu32 "\n", info->format_version);
    printf("page size        %" PRIu32 " bytes\n", info->page_size);
    if (info->max_pages == 0) {
        puts("page limit       none");
    } else {
        printf("page limit       %" PRIu64 "\n", info->max_pages);
    }
    printf("allocated pages  %" PRIu64 "\n", allocated_pages);
    printf("file size        %" PRIu64 " bytes, of which %" PRIu64 " are free\n", info->file_size,
           info->free_slots * info->page_size);
    printf("syncs            %" PRIu64 "\n", info->generation);
    if (info->damaged_header != 0) {
        printf("damage           copy %u of the header\n", info->damaged_header);
    }
}

static void print_directory(mb_disk *disk)
{
    mb_disk_entry entry = {0};
    if (mb_disk_next_entry(disk, &entry) != MB_OK) {
        puts("\nDirectory: empty");
        return;
    }
    printf("\nDirectory:\n%10s  name\n", "page");
    do {
        printf("%10" PRIu64 "  ", entry.first);
        sim_text_print(entry.name, stdout);
        putchar('\n');
    } while (mb_disk_next_entry(disk, &entry) == MB_OK);
}

/* Cell c stands for the pages from c * scale + 1 to (c + 1) * scale. */
static void count_allocated(mb_disk *disk, uint64_t scale, uint64_t cells[MAX_CELLS])
{
    for (mb_disk_run run = {0}; mb_disk_next_run(disk, &run) == MB_OK;) {
        const uint64_t end = run.first - 1 + run.count;
        for (uint64_t at = run.first - 1, count; at < end; at += count) {
            count = MB_MIN(scale - at % scale, end - at);
            cells[at / scale] += count;
        }
    }
}

static void print_space_map(mb_disk *disk, const mb_disk_info *info)
{
    if (info->highest_page == 0) {
        puts("\nSpace map: every page is free");
        return;
    }
    uint64_t scale = 1;
    while (scale * MAX_CELLS < info->highest_page) {
        scale *= 2;
    }
    if (scale == 1) {
        puts("\nSpace map, one mark for each page (# allocated, . free):");
    } else {
        printf("\nSpace map, one mark for %" PRIu64 " pages (# allocated, + partly, . free):\n",
               scale);
    }
    uint64_t cells[MAX_CELLS] = {0};
    count_allocated(disk, scale, cells);
    const uint64_t limit = info->max_pages != 0 ? info->max_pages : MB_MAX_PAGES;
    for (uint64_t row = 0; row * scale < info->highest_page; row += CELLS_PER_ROW) {
        printf("%10" PRIu64 " ", row * scale + 1);
        for (uint64_t cell = row; cell < row + CELLS_PER_ROW && cell * scale < limit; cell++) {
            const bool is_full = cells[cell] == MB_MIN(scale, limit - cell * scale);
            const char *const mark = is_full ? "#" : cells[cell] > 0 ? "+" : ".";
            printf("%s%s", cell % CELLS_PER_GROUP == 0 ? " " : "", mark);
        }
        putchar('\n');
    }
}

mb_status db_print_info(mb_disk *disk)
{
    mb_disk_info info;
    mb_disk_counters counters;
    mb_status status = mb_disk_get_info(disk, &info);
    if (status == MB_OK) {
        status = mb_disk_get_counters(disk, &counters);
    }
    if (status == MB_OK) {
        print_geometry(&info, counters.allocated_pages);
        print_directory(disk);
        print_space_map(disk, &info);
    }
    return status;
}

static void print_row(uint32_t offset, const uint8_t *row)
{
    printf("%08" PRIx32 " ", offset);
    for (int i = 0; i < BYTES_PER_ROW; i++) {
        printf("%s %02x", i == BYTES_PER_ROW / 2 ? " " : "", row[i]);
    }
    fputs("  |", stdout);
    for (int i = 0; i < BYTES_PER_ROW; i++) {
        putchar(row[i] >= ' ' && row[i] <= '~' ? row[i] : '.');
    }
    puts("|");
}

void db_print_page(mb_page_id id, const uint8_t *page, uint32_t size)
{
    printf("page %" PRIu64 "\n", id);
    bool repeating = false;
    for (uint32_t offset = 0; offset < size; offset += BYTES_PER_ROW) {
        const uint8_t *const row = page + offset;
        const bool repeats = offset > 0 && memcmp(row, row - BYTES_PER_ROW, BYTES_PER_ROW) == 0;
        if (!repeats) {
            print_row(offset, row);
        } else if (!repeating) {
            puts("*");
        }
        repeating = repeats;
    }
    printf("%08" PRIx32 "\n", size);
}
