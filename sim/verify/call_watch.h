/* A policy that passes each call on to a plug-in, and notes which one is under way. The note
 * outlives a crash, so a report can name the function. */
#ifndef SIM_VERIFY_CALL_WATCH_H
#define SIM_VERIFY_CALL_WATCH_H

#include <minibase/policy.h>

typedef enum verify_call {
    VERIFY_LOAD, /* dlopen, which runs constructors */
    VERIFY_CREATE,
    VERIFY_STATE_CHANGED,
    VERIFY_PICK_VICTIM,
    VERIFY_DESCRIBE,
    VERIFY_EXPLAIN,
    VERIFY_DESTROY,
    VERIFY_UNLOAD
} verify_call;

typedef struct verify_note {
    verify_call call;     /* the latest to begin */
    bool has_returned;    /* from it */
    mb_frame_id frame;    /* its argument; for pick_victim, its result */
    mb_frame_state state; /* the argument of state_changed */
} verify_note;

typedef struct verify_watch {
    const mb_policy_type *plugin;
    verify_note *note;
    void *self; /* the plug-in's */
} verify_watch;

/* The plug-in's table with the watch in front. Its context must be `watch`. */
mb_policy_type verify_watch_type(const verify_watch *watch);

/* Writes such as "in state_changed for MB_FRAME_FREE of MB_NO_FRAME". */
void verify_note_to_text(const verify_note *note, char *text, size_t size);

#endif
