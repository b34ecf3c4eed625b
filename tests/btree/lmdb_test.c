/* Random runs, with LMDB as the model: every result must be the one that LMDB gives.
 *
 * LMDB's keys have 1 to 511 bytes, and ours 0 to an eighth of a page. So a run works with short
 * words. LMDB's key is one more byte and the word. Ours has each byte of the word `stretch` times.
 * Both keep the order of the words. */
#include "base/random.h"
#include "tests/btree/tree_rig.h"

#ifdef HAVE_LMDB
#include <lmdb.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_WORD = 16, SCANS = 2, MAX_KEY = MB_MAX_PAGE_SIZE / 8, NOISE = 4 * MB_MAX_PAGE_SIZE };

typedef struct word {
    size_t size;
    uint8_t bytes[MAX_WORD];
} word;

/* An open scan, and what is left of its range. */
typedef struct watched_scan {
    mb_btree_scan *scan;
    bool reverse;
    bool has_start, has_end;
    bool exclude_start, exclude_end;
    word start, end;
} watched_scan;

typedef struct run {
    tree_rig rig;
    uint32_t page_size;
    size_t stretch;
    mb_random random;
    MDB_env *environment;
    MDB_txn *transaction;
    MDB_dbi table;
    watched_scan scans[SCANS];
    uint32_t counter;  /* for keys in order */
    uint32_t key_mode; /* these three change from phase to phase */
    uint32_t value_mode;
    uint32_t put_percent;
    uint8_t noise[NOISE]; /* values are cut from this */
    uint8_t buffer[NOISE];
} run;

static void expect_lmdb(int result)
{
    CHECK_THAT(result == 0, "LMDB: %s", mdb_strerror(result));
}

static uint32_t below(run *self, uint32_t bound)
{
    return mb_random_below(&self->random, bound);
}

static MDB_val their_key(const word *text, uint8_t buffer[MAX_WORD + 1])
{
    buffer[0] = 'k';
    memcpy(buffer + 1, text->bytes, text->size);
    return (MDB_val){text->size + 1, buffer};
}

static size_t our_key(const run *self, const word *text, uint8_t buffer[MAX_KEY])
{
    for (size_t i = 0; i < text->size; i++) {
        memset(buffer + i * self->stretch, text->bytes[i], self->stretch);
    }
    return text->size * self->stretch;
}

static int compare_words(const word *a, const word *b)
{
    const int order = memcmp(a->bytes, b->bytes, MB_MIN(a->size, b->size));
    return order != 0 ? order : (int)a->size - (int)b->size;
}

static word make_word(run *self)
{
    static const uint8_t letters[] = {0, 1, 'a', 0xFF};
    word text = {.size = below(self, MAX_WORD + 1)};
    for (size_t i = 0; i < MAX_WORD; i++) {
        text.bytes[i] = letters[below(self, sizeof letters)];
    }
    if (self->key_mode == 1) { /* a long common start, and now and then a key that cuts it short */
        memset(text.bytes, 'a', below(self, 20) > 0 ? 11 : below(self, 11));
    } else if (self->key_mode >= 2 && below(self, 50) > 0) { /* rising or falling */
        self->counter += self->key_mode == 2 ? 1 : UINT32_MAX;
        mb_store32_big(text.bytes, self->counter);
        text.size = MB_MAX(text.size, 4);
    }
    return text;
}

/* LMDB's nearest entry from `start` on, in either direction. A NULL `start` is the far end. */
static bool their_next(run *self, const word *start, bool exclude, bool reverse, word *found,
                       MDB_val *value)
{
    MDB_cursor *cursor;
    expect_lmdb(mdb_cursor_open(self->transaction, self->table, &cursor));
    uint8_t buffer[MAX_WORD + 1];
    MDB_val key = {0};
    int result = MDB_NOTFOUND;
    if (start != NULL) {
        const MDB_val sought = key = their_key(start, buffer);
        result = mdb_cursor_get(cursor, &key, value, MDB_SET_RANGE);
        const bool equal =
            result == 0 && mdb_cmp(self->transaction, self->table, &key, &sought) == 0;
        if (result == 0 && (equal ? exclude : reverse)) {
            result = mdb_cursor_get(cursor, &key, value, reverse ? MDB_PREV : MDB_NEXT);
        } else if (result != 0 && reverse) {
            result = mdb_cursor_get(cursor, &key, value, MDB_LAST);
        }
    } else {
        result = mdb_cursor_get(cursor, &key, value, reverse ? MDB_LAST : MDB_FIRST);
    }
    mdb_cursor_close(cursor);
    if (result == MDB_NOTFOUND) {
        return false;
    }
    expect_lmdb(result);
    found->size = key.mv_size - 1;
    memcpy(found->bytes, (const uint8_t *)key.mv_data + 1, found->size);
    return true;
}

/* Most often a word that is in the tree. */
static word pick_word(run *self)
{
    word text = make_word(self);
    word found;
    MDB_val value;
    const bool reverse = below(self, 2) == 0;
    return below(self, 8) > 0 && their_next(self, &text, false, reverse, &found, &value) ? found
                                                                                         : text;
}

static void put(run *self)
{
    const uint32_t limits[] = {4, self->page_size / 16, self->page_size / 4,
                               self->page_size * 3 / 5};
    const uint32_t limit = below(self, 40) == 0 ? 3 * self->page_size : limits[self->value_mode];
    const word text = below(self, 5) == 0 ? pick_word(self) : make_word(self);
    MDB_val value = {below(self, limit), self->noise + below(self, MB_MAX_PAGE_SIZE)};
    uint8_t key[MAX_KEY];
    CHECK_OK(
        mb_btree_put(self->rig.tree, key, our_key(self, &text, key), value.mv_data, value.mv_size));
    MDB_val theirs = their_key(&text, key);
    expect_lmdb(mdb_put(self->transaction, self->table, &theirs, &value, 0));
}

static void get_and_delete(run *self)
{
    const word text = pick_word(self);
    uint8_t key[MAX_KEY];
    uint8_t their_buffer[MAX_WORD + 1];
    const size_t key_size = our_key(self, &text, key);
    MDB_val theirs = their_key(&text, their_buffer);
    MDB_val value;
    const bool exists = mdb_get(self->transaction, self->table, &theirs, &value) == 0;
    const mb_status expected = exists ? MB_OK : MB_ERR_NOT_FOUND;
    size_t size;
    CHECK_STATUS(mb_btree_get(self->rig.tree, key, key_size, self->buffer, NOISE, &size), expected);
    CHECK_STATUS(mb_btree_delete(self->rig.tree, key, key_size), expected);
    if (exists) {
        CHECK(size == value.mv_size && memcmp(self->buffer, value.mv_data, size) == 0);
        expect_lmdb(mdb_del(self->transaction, self->table, &theirs, NULL));
    }
}

static void open_scan(run *self, watched_scan *watched, bool everything)
{
    *watched = (watched_scan){.reverse = below(self, 2) == 0,
                              .has_start = !everything && below(self, 4) > 0,
                              .has_end = !everything && below(self, 2) > 0,
                              .exclude_start = below(self, 2) == 0,
                              .exclude_end = below(self, 2) == 0};
    watched->start = pick_word(self);
    watched->end = pick_word(self);
    uint8_t start[MAX_KEY];
    uint8_t end[MAX_KEY];
    mb_btree_scan_options options = {.prefetch = below(self, 2) == 0, .reverse = watched->reverse};
    if (watched->has_start) {
        *(options.reverse ? &options.high : &options.low) = start;
        *(options.reverse ? &options.high_size : &options.low_size) =
            our_key(self, &watched->start, start);
    }
    if (watched->has_end) {
        *(options.reverse ? &options.low : &options.high) = end;
        *(options.reverse ? &options.low_size : &options.high_size) =
            our_key(self, &watched->end, end);
    }
    options.exclude_low = options.reverse ? watched->exclude_end : watched->exclude_start;
    options.exclude_high = options.reverse ? watched->exclude_start : watched->exclude_end;
    CHECK_OK(mb_btree_scan_open(self->rig.tree, &options, &watched->scan));
}

static void close_scan(watched_scan *watched)
{
    CHECK_OK(mb_btree_scan_close(watched->scan));
    watched->scan = NULL;
}

/* Takes one entry. At the end of the range it closes the scan. */
static void step_scan(run *self, watched_scan *watched)
{
    word found;
    MDB_val value;
    bool exists = their_next(self, watched->has_start ? &watched->start : NULL,
                             watched->exclude_start, watched->reverse, &found, &value);
    if (exists && watched->has_end) {
        const int order = compare_words(&found, &watched->end) * (watched->reverse ? -1 : 1);
        exists = order < 0 || (order == 0 && !watched->exclude_end);
    }
    mb_btree_entry entry;
    CHECK_STATUS(mb_btree_scan_next(watched->scan, &entry), exists ? MB_OK : MB_ERR_NOT_FOUND);
    if (!exists) {
        close_scan(watched);
        return;
    }
    uint8_t key[MAX_KEY];
    CHECK_EQUAL(entry.key_size, our_key(self, &found, key));
    CHECK_EQUAL(entry.value_size, value.mv_size);
    CHECK(memcmp(entry.key, key, entry.key_size) == 0);
    CHECK(memcmp(entry.value, value.mv_data, entry.value_size) == 0);
    watched->start = found;
    watched->has_start = watched->exclude_start = true;
}

static void scan_a_little(run *self)
{
    watched_scan *const watched = &self->scans[below(self, SCANS)];
    if (watched->scan == NULL) {
        open_scan(self, watched, false);
    }
    for (uint32_t steps = 1 + below(self, 12); steps > 0 && watched->scan != NULL; steps--) {
        step_scan(self, watched);
    }
}

/* Commits or rolls back, and compares all that is left. */
static void end_phase(run *self)
{
    for (size_t i = 0; i < SCANS; i++) {
        close_scan(&self->scans[i]);
    }
    CHECK_OK(rig_check(&self->rig));
    if (below(self, 3) == 0) {
        CHECK_OK(mb_pool_rollback(self->rig.pool));
        mdb_txn_abort(self->transaction);
    } else {
        CHECK_OK(mb_pool_sync(self->rig.pool));
        expect_lmdb(mdb_txn_commit(self->transaction));
    }
    expect_lmdb(mdb_txn_begin(self->environment, NULL, 0, &self->transaction));
    MDB_stat counters;
    expect_lmdb(mdb_stat(self->transaction, self->table, &counters));
    CHECK_EQUAL(rig_counters(&self->rig).entries, counters.ms_entries);
    for (open_scan(self, self->scans, true); self->scans->scan != NULL;) {
        step_scan(self, self->scans);
    }
}

static void run_phase(run *self, uint32_t operations)
{
    static const uint32_t put_percents[] = {100, 90, 90, 50, 10};
    self->key_mode = below(self, 4);
    self->value_mode = below(self, 4);
    self->put_percent = put_percents[below(self, MB_COUNT_OF(put_percents))];
    self->counter = (uint32_t)mb_random_next(&self->random);
    for (uint32_t i = 0; i < operations; i++) {
        if (below(self, 8) == 0) {
            scan_a_little(self);
        } else if (below(self, 100) < self->put_percent) {
            put(self);
        } else {
            get_and_delete(self);
        }
    }
    end_phase(self);
}

static void run_beside_lmdb(uint32_t page_size, uint64_t seed, uint32_t operations)
{
    run *const self = calloc(1, sizeof *self);
    CHECK(self != NULL);
    self->random.state = seed;
    self->page_size = page_size;
    self->stretch = seed % 2 == 0 ? 1 : page_size / 8 / MAX_WORD;
    for (size_t i = 0; i < NOISE; i += 8) {
        mb_store64(self->noise + i, mb_random_next(&self->random));
    }
    self->rig = rig_create(&(mb_disk_options){.page_size = page_size},
                           &(mb_pool_options){.frames = seed % 4 < 2 ? 8 : 64});
    CHECK_OK(mb_pool_sync(self->rig.pool));
    const char *const path = test_scratch_path("model.mdb");
    expect_lmdb(mdb_env_create(&self->environment));
    expect_lmdb(mdb_env_set_mapsize(self->environment, (size_t)1 << 30));
    expect_lmdb(
        mdb_env_open(self->environment, path, MDB_NOSUBDIR | MDB_NOSYNC | MDB_NOLOCK, 0600));
    expect_lmdb(mdb_txn_begin(self->environment, NULL, 0, &self->transaction));
    expect_lmdb(mdb_dbi_open(self->transaction, NULL, 0, &self->table));

    for (uint32_t phase = 0; phase < 8; phase++) {
        test_context("pages of %u, seed %u, phase %u", page_size, (unsigned)seed, phase);
        run_phase(self, operations);
    }
    self->key_mode = 0;
    while (rig_counters(&self->rig).entries > 0) {
        get_and_delete(self);
    }
    CHECK_EQUAL(rig_allocated_pages(&self->rig), 2);

    mdb_txn_abort(self->transaction);
    mdb_env_close(self->environment);
    CHECK(remove(path) == 0);
    rig_discard(&self->rig);
    free(self);
}

TEST(lmdb, gives_the_same_results_at_every_page_size)
{
    uint64_t seed = 0;
    for (uint32_t page_size = MB_MIN_PAGE_SIZE; page_size <= MB_MAX_PAGE_SIZE; page_size *= 2) {
        /* Large pages make each operation dear, so they get fewer. */
        const uint32_t operations = test_effort(100, 600, 4000) / (1 + page_size / 4096);
        for (uint32_t round = test_effort(1, 2, 24); round > 0; round--) {
            run_beside_lmdb(page_size, seed++, operations);
        }
    }
}

#else

TEST(lmdb, gives_the_same_results_at_every_page_size)
{
    test_skip("LMDB was not found (liblmdb-dev)");
}

#endif
