/* A process that runs one function whenever it is asked, and may crash, hang, exit or print without
 * end. It is started on demand, and again after it has ended: a fork costs more than many calls.
 * This guards against mistakes. It is not a sandbox. */
#ifndef SIM_VERIFY_CHILD_H
#define SIM_VERIFY_CHILD_H

#include <minibase/base.h>
#include <sys/types.h>

enum { VERIFY_OUTPUT_SIZE = 1024 };

/* How a call ended. The first three are zero if it returned. */
typedef struct verify_ending {
    bool timed_out;
    int signal;      /* that ended the process, or 0 */
    int exit_status; /* unless a signal did */

    /* The end of what it wrote to standard output and standard error, if it was heard. */
    char output[VERIFY_OUTPUT_SIZE];
    bool output_is_cut;
} verify_ending;

/* Set the first three fields and zero the rest. The caller must have no other thread. */
typedef struct verify_child {
    void (*work)(void *context); /* its standard input is empty */
    void *context;               /* what changes between calls must be in shared memory */
    bool is_heard; /* or its output is dropped, which is far quicker; read when it starts */
    pid_t process; /* 0 while there is none */
    int control;   /* a socket: a limit asks for a call, and a byte answers */
    int output;    /* a pipe from its standard output and standard error */
} verify_child;

/* The process is ended when the call has computed for `limit_ms`, or lasted twice that. */
mb_status verify_child_call(verify_child *child, uint32_t limit_ms, verify_ending *ending);

/* Ends the process, if there is one, so that the next call gets a new one. */
void verify_child_stop(verify_child *child);

/* A clock that never goes back. */
int64_t verify_now_ms(void);

/* Zeroed memory that a child can report through. A buffer that overflows towards it meets a page
 * that cannot be touched. */
mb_status verify_share(size_t size, void **memory);
void verify_unshare(void *memory, size_t size);

#endif
