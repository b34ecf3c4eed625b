#include "sim/verify/child.h"

#include "base/compiler.h"
#include "base/error.h"
#include "base/platform.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { POLL_MS = 4, READ_SIZE = 1 << 16 };

/* ---- In the child ---- */

static bool prepare(bool is_heard, int output)
{
    /* A sanitizer's handlers would turn a crash into an exit. */
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGALRM};
    for (size_t i = 0; i < MB_COUNT_OF(signals); i++) {
        if (signal(signals[i], SIG_DFL) == SIG_ERR) {
            return false;
        }
    }
    const int nothing = open("/dev/null", O_RDWR);
    const int sink = is_heard ? output : nothing;
    /* Without a buffer, the last words before a crash are not lost. */
    return nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 && dup2(sink, STDOUT_FILENO) >= 0 &&
           dup2(sink, STDERR_FILENO) >= 0 && (!is_heard || setvbuf(stdout, NULL, _IONBF, 0) == 0) &&
           setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}) == 0;
}

_Noreturn static void serve(const verify_child *child, int control, int output)
{
    if (!prepare(child->is_heard, output)) {
        perror("minibase: cannot prepare a process for the plug-in");
        _exit(EXIT_FAILURE);
    }
    for (uint32_t limit_ms; read(control, &limit_ms, sizeof limit_ms) == sizeof limit_ms;) {
        alarm(10 + limit_ms / 250); /* in case the parent is killed, and cannot end a hang */
        child->work(child->context);
        alarm(0);
        if (write(control, "", 1) != 1) {
            break;
        }
    }
    _exit(EXIT_SUCCESS);
}

/* ---- In the parent ---- */

int64_t verify_now_ms(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time); /* every system that we build on has this clock */
    return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

/* 0 for a process that has just gone, and on a system that does not say. Then only the time on the
 * clock ends a hang. */
static int64_t computed_ms(const verify_child *child)
{
    int64_t milliseconds;
    return mb_os_process_time_ms(child->process, &milliseconds) ? milliseconds : 0;
}

static void keep_output(verify_ending *ending, const char *bytes, size_t count)
{
    const size_t room = sizeof ending->output - 1;
    const size_t held = strlen(ending->output);
    const size_t added = MB_MIN(count, room);
    const size_t kept = MB_MIN(held, room - added);
    ending->output_is_cut |= held + count > room;
    memmove(ending->output, ending->output + held - kept, kept);
    for (size_t i = 0; i < added; i++) {
        const char byte = bytes[count - added + i];
        ending->output[kept + i] = (char)(byte == '\0' ? '?' : byte);
    }
    ending->output[kept + added] = '\0';
}

static void close_pair(const int ends[2])
{
    for (int i = 0; i < 2; i++) {
        if (ends[i] >= 0) {
            close(ends[i]);
        }
    }
}

static mb_status start(verify_child *child)
{
    /* If SIGCHLD was left ignored, the status is lost. What is not flushed is printed twice. */
    int control[2] = {-1, -1};
    int output[2] = {-1, -1};
    const bool is_ready = signal(SIGCHLD, SIG_DFL) != SIG_ERR && fflush(NULL) == 0 &&
                          socketpair(AF_UNIX, SOCK_STREAM, 0, control) == 0 && pipe(output) == 0;
    const pid_t process = is_ready ? fork() : -1;
    if (process < 0) {
        const mb_status status = MB_FAIL_ERRNO("cannot start a process for the plug-in");
        close_pair(control);
        close_pair(output);
        return status;
    }
    if (process == 0) {
        close_pair((int[]){control[0], output[0]});
        serve(child, control[1], output[1]);
    }
    close_pair((int[]){control[1], output[1]});
    child->process = process;
    child->control = control[0];
    child->output = output[0];
    return MB_OK;
}

/* A process that is already on its way out keeps the status that it had. */
static void reap(verify_child *child, verify_ending *ending)
{
    int status = 0;
    (void)kill(child->process, SIGKILL);
    while (waitpid(child->process, &status, 0) < 0 && errno == EINTR) {
    }
    ending->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    ending->exit_status = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    ending->timed_out &= ending->signal == SIGKILL;
    close_pair((int[]){child->control, child->output});
    child->process = 0;
}

/* Sets `*returned` unless the process has gone, or has used up its time. */
static mb_status follow(const verify_child *child, uint32_t limit_ms, verify_ending *ending,
                        bool *returned)
{
    const int64_t last_ms = verify_now_ms() + 2 * (int64_t)limit_ms;
    const int64_t last_computed_ms = computed_ms(child) + limit_ms;
    if (send(child->control, &limit_ms, sizeof limit_ms, MSG_NOSIGNAL) < 0) {
        return errno == EPIPE ? MB_OK : MB_FAIL_ERRNO("cannot reach the plug-in's process");
    }
    do {
        /* The answer is looked at first, so all output from before it is seen with it. */
        struct pollfd ends[] = {{child->control, POLLIN, 0}, {child->output, POLLIN, 0}};
        if (poll(ends, MB_COUNT_OF(ends), POLL_MS) < 0 && errno != EINTR) {
            return MB_FAIL_ERRNO("cannot wait for the plug-in's process");
        }
        char bytes[READ_SIZE];
        const ssize_t count = ends[1].revents != 0 ? read(child->output, bytes, sizeof bytes) : 0;
        if (count > 0) {
            keep_output(ending, bytes, (size_t)count);
        } else if (ends[0].revents != 0) {
            *returned = read(child->control, bytes, 1) == 1;
            return MB_OK;
        }
    } while (verify_now_ms() <= last_ms && computed_ms(child) <= last_computed_ms);
    ending->timed_out = true;
    return MB_OK;
}

mb_status verify_child_call(verify_child *child, uint32_t limit_ms, verify_ending *ending)
{
    *ending = (verify_ending){0};
    mb_status status = child->process == 0 ? start(child) : MB_OK;
    if (status != MB_OK) {
        return status;
    }
    bool returned = false;
    status = follow(child, limit_ms, ending, &returned);
    if (!returned) {
        reap(child, ending);
    }
    return status;
}

void verify_child_stop(verify_child *child)
{
    if (child->process != 0) {
        reap(child, &(verify_ending){0});
    }
}

/* ---- Between them ---- */

enum { GUARD_SIZE = 1 << 16 }; /* a whole number of pages on every system */

mb_status verify_share(size_t size, void **memory)
{
    const size_t total = size + 2 * GUARD_SIZE;
    char *const start = mmap(NULL, total, PROT_NONE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) {
        return MB_FAIL_ERRNO("cannot share memory with the plug-in's process");
    }
    if (mprotect(start + GUARD_SIZE, size, PROT_READ | PROT_WRITE) != 0) {
        const mb_status status = MB_FAIL_ERRNO("cannot share memory with the plug-in's process");
        munmap(start, total);
        return status;
    }
    *memory = start + GUARD_SIZE;
    return MB_OK;
}

void verify_unshare(void *memory, size_t size)
{
    if (memory != NULL) {
        munmap((char *)memory - GUARD_SIZE, size + 2 * GUARD_SIZE);
    }
}
