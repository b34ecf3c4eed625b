/* minibase db: make a database file, and look inside one. */
#include "cli/cli.h"
#include "cli/db/db_report.h"
#include "cli/db/db_structure.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char help[] =
    "Usage: minibase db create FILE [--page-size BYTES] [--max-pages N]\n"
    "       minibase db info FILE\n"
    "       minibase db check FILE\n"
    "       minibase db dump FILE [PAGE]\n"
    "Make a database file, or look inside one. Only create writes, and it never overwrites.\n"
    "\n"
    "  create  make an empty database\n"
    "  info    show its geometry, its directory and a picture of its space map\n"
    "  check   verify every checksum, heap file and tree; exit 1 on damage\n"
    "  dump    print a page in hex, or without PAGE every allocated page\n"
    "\n"
    "  --page-size BYTES  a power of two from 512 to 65536 (default 4096)\n"
    "  --max-pages N      allow only the pages 1 to N (default: no limit)\n"
    "\n"
    "Example:\n"
    "  minibase db create course.db --page-size 1024 && minibase db info course.db\n";

static cli_exit create(const char *path, const char *page_size_text, const char *max_pages_text)
{
    uint64_t page_size = 0;
    uint64_t max_pages = 0;
    if (page_size_text != NULL &&
        cli_parse_number(&cli_db_command, "--page-size", page_size_text, MB_MIN_PAGE_SIZE,
                         MB_MAX_PAGE_SIZE, &page_size) != CLI_SUCCESS) {
        return CLI_WRONG_CALL;
    }
    if (max_pages_text != NULL && cli_parse_number(&cli_db_command, "--max-pages", max_pages_text,
                                                   1, MB_MAX_PAGES, &max_pages) != CLI_SUCCESS) {
        return CLI_WRONG_CALL;
    }
    const mb_disk_options options = {.page_size = (uint32_t)page_size, .max_pages = max_pages};
    mb_disk *disk;
    const mb_status status = mb_disk_create(path, &options, &disk);
    return cli_finish_call(&cli_db_command, status == MB_OK ? mb_disk_close(disk) : status);
}

/* Reads every allocated page, and goes on past those that fail. Gives their number. */
static uint64_t read_all(mb_disk *disk, uint64_t total, bool dumps)
{
    uint8_t page[MB_MAX_PAGE_SIZE];
    uint64_t done = 0;
    uint64_t failures = 0;
    for (mb_disk_run run = {0}; mb_disk_next_run(disk, &run) == MB_OK;) {
        for (mb_page_id id = run.first; id < run.first + run.count && !ferror(stdout); id++) {
            if (mb_disk_read(disk, id, page) != MB_OK) {
                cli_message("%s", mb_last_error());
                failures++;
            } else if (dumps) {
                db_print_page(id, page, mb_disk_page_size(disk));
            } else {
                cli_progress("checking", ++done, total);
            }
        }
    }
    cli_progress_end();
    return failures;
}

/* Opening has verified the maps and the directory. That leaves the other header and the data. */
static cli_exit check(mb_disk *disk, const char *path)
{
    mb_disk_info info;
    mb_disk_counters counters;
    if (mb_disk_get_info(disk, &info) != MB_OK || mb_disk_get_counters(disk, &counters) != MB_OK) {
        return CLI_FAIL("%s", mb_last_error());
    }
    if (info.damaged_header != 0) {
        cli_message("%s: copy %u of the header is damaged; the next writer will mend it", path,
                    info.damaged_header);
    }
    const uint64_t pages = counters.allocated_pages;
    const uint64_t failures = read_all(disk, pages, false);
    if (failures > 0) {
        return CLI_FAIL("%s: %" PRIu64 " of %" PRIu64 " pages cannot be read", path, failures,
                        pages);
    }
    if (db_check_structure(disk, path) != CLI_SUCCESS || info.damaged_header != 0) {
        return CLI_FAILURE;
    }
    printf("%s: ok, %" PRIu64 " page%s checked\n", path, pages, pages == 1 ? "" : "s");
    return CLI_SUCCESS;
}

static cli_exit dump(mb_disk *disk, mb_page_id id)
{
    if (id == MB_NO_PAGE) {
        return read_all(disk, 0, true) == 0 ? CLI_SUCCESS : CLI_FAILURE;
    }
    uint8_t page[MB_MAX_PAGE_SIZE];
    const mb_status status = mb_disk_read(disk, id, page);
    if (status == MB_OK) {
        db_print_page(id, page, mb_disk_page_size(disk));
    }
    return cli_finish(status);
}

typedef enum db_action { DB_CREATE, DB_INFO, DB_CHECK, DB_DUMP, DB_ACTIONS } db_action;

static cli_exit inspect(db_action action, const char *path, const char *page_text)
{
    mb_page_id id = MB_NO_PAGE;
    if (page_text != NULL &&
        cli_parse_number(&cli_db_command, "PAGE", page_text, 0, MB_MAX_PAGES, &id) != CLI_SUCCESS) {
        return CLI_WRONG_CALL;
    }
    mb_disk *disk;
    const mb_status status = mb_disk_open(path, &(mb_disk_options){.read_only = true}, &disk);
    if (status != MB_OK) {
        return cli_finish(status);
    }
    const cli_exit code = action == DB_INFO    ? cli_finish(db_print_info(disk))
                          : action == DB_CHECK ? check(disk, path)
                                               : dump(disk, id);
    mb_disk_discard(disk);
    return code;
}

static db_action find_action(const char *word)
{
    static const char *const names[DB_ACTIONS] = {"create", "info", "check", "dump"};
    db_action action = 0;
    while (action < DB_ACTIONS && strcmp(word, names[action]) != 0) {
        action++;
    }
    return action;
}

static cli_exit run(int argc, char **argv)
{
    const cli_command *const command = &cli_db_command;
    const char *page_size = NULL;
    const char *max_pages = NULL;
    const cli_option options[] = {
        {"page-size", &page_size, NULL}, {"max-pages", &max_pages, NULL}, {NULL, NULL, NULL}};
    cli_operands operands;
    cli_parse(command, argc, argv, options, &operands);

    const db_action action = operands.count > 0 ? find_action(operands.words[0]) : DB_ACTIONS;
    if (action == DB_ACTIONS) {
        return CLI_REFUSE(command, "expected create, info, check or dump, and then FILE");
    }
    if (cli_check_operands(command, &operands, 2, action == DB_DUMP ? 3 : 2, "FILE") !=
        CLI_SUCCESS) {
        return CLI_WRONG_CALL;
    }
    const char *const path = operands.words[1];
    if (cli_check_database(command, path) != CLI_SUCCESS) {
        return CLI_WRONG_CALL;
    }
    if (action == DB_CREATE) {
        return create(path, page_size, max_pages);
    }
    if (page_size != NULL || max_pages != NULL) {
        return CLI_REFUSE(command, "--page-size and --max-pages are for create only");
    }
    return inspect(action, path, operands.count > 2 ? operands.words[2] : NULL);
}

const cli_command cli_db_command = {
    .name = "db",
    .summary = "create, describe, check or dump a database file",
    .help = help,
    .run = run,
};
