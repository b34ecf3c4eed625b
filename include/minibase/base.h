/* Status codes, error text and the identifiers that every layer shares. The glossary in
 * doc/architecture.md defines the terms that these headers use.
 *
 * A handle is a pointer to something that the library keeps for you, such as an mb_pool. To borrow
 * is to keep your pointer without making a copy, so what it points to must stay valid.
 *
 * These rules hold for the whole library:
 *   - A call that can fail returns an mb_status, and mb_last_error() then gives the reason. The
 *     call's comment lists the likely errors. It usually leaves out MB_ERR_NO_MEMORY and MB_ERR_IO,
 *     which most calls can return.
 *   - A call that returns a status refuses a NULL handle or result pointer with MB_ERR_ARGUMENT.
 *     But the calls that close, destroy or discard a handle accept NULL, and do nothing.
 *   - If a call that makes a handle fails for any other reason, it sets the handle to NULL.
 *   - In a struct of options, a field that is zero means the default. A NULL pointer to the struct
 *     means all the defaults.
 *   - Start from a zeroed struct, and set its fields by name, because a later release may add
 *     fields at the end. Such a release also raises the shared library's version (its soname).
 *   - Strings and structs that you pass in are copied, unless the call says that it borrows them.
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

/* A call into a shared library usually makes one extra jump. This avoids that jump, in the calls
 * that are so short that it matters. */
#if defined(__GNUC__) && __GNUC__ >= 6 && !defined(__clang__)
#define MB_NO_PLT __attribute__((noplt))
#else
#define MB_NO_PLT
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The number of a page on its device. */
typedef uint64_t mb_page_id;
#define MB_NO_PAGE UINT64_MAX

/* The number of a frame, counted from 0. A frame is the memory for one page in a buffer pool. */
typedef uint32_t mb_frame_id;
#define MB_NO_FRAME UINT32_MAX

/* The most frames that a pool or a policy can have: 512 GiB of 4 KiB pages. */
#define MB_MAX_FRAMES (UINT32_C(1) << 27)

/* The numbers of these codes never change. New codes are added at the end. */
typedef enum mb_status {
    MB_OK = 0,
    MB_ERR_ARGUMENT,       /* the call itself is wrong: a NULL, or a value out of range */
    MB_ERR_NO_MEMORY,      /* there is not enough memory */
    MB_ERR_IO,             /* the operating system refused or failed */
    MB_ERR_CORRUPT,        /* stored data is damaged, or is not of the expected kind */
    MB_ERR_LOCKED,         /* a lock on the file, a latch or an open update forbids the call */
    MB_ERR_NO_SPACE,       /* the file system is full, or the device has too few free pages */
    MB_ERR_NOT_ALLOCATED,  /* the page is not allocated */
    MB_ERR_NOT_FOUND,      /* no such file, name or record */
    MB_ERR_EXISTS,         /* the file or name is already there */
    MB_ERR_POOL_FULL,      /* every frame is pinned */
    MB_ERR_NOT_PINNED,     /* the mb_page holds no pin */
    MB_ERR_PINNED,         /* a page is pinned, and the call needs it to be unpinned */
    MB_ERR_READ_ONLY,      /* a change through a handle that was opened for reading */
    MB_ERR_VERSION,        /* a file or a policy was made for another version */
    MB_ERR_POLICY,         /* a replacement policy broke its contract */
    MB_ERR_UNMARKED_CHANGE /* a page was changed and then unpinned clean */
} mb_status;

/* Returns the library's release, such as "1.0.0". */
MB_API const char *mb_version(void);

/* Returns the name of the code, such as "MB_ERR_IO". It never returns NULL. */
MB_API const char *mb_status_name(mb_status status);

/* Describes this thread's last failure: the file, the page and the cause. The text is empty before
 * the first failure. It belongs to the library, and lasts until the thread's next failure. A call
 * that succeeds does not clear it. */
MB_API const char *mb_last_error(void);

/* Sets the text of mb_last_error(). Use it when you write a device, a policy or a layer. The old
 * text may be one of the arguments, so you can add to it. The call does not change errno. */
MB_API void mb_set_error(const char *format, ...) MB_PRINTF(1, 2);

/* Sets the error text, and has the value `status`: `return MB_FAIL(MB_ERR_IO, "%s: ...", path);` */
#define MB_FAIL(status, ...) (mb_set_error(__VA_ARGS__), (mb_status)(status))

#ifdef __cplusplus
}
#endif

#endif
