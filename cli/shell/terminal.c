/* libedit's own signal handling stays off: it passes a signal on to the whole process group, which
 * would also end the script that started us. */
#include "cli/shell/terminal.h"

#include "base/error.h"

#include <fcntl.h>
#include <histedit.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { HISTORY_LINES = 1000 };

struct shell_terminal {
    EditLine *editor;
    History *history;
    char *text; /* the latest line */
    uint64_t lines;

    /* A signal takes standard input away (signals.h), so the modes are restored through a copy. */
    int descriptor;
    struct termios modes;
};

static char *prompt(EditLine *editor)
{
    static char text[] = "minibase> ";
    (void)editor;
    return text;
}

/* In the plain C locale libedit would drop every byte that is not ASCII, curly quotes among them.
 */
static void choose_locale(void)
{
    if (setlocale(LC_CTYPE, "") == NULL || strcmp(setlocale(LC_CTYPE, NULL), "C") == 0) {
        (void)(setlocale(LC_CTYPE, "C.UTF-8") || setlocale(LC_CTYPE, "en_US.UTF-8"));
    }
}

static mb_status start_editor(shell_terminal *terminal)
{
    choose_locale();
    terminal->editor = el_init("minibase", stdin, stdout, stderr);
    terminal->history = history_init();
    HistEvent event;
    if (terminal->editor == NULL || terminal->history == NULL ||
        history(terminal->history, &event, H_SETSIZE, HISTORY_LINES) < 0 ||
        history(terminal->history, &event, H_SETUNIQUE, 1) < 0 ||
        el_set(terminal->editor, EL_HIST, history, terminal->history) != 0 ||
        el_set(terminal->editor, EL_PROMPT, prompt) != 0 ||
        el_set(terminal->editor, EL_EDITOR, "emacs") != 0) {
        return MB_FAIL(MB_ERR_IO, "cannot start line editing");
    }
    (void)el_source(terminal->editor, NULL); /* the user's ~/.editrc, if there is one */

    /* Between prompts the terminal collects whole lines. A Ctrl-D that is typed then, as during a
     * slow FLUSH, reaches the editor as a NUL. This comes last, since ~/.editrc can reset keys. */
    if (el_set(terminal->editor, EL_BIND, "^@", "em-delete-or-list", NULL) != 0) {
        return MB_FAIL(MB_ERR_IO, "cannot set up the keys for line editing");
    }
    return MB_OK;
}

mb_status shell_terminal_open(shell_terminal **opened)
{
    shell_terminal *const terminal = calloc(1, sizeof *terminal);
    if (terminal == NULL) {
        return MB_FAIL_MEMORY("line editing");
    }
    terminal->descriptor = tcgetattr(STDIN_FILENO, &terminal->modes) == 0
                               ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                               : -1;
    const mb_status status = terminal->descriptor >= 0 ? start_editor(terminal)
                                                       : MB_FAIL_ERRNO("cannot use the terminal");
    if (status != MB_OK) {
        shell_terminal_close(terminal);
        return status;
    }
    *opened = terminal;
    return MB_OK;
}

void shell_terminal_close(shell_terminal *terminal)
{
    if (terminal == NULL) {
        return;
    }
    if (terminal->editor != NULL) {
        el_end(terminal->editor);
    }
    if (terminal->history != NULL) {
        history_end(terminal->history);
    }
    if (terminal->descriptor >= 0) {
        /* This fails after a hang-up, when there is no terminal left to restore. */
        (void)tcsetattr(terminal->descriptor, TCSANOW, &terminal->modes);
        (void)close(terminal->descriptor);
    }
    free(terminal->text);
    free(terminal);
}

static void interrupt_read(int number)
{
    (void)number;
}

/* After Ctrl-Z and `fg` the terminal has the modes and the screen of the user's shell. So SIGCONT
 * interrupts the read, and the line starts again. `*count` is negative after a failure. */
static const char *edit_line(EditLine *editor, int *count)
{
    struct sigaction action = {.sa_handler = interrupt_read};
    struct sigaction before;
    sigemptyset(&action.sa_mask);
    *count = -1;
    if (sigaction(SIGCONT, &action, &before) != 0) {
        return NULL;
    }
    const char *typed = NULL;
    do {
        el_resize(editor);
        (void)el_set(editor, EL_PREP_TERM, 1); /* or the prompt shows before keys can be edited */
        typed = el_gets(editor, count);
    } while (*count < 0 && errno == EINTR);
    (void)sigaction(SIGCONT, &before, NULL); /* it has just taken the same signal */
    return typed;
}

mb_status shell_terminal_read_line(shell_terminal *terminal, text_line *line)
{
    *line = (text_line){.number = ++terminal->lines};
    int count = 0;
    const char *const typed = edit_line(terminal->editor, &count);
    if (typed == NULL && count < 0) {
        return MB_FAIL_ERRNO("cannot read the terminal");
    }
    if (typed == NULL) {
        putchar('\n'); /* Ctrl-D leaves the cursor after the prompt */
        return MB_OK;
    }

    free(terminal->text);
    terminal->text = strdup(typed);
    if (terminal->text == NULL) {
        return MB_FAIL_MEMORY("the line");
    }
    line->text = terminal->text;
    line->length = strlen(typed);
    if (line->length > 0 && line->text[line->length - 1] == '\n') {
        line->text[--line->length] = '\0';
    }
    if (line->length > 0) {
        HistEvent event;
        (void)history(terminal->history, &event, H_ENTER, line->text); /* only a convenience */
    }
    return MB_OK;
}
