/* Locking and waiting. On a default mutex or condition that was set up, these calls can fail only
 * through a bug in the caller, so their results are asserted rather than returned. */
#ifndef BASE_MUTEX_H
#define BASE_MUTEX_H

#include <assert.h>
#include <minibase/base.h>
#include <pthread.h>

static inline void mb_must_succeed(int error)
{
    assert(error == 0);
    (void)error;
}

static inline void mb_lock(pthread_mutex_t *mutex)
{
    mb_must_succeed(pthread_mutex_lock(mutex));
}

static inline bool mb_try_lock(pthread_mutex_t *mutex)
{
    return pthread_mutex_trylock(mutex) == 0;
}

/* Tells the CPU that this thread is waiting in a loop. */
static inline void mb_spin_pause(void)
{
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
}

/* For a mutex that is held for much less time than it takes to sleep and wake. */
static inline void mb_lock_spinning(pthread_mutex_t *mutex)
{
    enum { TRIES = 500, PAUSES_BETWEEN_TRIES = 8 }; /* some tens of microseconds in all */
    for (unsigned tries = 0; tries < TRIES; tries++) {
        if (mb_try_lock(mutex)) {
            return;
        }
        for (unsigned i = 0; i < PAUSES_BETWEEN_TRIES; i++) {
            mb_spin_pause();
        }
    }
    mb_lock(mutex);
}

static inline void mb_unlock(pthread_mutex_t *mutex)
{
    mb_must_succeed(pthread_mutex_unlock(mutex));
}

static inline void mb_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    mb_must_succeed(pthread_cond_wait(condition, mutex));
}

static inline void mb_wake_all(pthread_cond_t *condition)
{
    mb_must_succeed(pthread_cond_broadcast(condition));
}

/* Sets up a mutex and the condition that is waited for under it: both, or neither. */
static inline mb_status mb_monitor_init(pthread_mutex_t *mutex, pthread_cond_t *condition)
{
    if (pthread_mutex_init(mutex, NULL) != 0) {
        return MB_FAIL(MB_ERR_NO_MEMORY, "out of resources for a mutex");
    }
    if (pthread_cond_init(condition, NULL) != 0) {
        mb_must_succeed(pthread_mutex_destroy(mutex));
        return MB_FAIL(MB_ERR_NO_MEMORY, "out of resources for a condition variable");
    }
    return MB_OK;
}

static inline void mb_monitor_release(pthread_mutex_t *mutex, pthread_cond_t *condition)
{
    mb_must_succeed(pthread_cond_destroy(condition));
    mb_must_succeed(pthread_mutex_destroy(mutex));
}

#endif
