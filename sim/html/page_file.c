#include "sim/html/page_file.h"

#include "base/error.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static mb_status fail_to_write(const html_page_file *file)
{
    return MB_FAIL_ERRNO("%s: cannot write the page", file->path);
}

static mode_t mode_of_new_files(void)
{
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static mb_status open_temporary(html_page_file *file, mode_t mode)
{
    const char *const slash = strrchr(file->target, '/');
    const int folder_length = slash == NULL ? 0 : (int)(slash + 1 - file->target);
    if (snprintf(file->temporary, sizeof file->temporary, "%.*s.minibase-XXXXXX", folder_length,
                 file->target) >= (int)sizeof file->temporary) {
        errno = ENAMETOOLONG;
        return fail_to_write(file);
    }
    const int descriptor = mkstemp(file->temporary);
    if (descriptor < 0) {
        return fail_to_write(file);
    }
    /* Some file systems have no modes, and the page is as good without. */
    (void)fchmod(descriptor, mode);
    file->stream = fdopen(descriptor, "w");
    if (file->stream == NULL) {
        const mb_status status = fail_to_write(file);
        close(descriptor);
        unlink(file->temporary);
        return status;
    }
    return MB_OK;
}

mb_status html_page_file_open(html_page_file *file, const char *path)
{
    *file = (html_page_file){.path = path};
    struct stat old;
    if (stat(path, &old) != 0) {
        if (errno != ENOENT) {
            return fail_to_write(file);
        }
        snprintf(file->target, sizeof file->target, "%s", path); /* stat has checked the length */
        return open_temporary(file, mode_of_new_files());
    }
    if (!S_ISREG(old.st_mode)) {
        file->stream = fopen(path, "w");
        return file->stream != NULL ? MB_OK : fail_to_write(file);
    }
    if (access(path, W_OK) != 0 || realpath(path, file->target) == NULL) {
        return fail_to_write(file);
    }
    return open_temporary(file, old.st_mode & 0777);
}

mb_status html_page_file_finish(html_page_file *file)
{
    const bool replaces = file->temporary[0] != '\0';
    if (fflush(file->stream) != 0 || ferror(file->stream) ||
        (replaces &&
         (fsync(fileno(file->stream)) != 0 || rename(file->temporary, file->target) != 0))) {
        const mb_status status = fail_to_write(file);
        html_page_file_abandon(file);
        return status;
    }
    return fclose(file->stream) == 0 ? MB_OK : fail_to_write(file);
}

void html_page_file_abandon(html_page_file *file)
{
    fclose(file->stream);
    if (file->temporary[0] != '\0') {
        unlink(file->temporary);
    }
}
