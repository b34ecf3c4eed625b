/* An observer that writes a pool's events as a trace. It uses only the pool's public calls.
 *
 * Each line is one call to stdio, which locks the stream, so threads cannot tear a line. */
#include "base/error.h"

#include <inttypes.h>
#include <minibase/buffer.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PHASE_NAME = 255 };

struct mb_recorder {
    mb_pool *pool;
    FILE *file;
    _Atomic int error;    /* the errno of a write that failed, else 0 */
    char buffer[1 << 16]; /* the stream's, so that a pin allocates nothing */
    char path[];
};

static void check_write(mb_recorder *recorder, int result)
{
    if (result < 0) {
        recorder->error = errno != 0 ? errno : EIO;
    }
}

static void write_event(void *context, const mb_pool_event *event)
{
    static const char *const verbs[] = {
        [MB_EVENT_HIT] = "pin",           [MB_EVENT_MISS] = "pin",
        [MB_EVENT_UNPIN] = "unpin",       [MB_EVENT_EVICT] = NULL, /* the replay's own choice */
        [MB_EVENT_MARK_DIRTY] = "!dirty", [MB_EVENT_FLUSH] = "!flush",
        [MB_EVENT_FREE] = "!free",        [MB_EVENT_PREFETCH] = "!prefetch",
    };
    mb_recorder *const recorder = context;
    if (verbs[event->kind] != NULL) {
        check_write(recorder, fprintf(recorder->file, "%s %" PRIu64 "%s%s%s\n", verbs[event->kind],
                                      event->page, event->flags & MB_PIN_SCAN ? " scan" : "",
                                      event->flags & MB_PIN_BLANK ? " blank" : "",
                                      event->dirty ? " dirty" : ""));
    }
}

/* Pages that are resident already enter the trace as prefetches, which count as no request. The
 * replay then holds the pins that later lines give up. */
static mb_status write_start(mb_recorder *recorder)
{
    const uint32_t frames = mb_pool_frame_count(recorder->pool);
    check_write(recorder,
                fprintf(recorder->file, "# Recorded from a pool of %" PRIu32 " frames.\n", frames));
    for (mb_frame_id frame = 0; frame < frames; frame++) {
        mb_frame_info info;
        const mb_status status = mb_pool_get_frame(recorder->pool, frame, &info);
        if (status != MB_OK) {
            return status;
        }
        if (info.valid) {
            mb_pool_event event = {.kind = MB_EVENT_PREFETCH, .page = info.page};
            for (uint64_t pin = 0; pin <= info.pin_count; pin++) {
                write_event(recorder, &event);
            }
            event = (mb_pool_event){.kind = MB_EVENT_UNPIN, .page = info.page, .dirty = info.dirty};
            write_event(recorder, &event);
        }
    }
    return MB_OK;
}

static mb_status begin(mb_recorder *recorder)
{
    if (setvbuf(recorder->file, recorder->buffer, _IOFBF, sizeof recorder->buffer) != 0) {
        return MB_FAIL(MB_ERR_IO, "%s: cannot buffer the trace", recorder->path);
    }
    const mb_status status = write_start(recorder);
    return status == MB_OK ? mb_pool_add_observer(recorder->pool, write_event, recorder) : status;
}

mb_status mb_recorder_start(mb_pool *pool, const char *path, mb_recorder **recorder)
{
    if (recorder != NULL) {
        *recorder = NULL;
    }
    if (pool == NULL || path == NULL || recorder == NULL) {
        return MB_FAIL_NULL();
    }
    const size_t path_size = strlen(path) + 1;
    mb_recorder *const made = calloc(1, sizeof *made + path_size);
    if (made == NULL) {
        return MB_FAIL_MEMORY("a recorder");
    }
    memcpy(made->path, path, path_size);
    made->pool = pool;
    made->file = fopen(path, "wxe");
    const mb_status status =
        made->file != NULL ? begin(made) : MB_FAIL_ERRNO("%s: cannot create the trace", path);
    if (status == MB_OK) {
        *recorder = made;
        return MB_OK;
    }
    if (made->file != NULL) {
        (void)fclose(made->file); /* what it holds is not wanted */
        if (remove(path) != 0) {
            mb_set_errno_error("%s; and %s cannot be removed", mb_last_error(), path);
        }
    }
    free(made);
    return status;
}

static bool is_one_word(const char *name)
{
    for (const char *next = name; *next != '\0'; next++) {
        if ((unsigned char)*next <= ' ' || strchr("\x7F#,;\"", *next) != NULL) {
            return false;
        }
    }
    return name[0] != '\0' && strlen(name) <= MAX_PHASE_NAME;
}

mb_status mb_recorder_phase(mb_recorder *recorder, const char *name)
{
    if (recorder == NULL || name == NULL) {
        return MB_FAIL_NULL();
    }
    if (!is_one_word(name)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "a phase name is one word of 1 to %d bytes, without # , ; or \"",
                       MAX_PHASE_NAME);
    }
    check_write(recorder, fprintf(recorder->file, "phase %s\n", name));
    return MB_OK;
}

mb_status mb_recorder_stop(mb_recorder *recorder)
{
    if (recorder == NULL) {
        return MB_OK;
    }
    mb_status status = mb_pool_remove_observer(recorder->pool, write_event, recorder);
    check_write(recorder, fclose(recorder->file));
    if (recorder->error != 0) {
        errno = recorder->error;
        status = MB_FAIL_ERRNO("%s: the trace is incomplete", recorder->path);
    }
    free(recorder);
    return status;
}
