#include "storage/run_map.h"

#include "base/compiler.h"
#include "base/error.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { WORD_BITS = 64 };

static uint32_t trailing_zeros(uint64_t word)
{
    return word == 0 ? WORD_BITS : (uint32_t)__builtin_ctzll(word);
}

static mb_free_runs runs_of_word(uint64_t word)
{
    if (word == 0) {
        return (mb_free_runs){WORD_BITS, WORD_BITS, WORD_BITS};
    }
    mb_free_runs runs = {.leading = trailing_zeros(word),
                         .trailing = (uint32_t)__builtin_clzll(word)};
    /* Each round shortens every free run by one. */
    for (uint64_t free_bits = ~word; free_bits != 0; free_bits &= free_bits >> 1) {
        runs.longest++;
    }
    return runs;
}

/* The runs of two neighbouring ranges of `half` positions each. */
static mb_free_runs join(mb_free_runs low, mb_free_runs high, uint32_t half)
{
    const uint32_t within = MB_MAX(low.longest, high.longest);
    return (mb_free_runs){.leading = low.leading == half ? half + high.leading : low.leading,
                          .trailing = high.trailing == half ? half + low.trailing : high.trailing,
                          .longest = MB_MAX(within, low.trailing + high.leading)};
}

/* Brings the tree up to date over the words `first` to `last`. */
static void summarize(mb_run_map *map, size_t first, size_t last)
{
    const size_t leaves = map->capacity / WORD_BITS;
    for (size_t word = first; word <= last; word++) {
        map->tree[leaves + word] = runs_of_word(map->words[word]);
    }
    first += leaves;
    last += leaves;
    for (uint32_t half = WORD_BITS; first > 1; half *= 2) {
        first /= 2;
        last /= 2;
        for (size_t node = first; node <= last; node++) {
            map->tree[node] = join(map->tree[2 * node], map->tree[2 * node + 1], half);
        }
    }
}

void mb_run_map_rebuild(mb_run_map *map)
{
    const size_t word_count = map->capacity / WORD_BITS;
    map->used = 0;
    for (size_t word = 0; word < word_count; word++) {
        map->used += (uint32_t)__builtin_popcountll(map->words[word]);
    }
    if (word_count > 0) {
        summarize(map, 0, word_count - 1);
    }
}

mb_status mb_run_map_reserve(mb_run_map *map, uint32_t capacity)
{
    assert(capacity <= MB_RUN_MAP_LIMIT);
    if (capacity <= map->capacity) {
        return MB_OK;
    }
    mb_run_map larger = {.capacity = WORD_BITS};
    while (larger.capacity < capacity) {
        larger.capacity *= 2;
    }
    const size_t word_count = larger.capacity / WORD_BITS;
    larger.words = calloc(word_count, sizeof *larger.words);
    larger.tree = calloc(2 * word_count, sizeof *larger.tree);
    if (larger.words == NULL || larger.tree == NULL) {
        mb_run_map_release(&larger);
        return MB_FAIL_MEMORY("the map of free space in the database");
    }
    if (map->capacity > 0) {
        memcpy(larger.words, map->words, map->capacity / WORD_BITS * sizeof *map->words);
    }
    mb_run_map_rebuild(&larger);
    mb_run_map_release(map);
    *map = larger;
    return MB_OK;
}

void mb_run_map_release(mb_run_map *map)
{
    free(map->words);
    free(map->tree);
    *map = (mb_run_map){0};
}

/* The word must hold such a run. */
static uint32_t find_in_word(uint64_t word, uint32_t count)
{
    uint64_t starts = ~word;
    for (uint32_t length = 1; length < count; length++) {
        starts &= starts >> 1;
    }
    return trailing_zeros(starts);
}

uint32_t mb_run_map_find(const mb_run_map *map, uint32_t count)
{
    if (map->capacity == 0 || map->tree[1].longest < count) {
        return mb_run_map_end(map);
    }
    size_t node = 1;
    uint32_t start = 0; /* of the node's range, which holds the run */
    for (uint32_t half = map->capacity / 2; half >= WORD_BITS; half /= 2) {
        const mb_free_runs *const low = &map->tree[2 * node];
        const mb_free_runs *const high = low + 1;
        if (low->longest >= count) {
            node = 2 * node;
        } else if (low->trailing + high->leading >= count) {
            return start + half - low->trailing;
        } else {
            node = 2 * node + 1;
            start += half;
        }
    }
    return start + find_in_word(map->words[start / WORD_BITS], count);
}

void mb_run_map_mark(mb_run_map *map, uint32_t first, uint32_t count, bool used)
{
    assert(count > 0 && first < map->capacity && count <= map->capacity - first);
    const uint32_t end = first + count;
    for (uint32_t position = first; position < end;) {
        const uint32_t shift = position % WORD_BITS;
        const uint32_t bits = MB_MIN(WORD_BITS - shift, end - position);
        const uint64_t mask = UINT64_MAX >> (WORD_BITS - bits) << shift;
        uint64_t *const word = &map->words[position / WORD_BITS];
        assert((*word & mask) == (used ? 0 : mask));
        *word ^= mask;
        position += bits;
    }
    map->used = used ? map->used + count : map->used - count;
    summarize(map, first / WORD_BITS, (end - 1) / WORD_BITS);
}

void mb_run_map_put_word(mb_run_map *map, uint32_t word, uint64_t bits)
{
    map->used -= (uint32_t)__builtin_popcountll(map->words[word]);
    map->used += (uint32_t)__builtin_popcountll(bits);
    map->words[word] = bits;
    summarize(map, word, word);
}

uint32_t mb_run_map_scan(const mb_run_map *map, uint32_t from, uint32_t end, bool used)
{
    for (; from < end; from += WORD_BITS - from % WORD_BITS) {
        const uint64_t word = map->words[from / WORD_BITS];
        const uint64_t wanted = (used ? word : ~word) >> from % WORD_BITS;
        if (wanted != 0) {
            return MB_MIN(from + trailing_zeros(wanted), end);
        }
    }
    return end;
}
