#include "cli/interruption.h"

#include "base/compiler.h"
#include "base/error.h"

#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};

static _Atomic(const char *) unfinished_file;

/* As under nohup. Such a signal is left alone: if it were held, it would become pending. */
static bool is_ignored(int number)
{
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

mb_status interruption_hold(interruption *held)
{
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < MB_COUNT_OF(numbers); i++) {
        if (!is_ignored(numbers[i])) {
            sigaddset(&signals, numbers[i]);
        }
    }
    held->descriptor = signalfd(-1, &signals, SFD_CLOEXEC);
    if (held->descriptor < 0 || sigprocmask(SIG_BLOCK, &signals, &held->earlier_mask) != 0) {
        return MB_FAIL_ERRNO("cannot watch for signals");
    }
    return MB_OK;
}

bool interruption_is_pending(const interruption *held)
{
    struct pollfd watched = {.fd = held->descriptor, .events = POLLIN};
    return poll(&watched, 1, 0) > 0;
}

/* If poll itself fails, the read goes ahead and the signal is seen before the next one. */
bool interruption_wait(void *held, int descriptor)
{
    struct pollfd watched[] = {{.fd = ((interruption *)held)->descriptor, .events = POLLIN},
                               {.fd = descriptor, .events = POLLIN}};
    return poll(watched, MB_COUNT_OF(watched), -1) < 0 || watched[0].revents == 0;
}

void interruption_end(interruption *held, bool deliver)
{
    if (held->descriptor < 0) {
        return;
    }
    (void)close(held->descriptor);
    held->descriptor = -1;
    if (deliver) {
        (void)sigprocmask(SIG_SETMASK, &held->earlier_mask, NULL);
    }
}

static void remove_and_die(int number)
{
    const char *const path = unfinished_file;
    if (path != NULL) {
        (void)unlink(path);
    }
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

mb_status interruption_guard_file(const char *path)
{
    unfinished_file = path;
    struct sigaction action = {.sa_handler = remove_and_die};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < MB_COUNT_OF(numbers); i++) {
        if (!is_ignored(numbers[i]) && sigaction(numbers[i], &action, NULL) != 0) {
            return MB_FAIL_ERRNO("cannot catch signal %d", numbers[i]);
        }
    }
    return MB_OK;
}

void interruption_keep_file(void)
{
    unfinished_file = NULL;
}
