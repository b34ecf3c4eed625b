/* The error text of each thread, which is the library's only mutable global. */
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_error[MB_ERROR_SIZE];

/* Formats on the stack first, because `last_error` itself may be among the arguments. */
MB_PRINTF(1, 0) static void store(const char *format, va_list arguments)
{
    char text[MB_ERROR_SIZE];
    if (vsnprintf(text, sizeof text, format, arguments) < 0) {
        strcpy(text, "the error text could not be formatted");
    }
    memcpy(last_error, text, strlen(text) + 1);
}

const char *mb_last_error(void)
{
    return last_error;
}

void mb_set_error(const char *format, ...)
{
    const int error = errno;
    va_list arguments;
    va_start(arguments, format);
    store(format, arguments);
    va_end(arguments);
    errno = error;
}

void mb_set_errno_error(const char *format, ...)
{
    const int error = errno;
    va_list arguments;
    va_start(arguments, format);
    store(format, arguments);
    va_end(arguments);
    mb_set_error("%s: %s", last_error, strerror(error));
    errno = error;
}
