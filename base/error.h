/* Short forms of the failures that every package reports. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <errno.h>
#include <minibase/helpers.h>

/* Room for the error text: a path of PATH_MAX bytes, and a sentence about it. */
enum { MB_ERROR_SIZE = 4608 };

/* As mb_set_error, followed by ": " and what errno means. */
void mb_set_errno_error(const char *format, ...) MB_PRINTF(1, 2);

static inline mb_status mb_errno_status(int error)
{
    switch (error) {
    case ENOMEM:
        return MB_ERR_NO_MEMORY;
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
        return MB_ERR_NO_SPACE;
    case ENOENT:
        return MB_ERR_NOT_FOUND;
    case EEXIST:
        return MB_ERR_EXISTS;
    default:
        return MB_ERR_IO;
    }
}

/* After a failed system call: `return MB_FAIL_ERRNO("%s: cannot open", path);` */
#define MB_FAIL_ERRNO(...) (mb_set_errno_error(__VA_ARGS__), mb_errno_status(errno))

#endif
