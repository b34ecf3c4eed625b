/* The shell's commands, on the public interface of the buffer manager.
 *
 * Between commands a frame's pin count is 1 if the user has pinned its block, and else 0. That is
 * how the course's pin flag is built from the pool's counted pins. */
#include "cli/shell/session.h"

#include "base/error.h"
#include "cli/cli.h"
#include "cli/shell/display.h"
#include "cli/shell/staging.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* What the shell knows of a frame and the pool does not. */
typedef struct frame_notes {
    mb_page user_pin;                  /* `data` is NULL unless the user has pinned the block */
    bool unsaved[SHELL_BLOCK_RECORDS]; /* set since the block was last written */
} frame_notes;

struct shell_session {
    shell_staging staging;
    mb_pool *pool;
    frame_notes *frames;

    /* What the observer saw of the latest pin. */
    bool was_read;
    mb_page_id victim; /* or MB_NO_PAGE */
};

static void observe(void *context, const mb_pool_event *event)
{
    shell_session *const session = context;
    if (event->kind == MB_EVENT_MISS) {
        session->was_read = true;
    }
    if (event->kind == MB_EVENT_EVICT) {
        session->victim = event->page;
    }
    if (event->kind == MB_EVENT_EVICT || event->kind == MB_EVENT_FLUSH) {
        frame_notes *const notes = &session->frames[event->frame];
        memset(notes->unsaved, 0, sizeof notes->unsaved);
    }
}

static mb_status pin_block(shell_session *session, mb_page_id block, mb_page *page)
{
    session->was_read = false;
    session->victim = MB_NO_PAGE;
    const bool is_resident = mb_pool_find_frame(session->pool, block) != MB_NO_FRAME;
    const mb_status status = is_resident ? MB_OK : shell_stage(&session->staging, block);
    return status == MB_OK ? mb_pool_pin(session->pool, block, 0, page) : status;
}

static void end_answer(const shell_session *session, mb_frame_id frame)
{
    if (session->victim != MB_NO_PAGE) {
        printf("; Evicted file %" PRIu64 " from Frame %" PRIu32, session->victim, frame + 1);
    }
    putchar('\n');
}

/* GET and SET. */
static mb_status access_record(shell_session *session, const shell_command *command)
{
    const bool is_set = command->verb == SHELL_SET;
    const mb_page_id block = shell_block_of(command->number);
    const size_t slot = shell_slot_of(command->number);
    mb_page page;
    const mb_status status = pin_block(session, block, &page);
    if (status == MB_ERR_POOL_FULL) {
        printf("The corresponding block #%" PRIu64
               " cannot be accessed from disk because the memory buffers are full%s\n",
               block, is_set ? "; Write was unsuccessful" : "");
        return MB_OK;
    }
    if (status == MB_ERR_NOT_ALLOCATED) {
        return MB_FAIL(status, "record %" PRIu64 " is out of range: %s", command->number,
                       mb_last_error());
    }
    if (status != MB_OK) {
        return status;
    }

    char *const record = (char *)page.data + slot * SHELL_RECORD_SIZE;
    if (is_set) {
        memcpy(record, command->record, SHELL_RECORD_SIZE);
        session->frames[page.frame].unsaved[slot] = true;
        fputs("Write was successful", stdout);
    } else {
        shell_print_record(record, stdout);
    }
    if (session->was_read) {
        printf("; Brought file %" PRIu64 " from disk; Placed in Frame %" PRIu32, block,
               page.frame + 1);
    } else {
        printf("; File %" PRIu64 " already in memory; Located in Frame %" PRIu32, block,
               page.frame + 1);
    }
    end_answer(session, page.frame);
    return mb_pool_unpin(session->pool, &page, is_set ? MB_DIRTY : MB_CLEAN);
}

static mb_status name_missing_block(mb_status status, mb_page_id block)
{
    return status == MB_ERR_NOT_ALLOCATED
               ? MB_FAIL(status, "block %" PRIu64 " is out of range: %s", block, mb_last_error())
               : status;
}

static mb_status pin(shell_session *session, mb_page_id block)
{
    mb_page page;
    const mb_status status = pin_block(session, block, &page);
    if (status == MB_ERR_POOL_FULL) {
        printf("The corresponding block %" PRIu64
               " cannot be pinned because the memory buffers are full\n",
               block);
        return MB_OK;
    }
    if (status != MB_OK) {
        return name_missing_block(status, block);
    }

    mb_page *const user_pin = &session->frames[page.frame].user_pin;
    const bool was_pinned = user_pin->data != NULL;
    printf("File %" PRIu64 " pinned in Frame %" PRIu32 "; %s", block, page.frame + 1,
           was_pinned ? "Already pinned" : "Not already pinned");
    end_answer(session, page.frame);
    if (was_pinned) {
        return mb_pool_unpin(session->pool, &page, MB_CLEAN);
    }
    *user_pin = page;
    return MB_OK;
}

static mb_status unpin(shell_session *session, mb_page_id block)
{
    const mb_frame_id frame = mb_pool_find_frame(session->pool, block);
    if (frame == MB_NO_FRAME) {
        const mb_device *const table = session->staging.table;
        const mb_status status = table->probe(table->context, block);
        if (status == MB_OK) {
            printf("The corresponding block %" PRIu64
                   " cannot be unpinned because it is not in memory.\n",
                   block);
        }
        return name_missing_block(status, block);
    }

    mb_page *const user_pin = &session->frames[frame].user_pin;
    if (user_pin->data == NULL) {
        printf("File %" PRIu64 " in frame %" PRIu32 " is unpinned; Frame was already unpinned\n",
               block, frame + 1);
        return MB_OK;
    }
    printf("File %" PRIu64 " is unpinned in frame %" PRIu32 "; Frame %" PRIu32
           " was not already unpinned\n",
           block, frame + 1, frame + 1);
    return mb_pool_unpin(session->pool, user_pin, MB_CLEAN);
}

static mb_status flush(mb_pool *pool)
{
    mb_pool_counters before;
    mb_pool_counters after;
    mb_status status = mb_pool_get_counters(pool, &before);
    if (status == MB_OK) {
        status = mb_pool_flush_all(pool);
    }
    if (status == MB_OK) {
        status = mb_pool_get_counters(pool, &after);
    }
    if (status == MB_OK) {
        const uint64_t count = after.flushes - before.flushes;
        printf("Wrote %" PRIu64 " dirty block%s to disk\n", count, sim_plural(count));
    }
    return status;
}

mb_status shell_session_run(shell_session *session, const shell_command *command)
{
    switch (command->verb) {
    case SHELL_GET:
    case SHELL_SET:
        return access_record(session, command);
    case SHELL_PIN:
        return pin(session, command->number);
    case SHELL_UNPIN:
        return unpin(session, command->number);
    case SHELL_SHOW:
        return shell_print_frames(session->pool);
    case SHELL_STATS:
        return shell_print_counters(session->pool);
    case SHELL_FLUSH:
        return flush(session->pool);
    case SHELL_HELP:
        shell_print_help();
        break;
    case SHELL_NOTHING:
    case SHELL_EXIT:
        break;
    }
    return MB_OK;
}

static void release(shell_session *session)
{
    mb_pool_discard(session->pool);
    free(session->frames);
    free(session);
}

static mb_status start_pool(shell_session *session, const mb_pool_options *options)
{
    const mb_status status = mb_pool_create(&session->staging.device, options, &session->pool);
    if (status != MB_OK) {
        return status;
    }
    session->frames = calloc(mb_pool_frame_count(session->pool), sizeof *session->frames);
    if (session->frames == NULL) {
        return MB_FAIL_MEMORY("the shell's frames");
    }
    return mb_pool_add_observer(session->pool, observe, session);
}

mb_status shell_session_open(mb_device *table, const mb_pool_options *options,
                             shell_session **opened)
{
    shell_session *const session = calloc(1, sizeof *session);
    if (session == NULL) {
        return MB_FAIL_MEMORY("the shell");
    }
    shell_staging_init(&session->staging, table);
    const mb_status status = start_pool(session, options);
    if (status != MB_OK) {
        release(session);
        return status;
    }
    *opened = session;
    return MB_OK;
}

/* The last place where the changes to a block that cannot be written can still be kept. */
static void print_unsaved(shell_session *session, mb_page_id block)
{
    cli_message("%s", mb_last_error());
    mb_page page;
    if (mb_pool_pin(session->pool, block, 0, &page) != MB_OK) {
        return;
    }
    cli_message("block %" PRIu64 " is not saved; these commands make its changes again:", block);
    for (size_t slot = 0; slot < SHELL_BLOCK_RECORDS; slot++) {
        if (session->frames[page.frame].unsaved[slot]) {
            fprintf(stderr, "SET %" PRIu64 " \"", shell_record_at(block, slot));
            shell_print_record((const char *)page.data + slot * SHELL_RECORD_SIZE, stderr);
            fputs("\"\n", stderr);
        }
    }
    (void)mb_pool_unpin(session->pool, &page, MB_CLEAN); /* the pool is about to be discarded */
}

mb_status shell_session_close(shell_session *session)
{
    /* All at once first, so that a standard error that blocks holds up no write that can work. */
    mb_status result = MB_OK;
    const uint32_t frames = mb_pool_frame_count(session->pool);
    if (mb_pool_flush_all(session->pool) != MB_OK) {
        for (mb_frame_id frame = 0; frame < frames; frame++) {
            mb_frame_info info;
            if (mb_pool_get_frame(session->pool, frame, &info) != MB_OK || !info.dirty) {
                continue;
            }
            const mb_status status = mb_pool_flush_page(session->pool, info.page);
            if (status != MB_OK) {
                print_unsaved(session, info.page);
                result = status;
            }
        }
    }
    release(session);
    return result;
}
