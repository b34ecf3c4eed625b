/* Building the short texts of descriptions and error messages. Text that does not fit is cut. */
#ifndef POLICY_TEXT_H
#define POLICY_TEXT_H

#include <minibase/base.h>

/* Adds to the string in `text`, which has room for `size` bytes in all. */
void mb_text_append(char *text, size_t size, const char *format, ...) MB_PRINTF(3, 4);

/* Adds `word` to a list with commas between. */
void mb_text_append_item(char *text, size_t size, const char *word);

/* Ends an explanation with the queue that gave the victim, and if the rule wanted another, why. */
void mb_text_append_choice(char *text, size_t size, const char *wanted, const char *taken);

/* Frames that a search changed on its way, kept so that `explain` can name the first few. */
enum { MB_TRAIL_LENGTH = 6 };

typedef struct mb_trail {
    uint64_t count; /* set it to 0 to start again */
    mb_frame_id first[MB_TRAIL_LENGTH];
} mb_trail;

static inline void mb_trail_add(mb_trail *trail, mb_frame_id frame)
{
    if (trail->count < MB_TRAIL_LENGTH) {
        trail->first[trail->count] = frame;
    }
    trail->count++;
}

/* Adds such as "<before> frames 1, 2, 4<after>", unless the trail is empty. */
void mb_text_append_trail(char *text, size_t size, const char *before, const mb_trail *trail,
                          const char *after);

#endif
