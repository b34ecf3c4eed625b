/* Recordings let a student's policy be compared with the library's, victim by victim, without
 * handing out the library's source. record.c makes them, as tests that call recording_replay.
 *
 * A recording is the calls that a pool made to its policy. Each is three characters and a space:
 * what happened, the frame counted from 1 or '-' for none, and the page as a letter.
 * "L1A U1A V1B " says: A was loaded into the first frame and released; asked for room for B, the
 * policy proposed that frame. */
#ifndef LABS_COMMON_RECORDING_H
#define LABS_COMMON_RECORDING_H

#include <minibase/policy.h>

/* Indexed by mb_frame_state. */
#define RECORDING_STATES "LPRUEF"

enum { RECORDING_VICTIM = 'V', RECORDING_NO_FRAME = '-', RECORDING_CALL_SIZE = 4 };
enum { RECORDING_MAX_FRAMES = 9 };

/* Makes the same calls, and fails the test at the first victim that differs. */
void recording_replay(const char *policy_text, uint32_t frames, const char *calls);

#endif
