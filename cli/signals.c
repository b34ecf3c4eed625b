#include "cli/signals.h"

#include "base/compiler.h"
#include "base/error.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/select.h>
#include <unistd.h>

static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};

static volatile sig_atomic_t caught_signal;  /* 0 until one comes */
static volatile sig_atomic_t null_file = -1; /* /dev/null, in a dialogue */
static volatile sig_atomic_t dies_at_once;
static _Atomic(const char *) unfinished_file;

static void on_signal(int number)
{
    const int error = errno;
    const char *const path = unfinished_file;
    caught_signal = number;
    if (null_file >= 0) {
        (void)dup2(null_file, STDIN_FILENO);
        (void)dup2(null_file, STDOUT_FILENO);
    }
    if (path != NULL) {
        (void)unlink(path);
    }
    if (dies_at_once) {
        signals_pass_on();
    }
    errno = error;
}

mb_status signals_catch(void)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < MB_COUNT_OF(numbers); i++) {
        struct sigaction before;
        if (sigaction(numbers[i], NULL, &before) != 0 ||
            (before.sa_handler != SIG_IGN && sigaction(numbers[i], &action, NULL) != 0)) {
            return MB_FAIL_ERRNO("cannot catch signal %d", numbers[i]);
        }
    }
    return MB_OK;
}

bool signals_caught(void)
{
    return caught_signal != 0;
}

/* A signal could come between the test and the wait. So signals are blocked for the test, and
 * pselect lets them in again. If a call fails, the caller's read goes ahead. */
bool signals_wait(int descriptor)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    if (descriptor < FD_SETSIZE && sigprocmask(SIG_BLOCK, &all, &before) == 0) {
        fd_set readable;
        do {
            FD_ZERO(&readable);
            FD_SET(descriptor, &readable);
        } while (!signals_caught() &&
                 pselect(descriptor + 1, &readable, NULL, NULL, NULL, &before) < 0 &&
                 errno == EINTR);
        (void)sigprocmask(SIG_SETMASK, &before, NULL);
    }
    return !signals_caught();
}

void signals_pass_on(void)
{
    if (caught_signal != 0 && signal(caught_signal, SIG_DFL) != SIG_ERR) {
        (void)raise(caught_signal);
    }
}

mb_status signals_catch_in_dialogue(void)
{
    null_file = open("/dev/null", O_RDWR | O_CLOEXEC); /* until the process ends */
    if (null_file < 0) {
        return MB_FAIL_ERRNO("/dev/null: cannot open");
    }
    return signal(SIGPIPE, SIG_IGN) == SIG_ERR ? MB_FAIL_ERRNO("cannot ignore SIGPIPE")
                                               : signals_catch();
}

mb_status signals_guard_file(const char *path)
{
    unfinished_file = path;
    dies_at_once = true;
    return signals_catch();
}

void signals_keep_file(void)
{
    unfinished_file = NULL;
}
