/* minibase db: make a database file, look inside one, copy it or shrink it. */
#include "cli/cli.h"
#include "cli/db/db_report.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char help[] =
    "Usage: minibase db create FILE [--page-size BYTES] [--max-pages N]\n"
    "       minibase db info FILE\n"
    "       minibase db check FILE\n"
    "       minibase db dump FILE [PAGE]\n"
    "       minibase db backup FILE COPY\n"
    "       minibase db compact FILE\n"
    "Make a database file, look inside one, copy it or shrink it. No file is overwritten.\n"
    "info, check, dump and backup read the last sync, and work while a program writes to FILE.\n"
    "\n"
    "  create   make an empty database\n"
    "  info     show its geometry, its directory and a picture of its space map\n"
    "  check    verify every checksum, heap file and tree; exit 1 on damage\n"
    "  dump     print a page in hex, or without PAGE every allocated page\n"
    "  backup   write a verified, compact copy; use it instead of cp\n"
    "  compact  move the pages to the front, and give the free space back\n"
    "\n"
    "  --page-size BYTES  a power of two from 512 to 65536 (default 4096)\n"
    "  --max-pages N      allow only the pages 1 to N (default: no limit)\n"
    "\n"
    "Example:\n"
    "  minibase db create course.db --page-size 1024 && minibase db info course.db\n";

static cli_exit create(const char *path, const char *page_size_text, const char *max_pages_text)
{
    const uint64_t page_size = cli_number(&cli_db_command, "--page-size", page_size_text,
                                          MB_MIN_PAGE_SIZE, MB_MAX_PAGE_SIZE, 0);
    const uint64_t max_pages =
        cli_number(&cli_db_command, "--max-pages", max_pages_text, 1, MB_MAX_PAGES, 0);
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
    printf("%s: ok, %" PRIu64 " page%s checked\n", path, pages, sim_plural(pages));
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

static void show_progress(void *label, uint64_t done, uint64_t total)
{
    cli_progress(label, done, total);
}

static cli_exit backup(mb_disk *disk, const char *path, const char *copy)
{
    mb_disk_counters counters;
    mb_disk_set_progress(disk, show_progress, "copying");
    mb_status status = mb_disk_get_counters(disk, &counters);
    if (status == MB_OK) {
        status = mb_disk_backup(disk, copy);
    }
    cli_progress_end();
    if (status == MB_OK) {
        const uint64_t pages = counters.allocated_pages;
        printf("%s: %" PRIu64 " page%s copied from %s\n", copy, pages, sim_plural(pages), path);
    }
    return cli_finish(status);
}

static cli_exit compact(const char *path)
{
    mb_disk *disk;
    mb_disk_info before;
    mb_disk_info after;
    mb_status status = mb_disk_open(path, NULL, &disk);
    if (status == MB_OK) {
        status = mb_disk_get_info(disk, &before);
    }
    if (status == MB_OK) {
        mb_disk_set_progress(disk, show_progress, "compacting");
        status = mb_disk_compact(disk);
        cli_progress_end();
    }
    if (status == MB_OK) {
        status = mb_disk_get_info(disk, &after);
    }
    if (status != MB_OK) {
        mb_disk_discard(disk);
        return cli_finish(status);
    }
    if (mb_disk_close(disk) != MB_OK) {
        return CLI_FAIL("%s", mb_last_error());
    }
    printf("%s: %" PRIu64 " bytes before, %" PRIu64 " now\n", path, before.file_size,
           after.file_size);
    if (after.held_slots > 0) {
        cli_message("%s: a program is still reading a snapshot of the file, which keeps space in "
                    "use; compact it again when that has ended",
                    path);
    }
    return CLI_SUCCESS;
}

typedef enum db_action {
    DB_CREATE,
    DB_INFO,
    DB_CHECK,
    DB_DUMP,
    DB_BACKUP,
    DB_COMPACT,
    DB_ACTIONS
} db_action;

/* `operand` is the PAGE of dump, or the COPY of backup. */
static cli_exit read_snapshot(db_action action, const char *path, const char *operand)
{
    const mb_page_id id = cli_number(&cli_db_command, "PAGE", action == DB_DUMP ? operand : NULL, 0,
                                     MB_MAX_PAGES, MB_NO_PAGE);
    cli_check_database(&cli_db_command, action == DB_BACKUP ? operand : NULL, NULL);
    mb_disk *disk;
    const mb_status status = mb_disk_open(path, &(mb_disk_options){.snapshot = true}, &disk);
    if (status != MB_OK) {
        return cli_finish(status);
    }
    const cli_exit code = action == DB_INFO    ? cli_finish(db_print_info(disk))
                          : action == DB_CHECK ? check(disk, path)
                          : action == DB_DUMP  ? dump(disk, id)
                                               : backup(disk, path, operand);
    mb_disk_discard(disk);
    return code;
}

static db_action find_action(const char *word)
{
    static const char *const names[DB_ACTIONS] = {"create", "info",   "check",
                                                  "dump",   "backup", "compact"};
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
        return CLI_REFUSE(command,
                          "expected create, info, check, dump, backup or compact, and then FILE");
    }
    const int least = action == DB_BACKUP ? 3 : 2;
    cli_check_operands(command, &operands, least, action == DB_DUMP ? 3 : least,
                       action == DB_BACKUP ? "FILE and COPY" : "FILE");
    const char *const path = operands.words[1];
    cli_check_database(command, path, NULL);
    if (action == DB_CREATE) {
        return create(path, page_size, max_pages);
    }
    if (page_size != NULL || max_pages != NULL) {
        return CLI_REFUSE(command, "--page-size and --max-pages are for create only");
    }
    if (action == DB_COMPACT) {
        return compact(path);
    }
    return read_snapshot(action, path, operands.count > 2 ? operands.words[2] : NULL);
}

const cli_command cli_db_command = {
    .name = "db",
    .summary = "create, describe, check, dump, back up or compact a database file",
    .help = help,
    .run = run,
};
