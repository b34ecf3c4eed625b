/* A shared or exclusive latch, in one atomic word. It knows nothing of pages or of the pool.
 *
 * A pthread_rwlock_t would do the job in 56 bytes a frame. This takes 8, and can tell a thread that
 * it is about to wait for itself.
 *
 *      63             32 31           3        2              1            0
 *     +-----------------+--------------+--------------+--------------+-----------+
 *     |    flushers     |   readers    | WRITER_WAITS | HAS_SLEEPERS | EXCLUSIVE |
 *     +-----------------+--------------+--------------+--------------+-----------+
 *      or, if EXCLUSIVE, the id of the thread that holds it
 *
 * A flusher is the pool itself, writing the page. It counts apart from the readers because it holds
 * no pin. */
#ifndef BUFFER_THREADS_LATCH_H
#define BUFFER_THREADS_LATCH_H

#include <minibase/base.h>
#include <pthread.h>
#include <stdatomic.h>

typedef _Atomic uint64_t mb_latch;

#define MB_LATCH_IS_EXCLUSIVE UINT64_C(1)
#define MB_LATCH_HAS_SLEEPERS UINT64_C(2)
#define MB_LATCH_WRITER_WAITS UINT64_C(4)
#define MB_LATCH_ONE_READER UINT64_C(8)
#define MB_LATCH_ONE_FLUSHER (UINT64_C(1) << 32)
#define MB_LATCH_READERS (MB_LATCH_ONE_FLUSHER - MB_LATCH_ONE_READER)

/* Threads that must wait, for whichever latch, sleep here. They leave a mark in the word, so that
 * an unlatch without sleepers takes no lock. */
typedef struct mb_latch_waiters {
    pthread_mutex_t mutex;
    pthread_cond_t unlatched;
} mb_latch_waiters;

typedef enum mb_latch_request {
    MB_LATCH_TO_READ, /* shared; lets a waiting writer go first, so that readers cannot starve it */
    MB_LATCH_TO_FLUSH, /* shared; does not, so it succeeds for a thread that is reading already */
    MB_LATCH_TO_WRITE  /* exclusive */
} mb_latch_request;

bool mb_latch_try(mb_latch *latch, mb_latch_request request);

/* Waits as long as it takes. The thread must not hold the latch exclusively. */
void mb_latch_acquire(mb_latch *latch, mb_latch_request request, mb_latch_waiters *waiters);

/* Ends a read or a write. False if the latch is not held, or is another thread's alone. */
bool mb_latch_end_use(mb_latch *latch, mb_latch_waiters *waiters);
void mb_latch_end_flush(mb_latch *latch, mb_latch_waiters *waiters);

/* Whether the calling thread holds it exclusively. */
bool mb_latch_is_mine(const mb_latch *latch);

/* Whether any thread holds it to read or to write. */
static inline bool mb_latch_is_held(const mb_latch *latch)
{
    return (atomic_load(latch) & (MB_LATCH_IS_EXCLUSIVE | MB_LATCH_READERS)) != 0;
}

#endif
