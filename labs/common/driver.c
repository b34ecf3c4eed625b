/* The main loop of every driver. It also notes where the student's code was when it was stopped. */
#include "labs/common/driver.h"

#include "base/compiler.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_WORDS = 32,
    LONGEST_CALL = 1 << 17,
    LONGEST_REPORT = 1 << 20,
    SIGNAL_STACK_SIZE = 1 << 17,
    PLACES_KEPT = 16,
    MOST_STEPS = 30000000 /* of one call; a step is a piece of code without a branch */
};

static const char *words[MOST_WORDS];
static size_t word_count;

static int report_file = STDOUT_FILENO;
static char reports[2 * LONGEST_REPORT];
static size_t finished; /* bytes of `reports` that belong to calls which have returned */
static size_t used;
static bool is_last_round;

static uint64_t steps;
static uintptr_t places[PLACES_KEPT]; /* a ring of the latest addresses in the student's code */

/* ---- Reports ---- */

static void write_all(const char *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t written = write(report_file, bytes, size);
        if (written <= 0) {
            _exit(EXIT_FAILURE);
        }
        bytes += written;
        size -= (size_t)written;
    }
}

static void write_reports(void)
{
    write_all(reports, finished);
    finished = used = 0;
}

/* A report that is too long is cut. One byte always stays free for the end of the line. */
MB_PRINTF(1, 0) static void append_list(const char *format, va_list arguments)
{
    const size_t room = finished + LONGEST_REPORT - used;
    const int length = vsnprintf(reports + used, room, format, arguments);
    used += length < 0 ? 0 : MB_MIN((size_t)length, room - 1);
}

MB_PRINTF(1, 2) static void append(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append_list(format, arguments);
    va_end(arguments);
}

void driver_report(const char *key, const char *format, ...)
{
    if (is_last_round) {
        append("%s%s=", used > finished ? "\t" : "", key);
        va_list arguments;
        va_start(arguments, format);
        append_list(format, arguments);
        va_end(arguments);
    }
}

void driver_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

void *driver_allocate(size_t count, size_t size)
{
    void *const memory = calloc(MB_MAX(count, 1), size);
    if (memory == NULL) {
        driver_fail("the driver is out of memory");
    }
    return memory;
}

/* ---- Where the student's code was stopped ---- */

/* The last line is "!WHY", then the latest places in hexadecimal, counted from driver_allocate.
 * A signal handler calls this, and so it cannot use printf. */
static void write_last_words(const char *why)
{
    write_reports();
    write_all(why, strlen(why));
    for (uint64_t age = 0; age < PLACES_KEPT && age < steps; age++) {
        const uint64_t distance = places[(steps - age) % PLACES_KEPT] - (uintptr_t)driver_allocate;
        char text[1 + 16] = " ";
        for (unsigned digit = 0; digit < 16; digit++) {
            text[16 - digit] = "0123456789abcdef"[(distance >> (4 * digit)) % 16];
        }
        write_all(text, sizeof text);
    }
    write_all("\n", 1);
}

/* The compiler puts a call of this function into each step of the student's file, because the
 * grader gives it -fsanitize-coverage=trace-pc. Counting steps finds an endless loop at once, and
 * with the same result on every machine. */
void __sanitizer_cov_trace_pc(void); /* NOLINT(*-reserved-identifier,cert-dcl*) */
void __sanitizer_cov_trace_pc(void)  /* NOLINT(*-reserved-identifier,cert-dcl*) */
{
    places[++steps % PLACES_KEPT] = (uintptr_t)__builtin_return_address(0);
    if (steps == MOST_STEPS) {
        write_last_words("!loop");
        abort(); /* a debugger stops here */
    }
}

static void on_signal(int number)
{
    write_last_words("!signal");
    raise(number);
}

/* Two processes would report each call twice. */
static void refuse_fork(void)
{
    driver_fail("fork is not allowed in this lab");
}

/* The handler has a stack of its own, because endless recursion uses up the usual one. */
static void watch_for_the_end(void)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGXCPU};
    static char memory[SIGNAL_STACK_SIZE];
    const stack_t stack = {.ss_sp = memory, .ss_size = sizeof memory};
    const struct sigaction action = {.sa_handler = on_signal,
                                     .sa_flags = (int)(SA_ONSTACK | SA_RESETHAND)};
    bool ok = sigaltstack(&stack, NULL) == 0 && atexit(write_reports) == 0 &&
              pthread_atfork(refuse_fork, NULL, NULL) == 0;
    for (size_t index = 0; index < MB_COUNT_OF(signals); index++) {
        ok = ok && sigaction(signals[index], &action, NULL) == 0;
    }
    if (!ok) {
        driver_fail("the driver cannot set up its signal handlers");
    }
}

/* ---- Calls ---- */

const char *driver_word(size_t index)
{
    return index < word_count ? words[index] : "";
}

uint64_t driver_number(size_t index)
{
    return strtoull(driver_word(index), NULL, 10);
}

bool driver_has(const char *word)
{
    for (size_t index = 1; index < word_count; index++) {
        if (strcmp(words[index], word) == 0) {
            return true;
        }
    }
    return false;
}

uint64_t driver_option(const char *key, uint64_t preset)
{
    const size_t length = strlen(key);
    for (size_t index = 1; index < word_count; index++) {
        if (strncmp(words[index], key, length) == 0 && words[index][length] == '=') {
            return strtoull(words[index] + length + 1, NULL, 10);
        }
    }
    return preset;
}

static void split(char *line)
{
    char *rest = NULL;
    word_count = 0;
    for (char *word = strtok_r(line, " \t\r\n", &rest); word != NULL && word_count < MOST_WORDS;
         word = strtok_r(NULL, " \t\r\n", &rest)) {
        words[word_count++] = word;
    }
}

static const driver_verb *find_verb(void)
{
    static bool is_started;
    const bool starts = strcmp(words[0], "start") == 0;
    if (starts == is_started) {
        driver_fail("a run must begin with \"start\", and finish with \"end\"");
    }
    is_started = strcmp(words[0], "end") != 0;
    for (const driver_verb *verb = driver_verbs; verb->name != NULL; verb++) {
        if (strcmp(verb->name, words[0]) == 0) {
            return verb;
        }
    }
    driver_fail("the driver has no call \"%s\"", words[0]);
}

static void make_call(bool is_for_people)
{
    const driver_verb *const verb = find_verb();
    for (size_t index = 0; is_for_people && index < word_count; index++) {
        append("%s ", words[index]);
    }
    for (uint64_t rounds = driver_option("times", 1); rounds > 0; rounds--) {
        is_last_round = rounds == 1;
        steps = 0;
        verb->call();
    }
    reports[used++] = '\n';
    finished = used;
    if (is_for_people || finished >= LONGEST_REPORT || strcmp(verb->name, "end") == 0) {
        write_reports();
    }
}

/* AddressSanitizer cannot look for leaks on every system, but it always knows how much memory is in
 * use. The grader sees whether that grows. */
static void print_memory_in_use(void)
{
#ifdef LAB_WITH_SANITIZER
    size_t __sanitizer_get_current_allocated_bytes(void);
    if (strcmp(words[0], "end") == 0) {
        fprintf(stderr, "\nbytes in use: %zu\n", __sanitizer_get_current_allocated_bytes());
    }
#endif
}

int main(int argc, char **argv)
{
    if (argc != 2 && argc != 3) {
        driver_fail("usage: %s CALLS [REPORTS]", argv[0]);
    }
    FILE *const calls = fopen(argv[1], "r");
    if (argc == 3) {
        report_file = open(argv[2], O_WRONLY | O_CREAT | O_TRUNC, 0666);
    }
    if (calls == NULL || report_file < 0) {
        driver_fail("cannot open %s", argv[calls == NULL ? 1 : 2]);
    }
    watch_for_the_end();
    static char line[LONGEST_CALL];
    while (fgets(line, sizeof line, calls) != NULL) {
        split(line);
        if (word_count > 0) {
            make_call(argc == 2);
            print_memory_in_use();
        }
    }
    return fclose(calls) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
