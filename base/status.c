/* Names for the status codes and for the release. */
#include <minibase/base.h>

const char *mb_version(void)
{
    return PACKAGE_VERSION;
}

const char *mb_status_name(mb_status status)
{
#define NAME(status) [status] = #status
    static const char *const names[] = {
        NAME(MB_OK),           NAME(MB_ERR_ARGUMENT),        NAME(MB_ERR_NO_MEMORY),
        NAME(MB_ERR_IO),       NAME(MB_ERR_CORRUPT),         NAME(MB_ERR_LOCKED),
        NAME(MB_ERR_NO_SPACE), NAME(MB_ERR_NOT_ALLOCATED),   NAME(MB_ERR_NOT_FOUND),
        NAME(MB_ERR_EXISTS),   NAME(MB_ERR_POOL_FULL),       NAME(MB_ERR_NOT_PINNED),
        NAME(MB_ERR_PINNED),   NAME(MB_ERR_READ_ONLY),       NAME(MB_ERR_VERSION),
        NAME(MB_ERR_POLICY),   NAME(MB_ERR_UNMARKED_CHANGE),
    };
#undef NAME
    return (size_t)status < sizeof names / sizeof names[0] ? names[status] : "an unknown status";
}
