#include "storage/cow/snapshots.h"

#include "base/compiler.h"
#include "base/error.h"

#include <stdlib.h>
#include <time.h>

#define FIRST_SIGN (INT64_C(1) << 62)
#define LAST_SIGN (INT64_MAX - 1)

enum { HEADER_READS = 4, PAUSE_NANOSECONDS = 2000000 };

struct mb_hold {
    mb_hold *older;
    uint64_t first_generation; /* the hold lasts while any of these is locked */
    uint64_t last_generation;
    uint32_t capacity;
    uint64_t slots[]; /* a bit for each slot below `capacity` */
};

static off_t sign_of(uint64_t generation)
{
    return FIRST_SIGN + (off_t)MB_MIN(generation, LAST_SIGN - FIRST_SIGN - 1);
}

/* A header that is read while a writer changes it looks damaged. Real damage stays. */
static mb_status read_beside_writer(const mb_file *file, mb_header_pair *headers)
{
    for (unsigned reads = 1;; reads++) {
        const mb_status status = mb_header_read(file, headers);
        const bool looks_damaged =
            status == MB_ERR_CORRUPT || (status == MB_OK && headers->other_is_damaged);
        if (!looks_damaged || reads == HEADER_READS) {
            return status;
        }
        (void)nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
    }
}

/* The generation is not known before the header is read, and after that a writer could free its
 * slots before the lock is there. So all generations are locked first, and then all but one are
 * unlocked. */
mb_status mb_snapshot_begin(mb_file *file, mb_header_pair *headers)
{
    mb_status status = mb_file_share_range(file, FIRST_SIGN - 1, LAST_SIGN);
    if (status == MB_OK) {
        status = read_beside_writer(file, headers);
    }
    if (status == MB_OK) {
        const off_t sign = sign_of(headers->newest.generation);
        mb_file_unlock_range(file, FIRST_SIGN - 1, sign - 1);
        mb_file_unlock_range(file, sign + 1, LAST_SIGN);
    }
    return status;
}

static bool is_read(const mb_file *file, uint64_t first_generation, uint64_t last_generation)
{
    return mb_file_is_range_locked(file, sign_of(first_generation), sign_of(last_generation));
}

static bool is_held(const void *holds, uint32_t slot)
{
    for (const mb_hold *hold = ((const mb_holds *)holds)->newest; hold; hold = hold->older) {
        if (slot < hold->capacity && (hold->slots[slot / 64] >> slot % 64 & 1) != 0) {
            return true;
        }
    }
    return false;
}

/* Fresh slots belong to no generation yet. Held slots belong to older ones only, and if they were
 * listed, a chain of snapshots that overlap in time would hand them on for ever. */
static bool add_hold(mb_holds *holds, const mb_slots *slots, uint64_t last_generation)
{
    const uint32_t words = (mb_run_map_end(&slots->in_use) + 63) / 64;
    mb_hold *const hold = malloc(sizeof *hold + words * sizeof *hold->slots);
    if (hold == NULL) {
        return false;
    }
    *hold = (mb_hold){holds->newest, holds->first_unasked, last_generation, 64 * words};
    for (uint32_t i = 0; i < words; i++) {
        hold->slots[i] = slots->in_use.words[i] & ~mb_number_set_word(&slots->fresh, i) &
                         ~mb_number_set_word(&slots->held, i);
    }
    holds->newest = hold;
    return true;
}

mb_status mb_holds_inherit(mb_holds *holds, mb_slots *slots, const mb_file *file,
                           uint64_t generation)
{
    if (generation == 0 || !is_read(file, 0, generation - 1)) {
        holds->first_unasked = generation;
        return MB_OK;
    }
    return mb_slots_expire_all_free(slots);
}

bool mb_holds_cover(mb_holds *holds, const mb_slots *slots, const mb_file *file,
                    uint64_t generation)
{
    const bool is_covered = holds->newest != NULL && holds->newest->last_generation == generation;
    return is_covered || !is_read(file, holds->first_unasked, generation) ||
           add_hold(holds, slots, generation);
}

void mb_holds_expire(mb_holds *holds, mb_slots *slots, const mb_file *file, uint64_t generation)
{
    mb_holds_review(holds, slots, file);
    if (holds->first_unasked < generation && !mb_holds_cover(holds, slots, file, generation - 1)) {
        return; /* out of memory: the slots stay expiring until the next commit */
    }
    holds->first_unasked = generation;
    mb_slots_expire(slots, is_held, holds);
}

bool mb_holds_review(mb_holds *holds, mb_slots *slots, const mb_file *file)
{
    bool any_ended = false;
    for (mb_hold **link = &holds->newest; *link != NULL;) {
        mb_hold *const hold = *link;
        if (is_read(file, hold->first_generation, hold->last_generation)) {
            link = &hold->older;
        } else {
            *link = hold->older;
            free(hold);
            any_ended = true;
        }
    }
    if (any_ended) {
        mb_slots_review_held(slots, is_held, holds);
    }
    return any_ended;
}

void mb_holds_release(mb_holds *holds)
{
    for (mb_hold *hold = holds->newest, *older; hold != NULL; hold = older) {
        older = hold->older;
        free(hold);
    }
    *holds = (mb_holds){0};
}
