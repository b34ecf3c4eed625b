/* A thin layer over CUnit: tests register themselves, a failed check says what was expected and
 * what happened, and results are printed as TAP for `make check`.
 *
 *     TEST(pins, nest_and_share_one_address)
 *     {
 *         CHECK_OK(mb_pool_pin(pool, id, 0, &page));
 *     }
 *
 * A test program takes `--list`, or any number of `SUITE` and `SUITE.TEST` names to run.
 * A failed check ends its test, so checks belong on the thread that runs the test. */
#ifndef TESTS_SUPPORT_HARNESS_H
#define TESTS_SUPPORT_HARNESS_H

#include <minibase/base.h>

#define TEST(suite, name)                                                                          \
    static void suite##_##name(void);                                                              \
    __attribute__((constructor)) static void register_##suite##_##name(void)                       \
    {                                                                                              \
        test_register(#suite, #name, suite##_##name);                                              \
    }                                                                                              \
    static void suite##_##name(void)

#define FAIL(...) test_fail(__FILE__, __LINE__, __VA_ARGS__)

#define CHECK_THAT(condition, ...) ((condition) ? test_pass() : FAIL(__VA_ARGS__))
#define CHECK(condition) CHECK_THAT(condition, "expected %s", #condition)

#define CHECK_EQUAL(actual, expected)                                                              \
    test_check_equal(__FILE__, __LINE__, #actual, (uint64_t)(actual), (uint64_t)(expected))
#define CHECK_STATUS(call, expected) test_check_status(__FILE__, __LINE__, #call, call, expected)
#define CHECK_OK(call) test_check_status(__FILE__, __LINE__, #call, call, MB_OK)
#define CHECK_TEXT(actual, expected) test_check_text(__FILE__, __LINE__, #actual, actual, expected)
#define CHECK_CONTAINS(text, part) test_check_contains(__FILE__, __LINE__, #text, text, part)

/* Says where a loop has got to, such as the policy and the seed. It is shown only with a failure.
 */
void test_context(const char *format, ...) MB_PRINTF(1, 2);

/* Ends the test as skipped. */
_Noreturn void test_skip(const char *reason);

/* Chooses a size by MB_TEST_EFFORT: "light" under Valgrind and sanitizers, "long" on request. */
uint32_t test_effort(uint32_t light, uint32_t normal, uint32_t heavy);

/* Paths that last until the test ends: in a directory of the test's own, which is then removed; in
 * the source tree; and among the outside data, without which the test is skipped. */
const char *test_scratch_path(const char *name);
const char *test_source_path(const char *name);
const char *test_data_path(const char *name);

/* For the macros above. */
void test_register(const char *suite, const char *name, void (*run)(void));
void test_pass(void);
_Noreturn void test_fail(const char *file, int line, const char *format, ...) MB_PRINTF(3, 4);
void test_check_text(const char *file, int line, const char *source, const char *actual,
                     const char *expected);
void test_check_contains(const char *file, int line, const char *source, const char *text,
                         const char *part);

static inline void test_check_equal(const char *file, int line, const char *source, uint64_t actual,
                                    uint64_t expected)
{
    if (actual != expected) {
        test_fail(file, line, "expected %s to be %lld, but it is %lld", source, (long long)expected,
                  (long long)actual);
    }
    test_pass();
}

static inline void test_check_status(const char *file, int line, const char *source,
                                     mb_status actual, mb_status expected)
{
    if (actual != expected) {
        test_fail(file, line, "expected %s from %s, but got %s%s%s", mb_status_name(expected),
                  source, mb_status_name(actual), actual == MB_OK ? "" : ": ",
                  actual == MB_OK ? "" : mb_last_error());
    }
    test_pass();
}

#endif
