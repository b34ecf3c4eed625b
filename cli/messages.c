/* All that the program says on standard error: messages, and the progress line that they replace.
 */
#include "base/error.h"
#include "cli/cli.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { FIRST_PROGRESS_MS = 500, NEXT_PROGRESS_MS = 100 };

static int64_t progress_due_ms; /* 0 while no progress is being reported */
static bool progress_is_shown;

void cli_message(const char *format, ...)
{
    char text[2 * MB_ERROR_SIZE];
    va_list arguments;
    va_start(arguments, format);
    const bool formatted = vsnprintf(text, sizeof text, format, arguments) >= 0;
    va_end(arguments);
    cli_progress_end();
    fputs("minibase: ", stderr);
    sim_text_print(formatted ? text : format, stderr); /* it quotes users' names and files */
    fputc('\n', stderr);
}

void cli_point_to_help(const cli_command *command)
{
    if (command == NULL) {
        fputs("Try 'minibase --help'.\n", stderr);
    } else {
        fprintf(stderr, "Try 'minibase %s --help'.\n", command->name);
    }
}

cli_exit cli_flush_output(cli_exit code)
{
    errno = 0;
    if ((fflush(stdout) == 0 && !ferror(stdout)) || code != CLI_SUCCESS) {
        return code;
    }
    return CLI_FAIL("cannot write to standard output: %s", strerror(errno != 0 ? errno : EIO));
}

void cli_progress(const char *label, uint64_t done, uint64_t total)
{
    struct timespec time;
    if (clock_gettime(CLOCK_MONOTONIC, &time) != 0) {
        return;
    }
    const int64_t now_ms = (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
    if (progress_due_ms == 0) {
        progress_due_ms = isatty(STDERR_FILENO) ? now_ms + FIRST_PROGRESS_MS : INT64_MAX;
    }
    if (now_ms < progress_due_ms) {
        return;
    }
    progress_due_ms = now_ms + NEXT_PROGRESS_MS;
    progress_is_shown = true;
    if (total > 0) {
        fprintf(stderr, "\r%s: %.0f%%\033[K", label, 100.0 * (double)done / (double)total);
    } else {
        fprintf(stderr, "\r%s: %" PRIu64 "\033[K", label, done);
    }
}

void cli_progress_end(void)
{
    if (progress_is_shown) {
        fputs("\r\033[K", stderr);
    }
    progress_is_shown = false;
    progress_due_ms = 0;
}
