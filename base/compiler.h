/* Small aids for the compiler and the reader. */
#ifndef BASE_COMPILER_H
#define BASE_COMPILER_H

#define MB_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define MB_MIN(a, b) ((a) < (b) ? (a) : (b))
#define MB_MAX(a, b) ((a) > (b) ? (a) : (b))

/* These keep a hot path short and straight: the rare case becomes a jump to a function of its own,
 * and the common one saves no registers for it. */
#define MB_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define MB_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define MB_NOINLINE __attribute__((noinline))

enum { MB_CACHE_LINE = 64 };

#endif
