#include "sim/replay/plugin.h"

#include "base/compiler.h"
#include "base/error.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool ends_with(const char *text, size_t length, const char *suffix)
{
    const size_t suffix_length = strlen(suffix);
    return length >= suffix_length &&
           memcmp(text + length - suffix_length, suffix, suffix_length) == 0;
}

bool sim_plugin_is_named(const char *text)
{
    const size_t length = strcspn(text, ":");
    return memchr(text, '/', length) != NULL || ends_with(text, length, ".so");
}

static mb_status check_file(const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0) {
        return MB_FAIL_ERRNO("%s: cannot open the plug-in", path);
    }
    if (!S_ISREG(file.st_mode)) {
        return MB_FAIL(MB_ERR_POLICY, "%s: not a plug-in, nor even a regular file", path);
    }
    if (ends_with(path, strlen(path), ".c")) {
        return MB_FAIL(MB_ERR_POLICY,
                       "%s: a plug-in must be compiled first, as 'minibase verify --help' shows; "
                       "then name the .so file",
                       path);
    }
    return MB_OK;
}

static mb_status check_table(const char *path, const mb_policy_type *type)
{
    if (type == NULL) {
        return MB_FAIL(MB_ERR_POLICY,
                       "%s: not a plug-in: it does not define `const mb_policy_type "
                       "mb_policy_plugin`, or makes it static",
                       path);
    }
    /* No other field can be trusted until this one is right. */
    if (type->interface_version != MB_POLICY_INTERFACE) {
        return MB_FAIL(MB_ERR_VERSION,
                       "%s: made for version %" PRIu32 " of the policy interface, but this is "
                       "version %d; set .interface_version = MB_POLICY_INTERFACE and compile it "
                       "with this release's headers",
                       path, type->interface_version, MB_POLICY_INTERFACE);
    }
    return MB_OK;
}

mb_status sim_plugin_load(const char *text, void **library, const mb_policy_type **type)
{
    /* Without a slash, dlopen would search the system's libraries instead of this directory. A path
     * that had to be cut is still longer than PATH_MAX, so the system refuses it. */
    const size_t length = strcspn(text, ":");
    char path[PATH_MAX + 1];
    snprintf(path, sizeof path, "%s%.*s", memchr(text, '/', length) == NULL ? "./" : "",
             (int)length, text);
    mb_status status = check_file(path);
    if (status != MB_OK) {
        return status;
    }
    /* RTLD_NOW: a misspelt function is reported here, not in the middle of a run. */
    void *const handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (handle == NULL) {
        return MB_FAIL(MB_ERR_POLICY, "cannot load the plug-in: %s", dlerror());
    }
    const mb_policy_type *const table = dlsym(handle, "mb_policy_plugin");
    status = check_table(path, table);
    if (status != MB_OK) {
        dlclose(handle);
        return status;
    }
    *library = handle;
    *type = table;
    return MB_OK;
}

static void print_hint(int signal_number)
{
    static const char hint[] = "minibase: crashed with a plug-in loaded; 'minibase verify PLUGIN "
                               "--as POLICY' looks for a short trace that shows why\n";
    const ssize_t written = write(STDERR_FILENO, hint, sizeof hint - 1);
    (void)written;
    raise(signal_number); /* SA_RESETHAND has made it fatal again */
}

void sim_plugin_hint_on_crash(void)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    const struct sigaction action = {.sa_handler = print_hint, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < MB_COUNT_OF(crashes); i++) {
        (void)sigaction(crashes[i], &action, NULL); /* a failure costs only the hint */
    }
}
