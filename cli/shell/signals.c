#include "cli/shell/signals.h"

#include "base/compiler.h"
#include "base/error.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

static volatile sig_atomic_t caught_signal; /* 0 until one comes */
static volatile sig_atomic_t null_file;     /* /dev/null, open until the process ends */

static void on_signal(int number)
{
    const int error = errno;
    caught_signal = number;
    (void)dup2(null_file, STDIN_FILENO);
    (void)dup2(null_file, STDOUT_FILENO);
    errno = error;
}

mb_status shell_signals_catch(void)
{
    null_file = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (null_file < 0) {
        return MB_FAIL_ERRNO("/dev/null: cannot open");
    }
    if (signal(SIGPIPE, SIG_IGN) == SIG_ERR) {
        return MB_FAIL_ERRNO("cannot ignore SIGPIPE");
    }
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < MB_COUNT_OF(numbers); i++) {
        if (sigaction(numbers[i], &action, NULL) != 0) {
            return MB_FAIL_ERRNO("cannot catch signal %d", numbers[i]);
        }
    }
    return MB_OK;
}

bool shell_signals_caught(void)
{
    return caught_signal != 0;
}

void shell_signals_pass_on(void)
{
    if (caught_signal != 0 && signal(caught_signal, SIG_DFL) != SIG_ERR) {
        (void)raise(caught_signal);
    }
}
