/* Status codes, error text and the identifiers that every layer shares.
 *
 * Rules that hold for the whole library:
 *   - A call that can fail returns an mb_status, and leaves the reason for mb_last_error(). Its
 *     comment names the likely ones; MB_ERR_NO_MEMORY and MB_ERR_IO go without saying.
 *   - A NULL handle or result pointer is MB_ERR_ARGUMENT in every call that returns a status. After
 *     any other failure, a call that makes a handle leaves NULL in its place. Calls that release a
 *     handle accept NULL and do nothing.
 *   - In an options struct zero means the default, and a NULL struct means all defaults.
 *   - Later releases may add fields at the end of a struct, and then raise the shared library's
 *     soname. So start from a zeroed struct, and set fields by name.
 *   - Strings and structs that are passed in are copied, unless the call says that it borrows them.
 *   - The library never prints and never exits. */
#ifndef MINIBASE_BASE_H
#define MINIBASE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __GNUC__
#define MB_API __attribute__((visibility("default")))
#define MB_PRINTF(format_index, first_index)                                                       \
    __attribute__((format(printf, format_index, first_index)))
#else
#define MB_API
#define MB_PRINTF(format_index, first_index)
#endif

/* For the calls that are short enough to feel the dynamic linker's extra jump. */
#if defined(__GNUC__) && __GNUC__ >= 6 && !defined(__clang__)
#define MB_NO_PLT __attribute__((noplt))
#else
#define MB_NO_PLT
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* A page of a device. */
typedef uint64_t mb_page_id;
#define MB_NO_PAGE UINT64_MAX

/* A frame of a pool, counted from 0. */
typedef uint32_t mb_frame_id;
#define MB_NO_FRAME UINT32_MAX

/* The most frames that a pool or a policy can have: 512 GiB of 4 KiB pages. */
#define MB_MAX_FRAMES (UINT32_C(1) << 27)

/* Values never change; new ones are added at the end. */
typedef enum mb_status {
    MB_OK = 0,
    MB_ERR_ARGUMENT,       /* the call itself is wrong: a NULL, or a value out of range */
    MB_ERR_NO_MEMORY,      /* an allocation failed */
    MB_ERR_IO,             /* the operating system refused or failed */
    MB_ERR_CORRUPT,        /* stored data is damaged, or is not of the expected kind */
    MB_ERR_LOCKED,         /* the file, or a latch, is held in a way that excludes this call */
    MB_ERR_NO_SPACE,       /* the file system is full, or the device has no such run of pages */
    MB_ERR_NOT_ALLOCATED,  /* the page is not allocated */
    MB_ERR_NOT_FOUND,      /* no such file, name or record */
    MB_ERR_EXISTS,         /* the file or name is already there */
    MB_ERR_POOL_FULL,      /* every frame is pinned */
    MB_ERR_NOT_PINNED,     /* the mb_page holds no pin */
    MB_ERR_PINNED,         /* a pin is in the way */
    MB_ERR_READ_ONLY,      /* a change through a handle that was opened for reading */
    MB_ERR_VERSION,        /* a file or a policy was made for another version */
    MB_ERR_POLICY,         /* a replacement policy broke its contract */
    MB_ERR_UNMARKED_CHANGE /* a page was changed and then unpinned clean */
} mb_status;

/* The library's release, such as "1.0.0". */
MB_API const char *mb_version(void);

/* The enumerator's own name, such as "MB_ERR_IO". Never NULL. */
MB_API const char *mb_status_name(mb_status status);

/* This thread's last failure: file, page and cause. Empty before the first. The text belongs to the
 * library and lasts until the thread's next failure; a call that succeeds does not clear it. */
MB_API const char *mb_last_error(void);

/* Sets the text of mb_last_error(), for those who write a device, a policy or a layer. The old text
 * may be among the arguments, which is how a caller adds context. Leaves errno as it was. */
MB_API void mb_set_error(const char *format, ...) MB_PRINTF(1, 2);

/* Sets the error text and yields `status`: `return MB_FAIL(MB_ERR_IO, "%s: ...", path);` */
#define MB_FAIL(status, ...) (mb_set_error(__VA_ARGS__), (mb_status)(status))

#ifdef __cplusplus
}
#endif

#endif
