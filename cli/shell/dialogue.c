#include "cli/shell/dialogue.h"

#include "base/error.h"
#include "cli/shell/terminal.h"
#include "cli/signals.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <unistd.h>

enum { MAX_LINE = 1 << 16 };

typedef struct dialogue {
    shell_session *session;
    shell_terminal *terminal; /* one of these two is NULL */
    text_reader *text;
    bool is_typed; /* a person is typing, and sees each failure as it happens */
    bool has_ended;

    uint64_t commands, failures;
    char first_failure[MB_ERROR_SIZE];
} dialogue;

/* The reason takes the place of the answer, so that answers stay in step with commands. */
static void answer_failure(dialogue *talk)
{
    if (talk->failures++ == 0) {
        snprintf(talk->first_failure, sizeof talk->first_failure, "%s", mb_last_error());
    }
    fputs("Error: ", stdout);
    sim_text_print(mb_last_error(), stdout);
    putchar('\n');
}

static void answer_line(dialogue *talk, const text_line *line)
{
    shell_command command;
    mb_status status = shell_parse(line->text, line->length, &command);
    talk->commands += status != MB_OK || command.verb != SHELL_NOTHING;
    if (status == MB_OK) {
        status = shell_session_run(talk->session, &command);
        talk->has_ended = command.verb == SHELL_EXIT;
    }
    if (status != MB_OK) {
        if (!talk->is_typed) {
            text_set_error(talk->text, line->number, "%s", mb_last_error());
        }
        answer_failure(talk);
    }
}

/* The other end may be a program that waits for this answer before it sends the next command. */
static mb_status send_answer(void)
{
    return fflush(stdout) == 0 && !ferror(stdout)
               ? MB_OK
               : MB_FAIL_ERRNO("cannot write to standard output");
}

static mb_status take_turn(dialogue *talk)
{
    text_line line;
    const mb_status status = talk->terminal != NULL
                                 ? shell_terminal_read_line(talk->terminal, &line)
                                 : text_read_line(talk->text, &line);
    if (signals_caught() || (status == MB_OK && line.text == NULL)) {
        talk->has_ended = true;
    } else if (status == MB_OK) {
        answer_line(talk, &line);
    } else if (status == MB_ERR_ARGUMENT) {
        answer_failure(talk); /* the line was too long */
    } else {
        return status;
    }
    return send_answer();
}

mb_status shell_converse(shell_session *session)
{
    dialogue talk = {.session = session, .is_typed = isatty(STDIN_FILENO)};
    mb_status status = talk.is_typed && isatty(STDOUT_FILENO)
                           ? shell_terminal_open(&talk.terminal)
                           : text_open(&(stream_source){.path = "-"},
                                       &(text_options){.max_line = MAX_LINE}, &talk.text);
    if (status == MB_OK) {
        puts("The program is ready for the next command");
        status = send_answer();
    }
    while (status == MB_OK && !talk.has_ended) {
        status = take_turn(&talk);
        if (status == MB_OK && talk.text != NULL) {
            status = text_limit_skipping(talk.text, talk.commands);
        }
    }
    shell_terminal_close(talk.terminal);
    text_close(talk.text);

    if (status != MB_OK || talk.is_typed || talk.failures == 0) {
        return status;
    }
    if (talk.failures == 1) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s", talk.first_failure);
    }
    return MB_FAIL(MB_ERR_ARGUMENT, "%s (the first of %" PRIu64 " commands that failed)",
                   talk.first_failure, talk.failures);
}
