/* minibase heap: heap files whose records are lines of text. */
#include "base/error.h"
#include "cli/layers.h"
#include "cli/line_load.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <minibase/heap.h>
#include <string.h>
#include <unistd.h>

static const char help[] =
    "Usage: minibase heap load DB NAME FILE [OPTION]...\n"
    "       minibase heap scan DB NAME\n"
    "       minibase heap list DB\n"
    "       minibase heap drop DB NAME\n"
    "Keeps lines as the records of heap file NAME in database DB.\n"
    "\n"
    "  load  store each line of FILE (- for standard input), all or none; creates DB if missing\n"
    "  scan  print the records, one a line\n"
    "  list  show each heap file with its records and pages\n"
    "  drop  remove a heap file, even a damaged one, and free its pages\n"
    "\n"
    "Options of load (if NAME exists, give --append or --replace):\n"
    "  --append           add the lines to NAME\n"
    "  --replace          put them in place of NAME; an empty FILE is refused\n"
    "  --page-size BYTES  of a new DB: a power of two from 512 to 65536 (default 4096);\n"
    "                     the longest line is 32 bytes shorter than a page\n"
    "  --raw              store the bytes of each line as they are. Otherwise gzip and zstd are\n"
    "                     unpacked, UTF-16 with a byte-order mark becomes UTF-8, and the mark\n"
    "                     and the CR of each CRLF are dropped\n"
    "\n"
    "Example:\n"
    "  seq 1000 | minibase heap load my.db numbers - && minibase heap scan my.db numbers\n";

/* Stops early if the output is lost, which the caller then reports. */
static mb_status scan(mb_heap *heap)
{
    const bool is_terminal = isatty(STDOUT_FILENO);
    mb_heap_scan *records;
    mb_status status = mb_heap_scan_open(heap, &(mb_heap_scan_options){.prefetch = true}, &records);
    if (status != MB_OK) {
        return status;
    }
    mb_record record;
    /* A call of fwrite for each short record would take longer than the scan. */
    static char lines[2 * MB_MAX_PAGE_SIZE];
    size_t used = 0;
    for (bool is_lost = false;
         !is_lost && (status = mb_heap_scan_next(records, &record)) == MB_OK;) {
        if (is_terminal) {
            sim_text_print_bytes(record.data, record.size, stdout); /* shown, not obeyed */
            is_lost = putchar('\n') == EOF;
            continue;
        }
        memcpy(lines + used, record.data, record.size);
        used += record.size;
        lines[used++] = '\n';
        if (used >= MB_MAX_PAGE_SIZE) {
            is_lost = fwrite(lines, 1, used, stdout) != used;
            used = 0;
        }
    }
    fwrite(lines, 1, used, stdout);
    const mb_status closed = mb_heap_scan_close(records);
    return status == MB_OK || status == MB_ERR_NOT_FOUND ? closed : status;
}

static mb_status print_row(const cli_database *database, const char *name)
{
    mb_heap *heap;
    mb_heap_counters counters;
    mb_status status = mb_heap_open(database->disk, database->pool, name, &heap);
    if (status == MB_OK) {
        status = mb_heap_get_counters(heap, &counters);
    }
    if (status == MB_OK) {
        printf("%12" PRIu64 " %10" PRIu64 "  ", counters.records, counters.pages);
        sim_text_print(name, stdout);
        putchar('\n');
    }
    const mb_status closed = mb_heap_close(heap);
    return status == MB_OK ? closed : status;
}

/* A heap file as the target of a load. */
typedef struct open_heap {
    mb_heap *heap; /* or NULL */
    uint32_t page_size;
} open_heap;

static mb_status open_file(void *self, const cli_database *database, const char *name, bool create)
{
    open_heap *const file = self;
    file->page_size = mb_disk_page_size(database->disk);
    return (create ? mb_heap_create : mb_heap_open)(database->disk, database->pool, name,
                                                    &file->heap);
}

static void close_file(void *self)
{
    open_heap *const file = self;
    (void)mb_heap_close(file->heap); /* it fails only for a temporary file */
    file->heap = NULL;
}

static mb_status add_line(void *self, const text_line *line)
{
    const open_heap *const file = self;
    const size_t limit = mb_heap_max_record_size(file->heap);
    if (line->length > limit) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "the line is too long: the limit is %zu bytes in pages of %" PRIu32 "%s",
                       limit, file->page_size,
                       file->page_size < MB_MAX_PAGE_SIZE
                           ? " (a new database can have a larger --page-size)"
                           : "");
    }
    return mb_heap_insert(file->heap, line->text, line->length, NULL);
}

static const load_target heap_target = {.command = &cli_heap_command,
                                        .layer = mb_heap_layer,
                                        .singular = "record",
                                        .plural = "records",
                                        .max_line = MB_MAX_PAGE_SIZE,
                                        .open = open_file,
                                        .close = close_file,
                                        .add = add_line};

typedef enum heap_action { HEAP_LOAD, HEAP_SCAN, HEAP_LIST, HEAP_DROP, HEAP_ACTIONS } heap_action;

static const struct {
    const char *name;
    int operand_count;
    const char *operands;
} actions[HEAP_ACTIONS] = {{"load", 3, "DB, NAME and FILE"},
                           {"scan", 2, "DB and NAME"},
                           {"list", 1, "DB"},
                           {"drop", 2, "DB and NAME"}};

static cli_exit use_database(heap_action action, const char *path, const char *name)
{
    cli_database database;
    open_heap file = {0};
    mb_status status =
        database_open(&database, path, action == HEAP_DROP ? DATABASE_WRITE : DATABASE_READ, 0);
    bool is_complete = true;
    if (status == MB_OK && action == HEAP_LIST) {
        printf("%12s %10s  %s\n", "records", "pages", "name");
        is_complete = database_list(&database, mb_heap_next_entry, print_row);
    } else if (status == MB_OK && action == HEAP_SCAN) {
        status = open_file(&file, &database, name, false);
        status = status == MB_OK ? scan(file.heap) : status;
    } else if (status == MB_OK) {
        status = cli_drop_file(mb_heap_layer(), &database, name);
        status = status == MB_OK ? database_commit(&database) : status;
    }
    const cli_exit code = is_complete ? cli_finish(database_blame(&database, status)) : CLI_FAILURE;
    close_file(&file);
    database_close(&database);
    return code;
}

static heap_action find_action(const cli_operands *operands)
{
    heap_action action = operands->count > 0 ? HEAP_LOAD : HEAP_ACTIONS;
    while (action < HEAP_ACTIONS && strcmp(operands->words[0], actions[action].name) != 0) {
        action++;
    }
    return action;
}

static cli_exit run(int argc, char **argv)
{
    const cli_command *const command = &cli_heap_command;
    load_request request = {0};
    const cli_option options[] = {LOAD_OPTIONS(request), {NULL, NULL, NULL}};
    cli_operands operands;
    cli_parse(command, argc, argv, options, &operands);

    const heap_action action = find_action(&operands);
    if (action == HEAP_ACTIONS) {
        return CLI_REFUSE(command, "expected load, scan, list or drop, and then DB");
    }
    const int count = 1 + actions[action].operand_count;
    cli_check_operands(command, &operands, count, count, actions[action].operands);
    request.database = operands.words[1];
    request.name = action == HEAP_LIST ? NULL : operands.words[2];
    cli_check_database(command, request.database, request.name);
    if (action == HEAP_LOAD) {
        request.input = operands.words[3];
        return line_load(&request, &heap_target, &(open_heap){0});
    }
    if (load_has_options(&request)) {
        return CLI_REFUSE(command, "%s takes no options", actions[action].name);
    }
    return use_database(action, request.database, request.name);
}

const cli_command cli_heap_command = {
    .name = "heap",
    .summary = "load lines into a heap file; scan, list or drop heap files",
    .help = help,
    .run = run,
};
