#include "cli/tables/interruption.h"

#include "base/compiler.h"
#include "base/error.h"

#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

mb_status interruption_hold(interruption *held)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < MB_COUNT_OF(numbers); i++) {
        /* One that is ignored, as under nohup, would become pending all the same if it were held.
         */
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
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
