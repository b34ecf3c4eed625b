/* The load is one update between two syncs, so the disk makes it all or nothing whatever happens.
 * What is done here on a failure or a signal is only tidying: a new database is removed, and an old
 * one gives back the space that it grew by. */
#include "cli/line_load.h"

#include "base/error.h"
#include "cli/database.h"
#include "cli/interruption.h"
#include "input/lines.h"
#include "input/path.h"

#include <inttypes.h>
#include <stdio.h>

/* About what a page spends on a record besides its bytes; it tells how fast the pool fills. */
enum { RECORD_OVERHEAD = 16 };

typedef struct line_load {
    const lines_request *request;
    text_reader *text;
    heap_database database;
    interruption signals;
    uint64_t count; /* of the lines that are in */
} line_load;

/* With the database as its input the load would chase its own tail. */
static mb_status check_input(const lines_request *request)
{
    if (path_is_input(request->database, request->input)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s is both the database and the input", request->database);
    }
    return MB_OK;
}

static mb_status open_heap(const lines_request *request, heap_database *database)
{
    mb_status status = MB_ERR_NOT_FOUND;
    if (request->append || request->replace) {
        status = mb_heap_open(database->disk, database->pool, request->name, &database->heap);
    }
    if (status == MB_OK && request->replace) {
        status = mb_heap_drop(database->heap);
        if (status == MB_OK) {
            status = mb_heap_close(database->heap);
            database->heap = NULL;
        }
    }
    if (database->heap == NULL && (status == MB_OK || status == MB_ERR_NOT_FOUND)) {
        status = mb_heap_create(database->disk, database->pool, request->name, &database->heap);
    }
    if (status == MB_ERR_EXISTS) {
        mb_set_error("'%s' exists already; use --append or --replace, or another name",
                     request->name);
    }
    return database_blame(database, status);
}

static mb_status refuse_long_line(const line_load *load)
{
    const uint32_t page_size = mb_disk_page_size(load->database.disk);
    return MB_FAIL(
        MB_ERR_ARGUMENT,
        "%s:%" PRIu64 ": the line is too long: the limit is %zu bytes in pages of %" PRIu32 "%s",
        text_name(load->text), load->count + 1, mb_heap_max_record_size(load->database.heap),
        page_size,
        page_size < MB_MAX_PAGE_SIZE ? " (a new database can have a larger --page-size)" : "");
}

/* Takes lines until they fill half the pool, or end. */
static mb_status insert_batch(line_load *load, bool *ended)
{
    mb_heap *const heap = load->database.heap;
    const size_t limit = mb_heap_max_record_size(heap);
    for (size_t bytes = 0; bytes < DATABASE_POOL_BYTES / 2; load->count++) {
        text_line line;
        mb_status status = text_read_line(load->text, &line);
        *ended = status == MB_OK && line.text == NULL;
        if (status == MB_ERR_ARGUMENT || (status == MB_OK && !*ended && line.length > limit)) {
            return refuse_long_line(load);
        }
        if (status != MB_OK || *ended) {
            return status;
        }
        status = mb_heap_insert(heap, line.text, line.length, NULL);
        if (status != MB_OK) {
            return database_blame(&load->database, status);
        }
        bytes += line.length + RECORD_OVERHEAD;
    }
    return MB_OK;
}

/* A flush writes neighbouring pages together, where evictions would write them one by one. */
static mb_status insert_all(line_load *load)
{
    mb_status status = MB_OK;
    for (bool ended = false; status == MB_OK && !ended;) {
        status = insert_batch(load, &ended);
        if (status == MB_OK) {
            status = database_blame(&load->database, mb_pool_flush_all(load->database.pool));
        }
    }
    return status;
}

/* Before each read of the input. */
static bool show_progress_and_wait(void *context, int descriptor)
{
    line_load *const load = context;
    const stream_progress progress = text_get_progress(load->text);
    if (progress.total > 0) {
        cli_progress("loading", progress.done, progress.total);
    } else {
        cli_progress("lines loaded", load->count, 0);
    }
    return interruption_wait(&load->signals, descriptor);
}

/* The program that feeds a pipe may be reading this very database, and would fail on our lock. So
 * the lock waits for a sample's worth of input, which is more than any heading that comes first.
 * An empty input is what a failed program leaves, and must not cost the old records. */
static mb_status await_input(const line_load *load)
{
    text_reader *sample;
    text_line first = {0};
    mb_status status = text_open_sample(load->text, &sample);
    if (status == MB_OK) {
        status = text_read_line(sample, &first);
    }
    if (status == MB_OK && first.text == NULL && load->request->replace) {
        status = MB_FAIL(MB_ERR_ARGUMENT,
                         "%s is empty, so --replace would only erase '%s'; to do that, use "
                         "'minibase heap drop'",
                         text_name(load->text), load->request->name);
    }
    text_close(sample);
    return status;
}

/* The input is opened first: a missing one then creates nothing, and a FIFO that waits for its
 * writer can still be interrupted. */
static mb_status prepare(line_load *load)
{
    const lines_request *const request = load->request;
    const stream_source source = {
        .path = request->input, .wait = show_progress_and_wait, .wait_context = load};
    const text_options options = {.max_line = MB_MAX_PAGE_SIZE,
                                  .cr_is_data = true,
                                  .nul_is_data = true,
                                  .verbatim = request->raw};
    mb_status status = check_input(request);
    if (status == MB_OK) {
        status = text_open(&source, &options, &load->text);
    }
    if (status == MB_OK) {
        status = interruption_hold(&load->signals);
    }
    if (status == MB_OK) {
        status = await_input(load);
    }
    if (status == MB_OK) {
        status = database_open(&load->database, request->database, DATABASE_WRITE_OR_CREATE,
                               request->page_size);
    }
    return status == MB_OK ? open_heap(request, &load->database) : status;
}

cli_exit lines_load(const lines_request *request)
{
    line_load load = {.request = request, .signals = {.descriptor = -1}};
    mb_status status = prepare(&load);
    if (status == MB_OK) {
        status = insert_all(&load);
    }
    /* Ctrl-C also ends the program that feeds our pipe, so the input may seem to be complete. */
    if (interruption_is_pending(&load.signals)) {
        status = MB_FAIL(MB_ERR_IO, "interrupted");
    }
    if (status == MB_OK) {
        status = database_commit(&load.database);
    } else {
        mb_set_error("%s; nothing was loaded", mb_last_error());
    }
    cli_progress_end();
    if (status == MB_OK) {
        printf("Loaded %" PRIu64 " record%s\n", load.count, load.count == 1 ? "" : "s");
        if (fflush(stdout) != 0) { /* a second try would load them twice */
            status = MB_FAIL_ERRNO("the records are loaded, but standard output cannot be written");
        }
    }
    const cli_exit code = cli_finish(status);
    database_close(&load.database);
    text_close(load.text);
    interruption_end(&load.signals, status != MB_OK);
    return code;
}
