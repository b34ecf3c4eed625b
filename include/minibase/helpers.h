/* Small helpers for code that works on pages. They are all inline, and need only base.h.
 *
 * A stored number must mean the same on every machine, so it has a fixed width and a fixed byte
 * order. A cast such as `*(uint32_t *)bytes` gives neither, and is undefined in C when `bytes` is
 * not aligned. The functions here work at any address. With optimization, gcc and clang turn each
 * of them into one load or one store. */
#ifndef MINIBASE_HELPERS_H
#define MINIBASE_HELPERS_H

#include <minibase/base.h>
#include <string.h>

/* ---- Little-endian numbers: the lowest byte comes first ---- */

static inline uint16_t mb_load16(const void *from)
{
    const uint8_t *const bytes = (const uint8_t *)from;
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t mb_load32(const void *from)
{
    return (uint32_t)mb_load16(from) | (uint32_t)mb_load16((const uint8_t *)from + 2) << 16;
}

static inline uint64_t mb_load64(const void *from)
{
    return (uint64_t)mb_load32(from) | (uint64_t)mb_load32((const uint8_t *)from + 4) << 32;
}

/* Stores the lowest `size` bytes of `value`. A little-endian machine has them in order already. */
static inline void mb_store_bytes(void *to, uint64_t value, size_t size)
{
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    memcpy(to, &value, size);
#else
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)to)[i] = (uint8_t)(value >> 8 * i);
    }
#endif
}

static inline void mb_store16(void *to, uint16_t value)
{
    mb_store_bytes(to, value, sizeof value);
}

static inline void mb_store32(void *to, uint32_t value)
{
    mb_store_bytes(to, value, sizeof value);
}

static inline void mb_store64(void *to, uint64_t value)
{
    mb_store_bytes(to, value, sizeof value);
}

/* ---- Big-endian numbers: the highest byte comes first ----
 *
 * Use these in keys, because memcmp then orders the bytes as the numbers are ordered. */

static inline uint32_t mb_swap32(uint32_t value)
{
    return value << 24 | (value & 0xFF00) << 8 | (value >> 8 & 0xFF00) | value >> 24;
}

static inline uint64_t mb_swap64(uint64_t value)
{
    return (uint64_t)mb_swap32((uint32_t)value) << 32 | mb_swap32((uint32_t)(value >> 32));
}

static inline uint32_t mb_load32_big(const void *from)
{
    return mb_swap32(mb_load32(from));
}

static inline uint64_t mb_load64_big(const void *from)
{
    return mb_swap64(mb_load64(from));
}

static inline void mb_store32_big(void *to, uint32_t value)
{
    mb_store32(to, mb_swap32(value));
}

static inline void mb_store64_big(void *to, uint64_t value)
{
    mb_store64(to, mb_swap64(value));
}

/* ---- Short forms ---- */

#define MB_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* These evaluate one argument twice, so do not pass an expression such as `i++`. */
#define MB_MIN(a, b) ((a) < (b) ? (a) : (b))
#define MB_MAX(a, b) ((a) > (b) ? (a) : (b))

/* Use this after malloc has failed: `return MB_FAIL_MEMORY("the page table");` */
#define MB_FAIL_MEMORY(what) MB_FAIL(MB_ERR_NO_MEMORY, "out of memory for %s", (what))

/* Use this in a public function when a required argument is NULL. */
#define MB_FAIL_NULL() MB_FAIL(MB_ERR_ARGUMENT, "%s: a required argument is NULL", __func__)

/* Hints to the compiler, for code that runs very often. The first two say which way a test usually
 * goes. MB_NOINLINE keeps a function for a rare case out of its caller, so that the common case
 * stays short and saves no registers for the rare one. */
#ifdef __GNUC__
#define MB_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define MB_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define MB_NOINLINE __attribute__((noinline))
#else
#define MB_LIKELY(condition) (condition)
#define MB_UNLIKELY(condition) (condition)
#define MB_NOINLINE
#endif

#endif
