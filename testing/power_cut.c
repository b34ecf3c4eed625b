#include "testing/power_cut.h"

#include "base/compiler.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

enum { SECTOR = 512 };
enum { KEEP_NONE, KEEP_ALL, KEEP_LAST, KEEP_SOME };

typedef struct replay {
    const fake_event *events;
    const uint8_t *written;
    mb_random random;
    fake_bytes durable; /* the file as of the last flush */
    size_t unflushed;   /* the first event after that flush */
    bool named;
    bool name_is_durable;
    unsigned flushes_in_sync;
    power_cut cut;
} replay;

void power_cut_sync_begins(fake_system *fake)
{
    fake_system_note(fake, FAKE_EVENT_SYNC_BEGINS);
}

void power_cut_sync_returned(fake_system *fake)
{
    fake_system_note(fake, FAKE_EVENT_SYNC_RETURNED);
}

size_t power_cut_point(const fake_system *fake)
{
    return fake->events.size / sizeof(fake_event);
}

static void apply(const replay *run, const fake_event *event, fake_bytes *file)
{
    if (event->kind == FAKE_EVENT_WRITE) {
        fake_bytes_put(file, event->offset, run->written + event->data_at, event->size);
    } else if (event->kind == FAKE_EVENT_TRUNCATE) {
        fake_bytes_resize(file, event->offset);
    }
}

static void apply_torn(replay *run, const fake_event *event, fake_bytes *file)
{
    for (size_t done = 0, size; done < event->size; done += size) {
        const size_t offset = event->offset + done;
        size = MB_MIN(SECTOR - offset % SECTOR, event->size - done);
        const uint32_t fate = mb_random_below(&run->random, 8);
        if (fate < 4) {
            fake_bytes_put(file, offset, run->written + event->data_at + done, size);
        }
        if (fate == 0) {
            memset(file->data + offset, (int)mb_random_below(&run->random, 256), size);
        }
    }
}

/* Goes round the unflushed events from a random start, and maybe backwards, to reorder them. */
static void apply_some(replay *run, fake_bytes *file)
{
    const uint32_t count = (uint32_t)(run->cut.point - run->unflushed);
    const uint32_t losses_in_16 = mb_random_below(&run->random, 14) + 1;
    const uint32_t start = mb_random_below(&run->random, count + 1);
    const bool backwards = mb_random_below(&run->random, 2) == 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t index = (start + (backwards ? count - i : i)) % count;
        const fake_event *const event = &run->events[run->unflushed + index];
        if (mb_random_below(&run->random, 16) >= losses_in_16) {
            apply(run, event, file);
        } else if (mb_random_below(&run->random, 2) == 0) {
            apply_torn(run, event, file);
        }
    }
}

static void apply_unflushed(replay *run, unsigned way, fake_bytes *file)
{
    if (way >= KEEP_SOME) {
        apply_some(run, file);
    } else if (way != KEEP_NONE) {
        for (size_t i = run->unflushed; i < run->cut.point; i++) {
            if (way == KEEP_ALL || i + 1 == run->cut.point) {
                apply(run, &run->events[i], file);
            }
        }
    }
}

/* Moves on by one event. */
static void advance(replay *run, unsigned ignored_flush)
{
    switch (run->events[run->cut.point++].kind) {
    case FAKE_EVENT_FLUSH:
        if (++run->flushes_in_sync != ignored_flush || run->cut.oldest == 0) {
            apply_unflushed(run, KEEP_ALL, &run->durable);
            run->unflushed = run->cut.point;
        }
        break;
    case FAKE_EVENT_FAILED_FLUSH: /* no later flush writes what this one lost */
        apply_unflushed(run, mb_random_below(&run->random, 2) == 0 ? KEEP_NONE : KEEP_ALL,
                        &run->durable);
        run->unflushed = run->cut.point;
        break;
    case FAKE_EVENT_NAME:
        run->named = true;
        break;
    case FAKE_EVENT_DIRECTORY_FLUSH:
        run->name_is_durable = run->named;
        break;
    case FAKE_EVENT_SYNC_BEGINS:
        run->cut.newest++;
        run->flushes_in_sync = 0;
        break;
    case FAKE_EVENT_SYNC_RETURNED:
        run->cut.oldest = run->cut.newest;
        break;
    default:
        break;
    }
}

static void build_image(replay *run, unsigned way)
{
    fake_system *const image = run->cut.image;
    fake_system_set_file(image, run->durable.data, run->durable.size);
    apply_unflushed(run, way, &image->file);
    image->exists = run->name_is_durable || (run->named && way != KEEP_NONE);
}

uint64_t power_cut_everywhere(const fake_system *recorded, power_cut_options options)
{
    replay run = {.events = (const fake_event *)recorded->events.data,
                  .written = recorded->written.data,
                  .random = {options.seed},
                  .cut.image = fake_system_create()};
    uint64_t checked = 0;
    while (run.cut.point < power_cut_point(recorded)) {
        advance(&run, options.ignored_flush);
        const bool is_all_flushed = run.unflushed == run.cut.point;
        const unsigned images = is_all_flushed ? MB_MIN(options.images, 2) : options.images;
        for (unsigned way = 0; way < images && run.cut.point >= options.first_point; way++) {
            build_image(&run, way);
            options.check(options.context, &run.cut);
            checked++;
        }
    }
    free(run.durable.data);
    fake_system_destroy(run.cut.image);
    return checked;
}
