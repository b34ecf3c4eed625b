/* The parts below the disk, each against its plain definition. */
#include "base/compiler.h"
#include "base/random.h"
#include "storage/cow/checksum.h"
#include "storage/run_map.h"
#include "tests/support/harness.h"

enum { POSITIONS = 2048 };

static uint32_t first_fit(const bool *used, uint32_t count)
{
    uint32_t start = 0;
    for (uint32_t at = 0; at < POSITIONS && at - start < count; at++) {
        start = used[at] ? at + 1 : start;
    }
    return start;
}

static void mark(mb_run_map *map, bool *used, uint32_t first, uint32_t count, bool value)
{
    mb_run_map_mark(map, first, count, value);
    for (uint32_t i = 0; i < count; i++) {
        used[first + i] = value;
    }
}

TEST(parts, the_run_map_finds_what_a_linear_search_finds)
{
    bool used[POSITIONS] = {false};
    mb_run_map map = {0};
    mb_random random = {1};
    for (unsigned step = 0; step < test_effort(1000, 100000, 5000000); step++) {
        test_context("step %u", step);
        const uint32_t count = 1 + mb_random_below(&random, 1U << mb_random_below(&random, 9));
        const uint32_t start = mb_run_map_find(&map, count);
        CHECK_EQUAL(start, first_fit(used, count));
        if (start + count <= POSITIONS) {
            CHECK_OK(mb_run_map_reserve(&map, start + count));
            mark(&map, used, start, count, true);
        }

        const uint32_t from = mb_random_below(&random, MB_MAX(map.capacity, 1));
        uint32_t end = from;
        while (end < map.capacity && used[end]) {
            end++;
        }
        CHECK_EQUAL(mb_run_map_scan(&map, from, map.capacity, false), end);
        if (end > from) {
            mark(&map, used, from, 1 + mb_random_below(&random, end - from), false);
        }
    }
    mb_run_map_release(&map);
}

TEST(parts, every_vector_width_gives_the_same_checksum)
{
    static uint8_t bytes[65536 + 8];
    mb_random random = {1};
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)mb_random_next(&random);
    }
    for (size_t size = 512, skew = 0; size <= 65536; size *= 2, skew++) {
        const uint64_t expected = mb_checksum_portable(bytes + skew, size);
        CHECK_EQUAL(mb_checksum(bytes + skew, size), expected);
#ifdef __x86_64__
        CHECK(!__builtin_cpu_supports("avx2") || mb_checksum_avx2(bytes + skew, size) == expected);
#endif
    }
}
