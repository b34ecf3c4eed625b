/* Two things that a hit needs from the processor, in their quickest form where there is one. */
#ifndef BUFFER_THREADS_CPU_H
#define BUFFER_THREADS_CPU_H

#include <pthread.h>
#include <stdint.h>

/* An address that no other running thread has. Reading it from its register saves a call. */
static inline uintptr_t mb_thread_id(void)
{
#if __GNUC__ >= 11 && defined(__linux__) && (defined(__x86_64__) || defined(__aarch64__))
    return (uintptr_t)__builtin_thread_pointer();
#else
    return (uintptr_t)pthread_self();
#endif
}

/* Reading a word and then changing it would fetch its cache line from another CPU twice: once to
 * share it, and once to own it. This hint asks to own it at once. */
static inline void mb_prepare_to_write(const void *address)
{
#ifdef __x86_64__
    __asm__ volatile("prefetchw (%0)" : : "r"(address));
#else
    __builtin_prefetch(address, 1);
#endif
}

#endif
