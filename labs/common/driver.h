/* A driver is the program that a student's file is linked into. It reads calls, makes them, and
 * reports what happened. It knows no right answer and gives no verdict: the grader does that, in a
 * process of its own. So the only way to pass is to do the right thing.
 *
 *     build/work/EXERCISE.test CALLS [REPORTS]
 *
 * CALLS is a file with one call on each line: a verb, then words and options, as in
 * "pin 7 scan times=3". The option `times` repeats any call, and only its last round is reported.
 * Each call gives one line of the file REPORTS, which holds facts as "key=value" between tabs.
 * Without REPORTS, each call is printed with its facts.
 *
 * driver.c has `main` and the functions below. A lab adds the table of its verbs. */
#ifndef LABS_COMMON_DRIVER_H
#define LABS_COMMON_DRIVER_H

#include <minibase/base.h>

typedef struct driver_verb {
    const char *name;
    void (*call)(void);
} driver_verb;

/* Ends with a NULL name. One file holds many runs, each from a "start" to an "end", and "end" must
 * free all memory. The grader shortens a run by leaving calls out, so a call that makes no sense,
 * such as an unpin without a pin, must do nothing. */
extern const driver_verb driver_verbs[];

/* The words of the current call. The verb is word 0, and a word past the last is "". */
const char *driver_word(size_t index);
uint64_t driver_number(size_t index);
bool driver_has(const char *word);

/* The number in the call's "key=NUMBER", or `preset` if it has no such option. */
uint64_t driver_option(const char *key, uint64_t preset);

/* Adds a fact to the current call's report. A key may be given several times. */
void driver_report(const char *key, const char *format, ...) MB_PRINTF(2, 3);

/* Zeroed memory. The program ends if there is none. */
void *driver_allocate(size_t count, size_t size);

/* Ends the program, because the calls cannot go on. */
_Noreturn void driver_fail(const char *format, ...) MB_PRINTF(1, 2);

#endif
