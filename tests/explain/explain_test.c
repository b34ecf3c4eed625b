#include "sim/explain/explain.h"
#include "tests/support/allocations.h"
#include "tests/support/harness.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The caller frees `*printed`. The `nth` allocation fails; `*failed` says if there were so many. */
static mb_status explain_failing(const explain_options *options, uint64_t nth, char **printed,
                                 bool *failed)
{
    static const char text[] = "A B\nphase one\nwrite C\npin A\nD B\n";
    const stream_source source = {.path = "trace", .memory = text, .size = strlen(text)};
    trace_reader *reader;
    CHECK_OK(trace_open(&source, &(trace_options){0}, &reader));
    size_t size;
    FILE *const output = open_memstream(printed, &size);
    CHECK(output != NULL);

    allocations_fail(nth, false);
    const mb_status status = explain_trace(reader, options, output);
    *failed = allocations_restore();

    CHECK_EQUAL(fclose(output), 0);
    trace_close(reader);
    return status;
}

/* Removes the file, and gives the size that it had, or -1 if there was none. */
static off_t take_away(const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0) {
        return -1;
    }
    CHECK_EQUAL(unlink(path), 0);
    return file.st_size;
}

static void fail_each_allocation(const char *policy, uint32_t frames, const char *counts)
{
    sim_policy_list policies;
    CHECK_OK(sim_policy_list_parse(policy, &policies));
    const explain_options options = {&policies, frames, 1, UINT64_MAX, test_scratch_path(policy)};
    char *printed;
    bool failed;
    CHECK_OK(explain_failing(&options, UINT32_MAX, &printed, &failed));
    free(printed);
    const off_t whole = take_away(options.page_path);
    CHECK(whole > 0);

    failed = true;
    for (uint64_t nth = 1; failed; nth++) {
        test_context("%s, allocation %llu", policy, (unsigned long long)nth);
        const mb_status status = explain_failing(&options, nth, &printed, &failed);
        CHECK_STATUS(status, failed ? MB_ERR_NO_MEMORY : MB_OK);
        const off_t size = take_away(options.page_path);
        CHECK(size == whole || (failed && size == -1));
        CHECK_CONTAINS(failed ? mb_last_error() : printed, failed ? "out of memory" : counts);
        free(printed);
    }
    sim_policy_list_release(&policies);
}

TEST(explain, any_failed_allocation_is_reported_and_leaves_a_whole_page_or_none)
{
    fail_each_allocation("arc,opt", 2, "opt: 6 requests, 1 hit, 5 misses");
    fail_each_allocation("lru", 20, "6 requests, 2 hits, 4 misses");
}
