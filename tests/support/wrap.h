/* Puts a test's own function in the place of one of the C library. The linker's --wrap=NAME sends
 * calls of NAME to __wrap_NAME, and calls of __real_NAME to the original. The linker of macOS has
 * no such option; there nothing is replaced, and the tests that depend on it skip. */
#ifndef TESTS_SUPPORT_WRAP_H
#define TESTS_SUPPORT_WRAP_H

#include "tests/support/harness.h"

#ifdef HAVE_LINKER_WRAP

/* Starts the definition of the replacement, which may call real_NAME. */
#define WRAP(type, name, parameters)                                                               \
    type real_##name parameters __asm__("__real_" #name);                                          \
    type wrap_##name parameters __asm__("__wrap_" #name);                                          \
    type wrap_##name parameters

static inline void test_need_wrap(void)
{
}

#else

#define WRAP(type, name, parameters)                                                               \
    static __typeof__(name) *const real_##name = name;                                             \
    __attribute__((unused)) static type wrap_##name parameters

static inline void test_need_wrap(void)
{
    test_skip("the linker cannot replace functions");
}

#endif

#endif
