/* The B+-tree beside LMDB, SQLite and Berkeley DB, with keys of 20 bytes and values of 100. The
 * stores are set up in btree_stores.c. Every value that is read is checked. With more than a
 * million keys there is no load in random order, which would take the peers many minutes.
 *
 * Usage: btree [--digits] [--lmdb] [--rounds=N] [KEYS]...
 *   --digits    the keys are numbers in 20 digits. By default they are random bytes, which have
 *               almost no common prefix for us to save.
 *   --lmdb      only the parts in which LMDB is the peer, and no other peer
 *   --rounds=N  for the loads and puts; by default 3, or 1 for more than a million keys */
#include "base/random.h"
#include "tests/bench/btree_stores.h"
#include "tests/bench/measure.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    ENTRY_SIZE = STORE_KEY_SIZE + STORE_VALUE_SIZE,
    READ_ROUNDS = 3, /* at every size, because LMDB's first round pays for mapping its file */
    LARGE_CACHE_GETS = 300000,
    LARGE_CACHE_PUTS = 100000,
    SMALL_CACHE_CALLS = 100000,
    COMMITS = 200,
    MILLION = 1000000,
    MIB = 1 << 20
};

/* In this order, each part's contenders are neighbours. */
enum { LMDB, MINIBASE, SQLITE, BERKELEY, STORES };

typedef struct settings {
    uint64_t keys;
    unsigned rounds;
    bool digits;
    size_t stores;
} settings;

typedef struct side {
    const store_type *type;
    const settings *settings;
    store_options options;
    void *store; /* NULL unless it is open */
    mb_random random;
    uint64_t calls;
    uint64_t scan_sum;
} side;

/* ---- The data. A load has the even numbers below twice the count of keys. ---- */

typedef struct entry {
    uint8_t key[STORE_KEY_SIZE];
    uint8_t value[STORE_VALUE_SIZE];
} entry;

/* Keys rise with their numbers. */
static void make_entry(const settings *given, uint64_t number, entry *made)
{
    const uint64_t noise = mb_random_next(&(mb_random){number});
    if (given->digits) {
        memset(made->key, '0', STORE_KEY_SIZE);
        for (size_t i = STORE_KEY_SIZE; number > 0; number /= 10) {
            made->key[--i] = (uint8_t)('0' + number % 10);
        }
    } else {
        const uint64_t spacing = UINT64_MAX / 2 / given->keys;
        mb_store64_big(made->key, number * spacing + (noise & (spacing - 1)));
        mb_store64(made->key + 8, noise);
        mb_store32(made->key + 16, (uint32_t)(noise >> 7));
    }
    mb_store64(made->value, noise);
    mb_store64(made->value + STORE_VALUE_SIZE - 8, noise >> 1);
}

/* A shuffle of the numbers below `count` that needs no memory: each step is one-to-one on the bits
 * of the mask, and is repeated until the result is below `count`. */
static uint64_t shuffle(uint64_t number, uint64_t count)
{
    const int bits = 64 - __builtin_clzll(count | 2);
    const uint64_t mask = UINT64_MAX >> (64 - bits);
    do {
        for (int step = 0; step < 3; step++) {
            number = (number * UINT64_C(0x9E3779B97F4A7C15) + 1) & mask;
            number ^= number >> (bits / 2);
        }
    } while (number >= count);
    return number;
}

/* ---- The work ---- */

static void close_store(void *context)
{
    side *const self = context;
    if (self->store != NULL) {
        self->type->close(self->store);
        self->store = NULL;
    }
}

static void remove_store(void *context)
{
    close_store(context);
    (void)remove(((side *)context)->options.path);
}

/* A system may drop an idle file from its cache while the other stores have their turns. Then
 * every store would only measure the disk. */
static void cache_the_file(void *context)
{
    static char buffer[MIB];
    FILE *const file = fopen(((const side *)context)->options.path, "rb");
    bench_require(file != NULL, "cannot open a store's file");
    while (fread(buffer, 1, sizeof buffer, file) == sizeof buffer) {
    }
    bench_require(!ferror(file) && fclose(file) == 0, "cannot read a store's file");
}

static void load(void *context)
{
    side *const self = context;
    const uint64_t keys = self->settings->keys;
    self->options.create = true;
    self->store = self->type->open(&self->options);
    entry made = {0};
    for (uint64_t i = 0; i < keys; i++) {
        make_entry(self->settings, 2 * (self->options.in_order ? i : shuffle(i, keys)), &made);
        self->type->put(self->store, made.key, made.value);
    }
    self->type->commit(self->store);
}

static void scan(void *context)
{
    const side *const self = context;
    bench_require(self->type->scan(self->store) == self->scan_sum, "a scan gave the wrong entries");
}

static uint64_t pick(side *self)
{
    return 2 * (uint64_t)mb_random_below(&self->random, (uint32_t)self->settings->keys);
}

static void get_at_random(void *context)
{
    side *const self = context;
    entry made = {0};
    for (uint64_t i = 0; i < self->calls; i++) {
        make_entry(self->settings, pick(self), &made);
        if (self->type->get(self->store, made.key) != store_digest(made.value, STORE_VALUE_SIZE)) {
            bench_require(false, "a get gave the wrong value");
        }
    }
}

/* The keys are odd numbers, so most of them are new. */
static void put_at_random(void *context)
{
    side *const self = context;
    entry made = {0};
    for (uint64_t i = 1; i <= self->calls; i++) {
        make_entry(self->settings, pick(self) + 1, &made);
        self->type->put(self->store, made.key, made.value);
        if (self->options.small_commits || i == self->calls) {
            self->type->commit(self->store);
        }
    }
}

/* ---- Measuring ---- */

/* The ratios are to LMDB. Without it they are to SQLite, and to Berkeley DB. */
typedef enum peers { ALL_PEERS, ONLY_LMDB, WITHOUT_LMDB } peers;

typedef struct part {
    const char *title;
    void (*prepare)(void *context);
    void (*run)(void *context);
    uint64_t calls;
    unsigned rounds;
    peers peers;
} part;

static void compare(side sides[STORES], part what)
{
    const bool without_lmdb = what.peers == WITHOUT_LMDB;
    const size_t first = without_lmdb ? MINIBASE : LMDB;
    const size_t count = (what.peers == ONLY_LMDB ? MINIBASE + 1 : sides->settings->stores) - first;
    bench_contender contenders[STORES];
    for (size_t i = 0; i < count; i++) {
        side *const self = &sides[first + i];
        self->calls = what.calls;
        contenders[i] = (bench_contender){self->type->name, self, what.prepare, what.run, 0};
    }
    bench_measure(contenders, count, what.rounds);
    char title[120];
    snprintf(title, sizeof title, "%" PRIu64 " keys: %s", sides->settings->keys, what.title);
    bench_print(title, contenders, count, without_lmdb ? SQLITE - first : LMDB, what.calls);
    if (without_lmdb) {
        printf("  Minibase takes %.2f x the time of Berkeley DB\n",
               contenders[0].seconds / contenders[BERKELEY - first].seconds);
    }
}

static void print_file_sizes(const side sides[STORES])
{
    struct stat files[STORES];
    for (size_t i = 0; i < sides->settings->stores; i++) {
        bench_require(stat(sides[i].options.path, &files[i]) == 0, "cannot measure a file");
        printf("  %-36s %10.1f MiB %6.3f x the file of LMDB\n", sides[i].type->name,
               (double)files[i].st_size / MIB,
               (double)files[i].st_size / (double)files[LMDB].st_size);
    }
}

static void reopen_all(side sides[STORES], uint64_t cache_bytes, bool small_commits)
{
    for (size_t i = 0; i < sides->settings->stores; i++) {
        close_store(&sides[i]);
        sides[i].options = (store_options){.path = sides[i].options.path,
                                           .cache_bytes = cache_bytes,
                                           .small_commits = small_commits};
        sides[i].store = sides[i].type->open(&sides[i].options);
    }
}

static void measure_a_load(side sides[STORES], bool in_order)
{
    const settings *const given = sides->settings;
    for (size_t i = 0; i < given->stores; i++) {
        sides[i].options.cache_bytes = 2 * given->keys * ENTRY_SIZE + MIB;
        sides[i].options.in_order = in_order;
    }
    compare(sides,
            (part){in_order ? "a sorted load and its commit" : "random puts and their commit",
                   remove_store, load, given->keys, given->rounds, ALL_PEERS});
    print_file_sizes(sides);
    compare(sides, (part){"a full scan of that", cache_the_file, scan, given->keys, READ_ROUNDS,
                          in_order ? ALL_PEERS : ONLY_LMDB});
}

/* The gets and puts, here and in the later parts, work on the files of the last load. */
static void measure_with_a_large_cache(side sides[STORES])
{
    const settings *const given = sides->settings;
    measure_a_load(sides, true);
    if (given->keys <= MILLION) {
        measure_a_load(sides, false);
    }
    compare(sides, (part){"random gets", cache_the_file, get_at_random, LARGE_CACHE_GETS,
                          READ_ROUNDS, ALL_PEERS});
    if (given->keys > MILLION) {
        compare(sides, (part){"random puts into the sorted load, and their commit", cache_the_file,
                              put_at_random, LARGE_CACHE_PUTS, given->rounds, ALL_PEERS});
    }
}

static uint64_t small_cache(const settings *given)
{
    return MB_MAX(given->keys * ENTRY_SIZE / 10, 16 * STORE_PAGE_SIZE);
}

/* Keys that arrive in order need no large pool, whose memory the system would have to clear. */
static void measure_a_streaming_load(side sides[STORES])
{
    sides[LMDB].options.in_order = sides[MINIBASE].options.in_order = true;
    sides[MINIBASE].options.cache_bytes = 4 * MIB;
    compare(sides, (part){"a sorted load and its commit, through a pool of 4 MiB", remove_store,
                          load, sides->settings->keys, sides->settings->rounds, ONLY_LMDB});
}

static void measure_with_a_small_cache(side sides[STORES])
{
    const settings *const given = sides->settings;
    reopen_all(sides, small_cache(given), false);
    compare(sides, (part){"random gets, with a cache of a tenth of the data", cache_the_file,
                          get_at_random, SMALL_CACHE_CALLS, READ_ROUNDS, WITHOUT_LMDB});
    compare(sides, (part){"random puts and their commit, with that cache", cache_the_file,
                          put_at_random, SMALL_CACHE_CALLS, given->rounds, WITHOUT_LMDB});
    reopen_all(sides, small_cache(given), true);
    compare(sides, (part){"one put and a durable commit", cache_the_file, put_at_random, COMMITS,
                          given->rounds, ALL_PEERS});
}

/* In a process of its own, before this one has grown. */
static void measure_memory(side ours)
{
    ours.options.cache_bytes = small_cache(ours.settings);
    ours.options.in_order = true;
    ours.calls = SMALL_CACHE_CALLS;
    const pid_t child = fork();
    bench_require(child >= 0, "fork");
    if (child == 0) {
        load(&ours);
        get_at_random(&ours);
        put_at_random(&ours);
        remove_store(&ours);
        _exit(EXIT_SUCCESS);
    }
    int status;
    struct rusage usage;
    bench_require(wait4(child, &status, 0, &usage) == child && status == 0, "a run failed");
    printf("\n%" PRIu64 " keys: a load, gets and puts with a pool of %.1f MiB peak at %.1f MiB\n",
           ours.settings->keys, (double)ours.options.cache_bytes / MIB,
           (double)usage.ru_maxrss / 1024);
}

static void measure(settings given)
{
    const store_type *const types[STORES] = {&store_lmdb, &store_minibase, &store_sqlite,
                                             &store_berkeley};
    const char *const names[STORES] = {"btree.mdb", "btree.db", "btree.sqlite", "btree.bdb"};
    given.rounds = given.rounds > 0 ? given.rounds : given.keys > MILLION ? 1 : 3;
    uint64_t sum = 0;
    entry made = {0};
    for (uint64_t i = 0; i < given.keys; i++) {
        make_entry(&given, 2 * i, &made);
        sum += made.key[STORE_KEY_SIZE - 1] + store_digest(made.value, STORE_VALUE_SIZE);
    }
    char *paths[STORES];
    side sides[STORES];
    for (size_t i = 0; i < STORES; i++) {
        paths[i] = bench_path(names[i]);
        sides[i] =
            (side){.type = types[i], .settings = &given, .options.path = paths[i], .scan_sum = sum};
    }
    if (given.stores == STORES) {
        measure_memory(sides[MINIBASE]);
    }
    measure_a_streaming_load(sides);
    measure_with_a_large_cache(sides);
    if (given.stores == STORES) {
        measure_with_a_small_cache(sides);
    }
    for (size_t i = 0; i < STORES; i++) {
        remove_store(&sides[i]);
        free(paths[i]);
    }
}

static uint64_t parse_number(const char *text, uint64_t most)
{
    char *end;
    const uint64_t number = strtoull(text, &end, 10);
    bench_require(*end == '\0' && number > 0 && number <= most,
                  "usage: btree [--digits] [--lmdb] [--rounds=N] [KEYS]...");
    return number;
}

int main(int argc, char **argv)
{
    static const char rounds[] = "--rounds=";
    settings given = {.stores = STORES};
    bench_require(setvbuf(stdout, NULL, _IOLBF, 0) == 0, "cannot write the results");
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--digits") == 0) {
            given.digits = true;
        } else if (strcmp(argv[i], "--lmdb") == 0) {
            given.stores = MINIBASE + 1;
        } else if (strncmp(argv[i], rounds, strlen(rounds)) == 0) {
            given.rounds = (unsigned)parse_number(argv[i] + strlen(rounds), BENCH_MAX_ROUNDS);
        } else {
            given.keys = parse_number(argv[i], UINT32_MAX);
            measure(given);
        }
    }
    if (given.keys == 0) {
        given.keys = MILLION;
        measure(given);
    }
    return EXIT_SUCCESS;
}
