/* Registers tests with CUnit, runs them, and reports in TAP. */
#include "tests/support/harness.h"

#include "tests/support/paths.h"

#include <CUnit/CUnit.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TESTS = 1024, TEXT_SIZE = 8192 };

typedef struct test_case {
    const char *suite;
    const char *name;
    void (*run)(void);
} test_case;

static test_case tests[MAX_TESTS];
static size_t test_count;

/* Of the test that is running. */
static char context[TEXT_SIZE];
static char failure[TEXT_SIZE];
static const char *skip_reason;

static _Noreturn void bail_out(const char *reason)
{
    printf("Bail out! %s\n", reason);
    exit(EXIT_FAILURE);
}

void test_register(const char *suite, const char *name, void (*run)(void))
{
    if (test_count == MAX_TESTS) {
        bail_out("too many tests in one program");
    }
    tests[test_count++] = (test_case){suite, name, run};
}

void test_context(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
}

void test_pass(void)
{
    CU_PASS("");
}

/* A fatal CUnit assertion jumps out of the test. */
static _Noreturn void leave_test(const char *file, int line, const char *reason)
{
    CU_assertImplementation(CU_FALSE, (unsigned)line, reason, file, "", CU_TRUE);
    abort();
}

void test_fail(const char *file, int line, const char *format, ...)
{
    char message[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    const bool has_context = context[0] != '\0';
    snprintf(failure, sizeof failure, "%s:%d: %s%s%s%s", file, line, message,
             has_context ? " (" : "", context, has_context ? ")" : "");
    leave_test(file, line, failure);
}

void test_skip(const char *reason)
{
    skip_reason = reason;
    leave_test(__FILE__, __LINE__, reason);
}

void test_check_text(const char *file, int line, const char *source, const char *actual,
                     const char *expected)
{
    if (actual == NULL || strcmp(actual, expected) != 0) {
        test_fail(file, line, "expected %s to be \"%s\", but it is \"%s\"", source, expected,
                  actual == NULL ? "(null)" : actual);
    }
    test_pass();
}

void test_check_contains(const char *file, int line, const char *source, const char *text,
                         const char *part)
{
    if (text == NULL || strstr(text, part) == NULL) {
        test_fail(file, line, "expected \"%s\" in %s, which is \"%s\"", part, source,
                  text == NULL ? "(null)" : text);
    }
    test_pass();
}

uint32_t test_effort(uint32_t light, uint32_t normal, uint32_t heavy)
{
    const char *const effort = getenv("MB_TEST_EFFORT");
    if (effort != NULL && strcmp(effort, "light") == 0) {
        return light;
    }
    return effort != NULL && strcmp(effort, "long") == 0 ? heavy : normal;
}

static void print_diagnostic(const char *text)
{
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        printf("# %.*s\n", (int)length, text);
        text += length + (text[length] == '\n');
    }
}

/* Returns false if the test failed. */
static bool run_test(const test_case *test, size_t number)
{
    CU_pSuite suite = CU_get_suite(test->suite);
    if (suite == NULL) {
        suite = CU_add_suite(test->suite, NULL, NULL);
    }
    CU_pTest entry = suite == NULL ? NULL : CU_add_test(suite, test->name, test->run);
    context[0] = failure[0] = '\0';
    skip_reason = NULL;
    if (entry == NULL || CU_run_test(suite, entry) != CUE_SUCCESS) {
        bail_out(CU_get_error_msg());
    }
    if (!test_paths_clean_up() && failure[0] == '\0') {
        strcpy(failure, "the test's scratch directory cannot be removed");
    } else if (CU_get_number_of_asserts() == 0) {
        strcpy(failure, "the test checked nothing");
    }

    if (skip_reason != NULL) {
        printf("ok %zu %s.%s # SKIP %s\n", number, test->suite, test->name, skip_reason);
        return true;
    }
    const bool passed = failure[0] == '\0' && CU_get_number_of_failures() == 0;
    printf("%s %zu %s.%s\n", passed ? "ok" : "not ok", number, test->suite, test->name);
    print_diagnostic(failure);
    return passed;
}

static bool is_named(const test_case *test, const char *name)
{
    const size_t length = strlen(test->suite);
    return strncmp(name, test->suite, length) == 0 &&
           (name[length] == '\0' ||
            (name[length] == '.' && strcmp(name + length + 1, test->name) == 0));
}

static bool is_chosen(const test_case *test, int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        if (is_named(test, argv[i])) {
            return true;
        }
    }
    return argc == 1;
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "--list") == 0) {
        for (size_t i = 0; i < test_count; i++) {
            printf("%s.%s\n", tests[i].suite, tests[i].name);
        }
        return EXIT_SUCCESS;
    }
    if (setvbuf(stdout, NULL, _IOLBF, 0) != 0 || CU_initialize_registry() != CUE_SUCCESS) {
        bail_out("cannot start CUnit");
    }
    size_t run_count = 0;
    bool all_passed = true;
    for (size_t i = 0; i < test_count; i++) {
        if (is_chosen(&tests[i], argc, argv) && !run_test(&tests[i], ++run_count)) {
            all_passed = false;
        }
    }
    CU_cleanup_registry();
    if (run_count == 0) {
        bail_out("no such test; try --list");
    }
    printf("1..%zu\n", run_count);
    return all_passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
