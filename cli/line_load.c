/* The load is one update between two syncs, so the disk makes it all or nothing whatever happens.
 * What is done here on a failure or a signal is only tidying: a new database is removed, and an old
 * one gives back the space that it grew by. */
#include "cli/line_load.h"

#include "base/compiler.h"
#include "base/error.h"
#include "cli/signals.h"
#include "input/path.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct load_run {
    const load_request *request;
    const load_target *target;
    void *self;
    text_reader *text;
    cli_database database;
    uint64_t count; /* of the lines that are in */
} load_run;

static mb_status open_target(const load_run *load)
{
    const load_request *const request = load->request;
    const load_target *const target = load->target;
    mb_status status = request->append || request->replace
                           ? target->open(load->self, &load->database, request->name, false)
                           : MB_ERR_NOT_FOUND;
    const bool is_replaced = status == MB_OK && request->replace;
    if (is_replaced) {
        status = cli_drop_file(target->layer(), &load->database, request->name);
        target->close(load->self);
    }
    if (status == (is_replaced ? MB_OK : MB_ERR_NOT_FOUND)) {
        status = target->open(load->self, &load->database, request->name, true);
    }
    if (status == MB_ERR_EXISTS) {
        mb_set_error("'%s' exists already; use --append or --replace, or another name",
                     request->name);
    }
    return database_blame(&load->database, status);
}

static mb_status add_lines(load_run *load)
{
    for (;; load->count++) {
        text_line line;
        mb_status status = text_read_line(load->text, &line);
        if (status == MB_ERR_ARGUMENT) {
            line.length = SIZE_MAX;
        } else if (line.text == NULL) {
            return status;
        }
        status = load->target->add(load->self, &line);
        if (status == MB_ERR_ARGUMENT) {
            return TEXT_FAIL(load->text, line.number, "%s", mb_last_error());
        }
        if (status != MB_OK) {
            return database_blame(&load->database, status);
        }
    }
}

/* Before each read of the input. */
static bool show_progress_and_wait(void *context, int descriptor)
{
    const load_run *const load = context;
    const stream_progress progress = text_get_progress(load->text);
    if (progress.total > 0) {
        cli_progress("loading", progress.done, progress.total);
    } else {
        cli_progress("lines loaded", load->count, 0);
    }
    return signals_wait(descriptor);
}

/* The input is opened first: a missing one then creates nothing, and a FIFO that waits for its
 * writer can still be interrupted. */
static mb_status prepare(load_run *load, uint32_t page_size)
{
    const load_request *const request = load->request;
    if (path_is_input(request->database, request->input)) { /* the load would never end */
        return MB_FAIL(MB_ERR_ARGUMENT, "%s is both the database and the input", request->database);
    }
    const stream_source source = {
        .path = request->input, .wait = show_progress_and_wait, .wait_context = load};
    const text_options options = {.max_line = load->target->max_line,
                                  .cr_is_data = true,
                                  .nul_is_data = true,
                                  .verbatim = request->raw};
    mb_status status = text_open(&source, &options, &load->text);
    if (status == MB_OK) {
        status = signals_catch();
    }
    if (status == MB_OK) {
        status = database_open_with_pool(&load->database, request->database,
                                         DATABASE_WRITE_OR_CREATE, page_size,
                                         MB_MAX(load->target->pool_bytes, DATABASE_POOL_BYTES));
    }
    return status == MB_OK ? open_target(load) : status;
}

static mb_status load_all(load_run *load, uint32_t page_size)
{
    mb_status status = prepare(load, page_size);
    if (status == MB_OK) {
        status = add_lines(load);
    }
    if (status == MB_OK && load->target->finish != NULL) {
        status = load->target->finish(load->self, &load->count);
        status = status == MB_ERR_ARGUMENT
                     ? MB_FAIL(status, "%s: %s", text_name(load->text), mb_last_error())
                     : database_blame(&load->database, status);
    }
    /* Ctrl-C also ends the program that feeds our pipe, so the input may seem to be complete. */
    if (signals_caught()) {
        return MB_FAIL(MB_ERR_IO, "interrupted");
    }
    /* An empty input is what a failed program leaves, and must not cost the old contents. */
    if (status == MB_OK && load->count == 0 && load->request->replace) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "%s is empty, so --replace would only erase '%s'; to do that, use "
                       "'minibase %s drop'",
                       text_name(load->text), load->request->name, load->target->command->name);
    }
    return status;
}

cli_exit line_load(const load_request *request, const load_target *target, void *self)
{
    const cli_command *const command = target->command;
    const uint64_t page_size = cli_number(command, "--page-size", request->page_size,
                                          MB_MIN_PAGE_SIZE, MB_MAX_PAGE_SIZE, 0);
    if ((page_size & (page_size - 1)) != 0) {
        return CLI_REFUSE(command, "--page-size must be a power of two, not %" PRIu64, page_size);
    }
    if (request->append && request->replace) {
        return CLI_REFUSE(command, "choose one of --append and --replace");
    }
    load_run load = {.request = request, .target = target, .self = self};
    mb_status status = load_all(&load, (uint32_t)page_size);
    if (status == MB_OK) {
        status = database_commit(&load.database);
    } else {
        mb_set_error("%s; nothing was loaded", mb_last_error());
    }
    cli_progress_end();
    if (status == MB_OK) {
        printf("Loaded %" PRIu64 " %s\n", load.count,
               load.count == 1 ? target->singular : target->plural);
        if (fflush(stdout) != 0) { /* a second try would load them twice */
            status = MB_FAIL_ERRNO("the %s are loaded, but standard output cannot be written",
                                   target->plural);
        }
    }
    const cli_exit code = cli_finish(status);
    target->close(self);
    database_close(&load.database);
    text_close(load.text);
    if (status != MB_OK) { /* after a commit, the exit status must say that the lines are in */
        signals_pass_on();
    }
    return code;
}
