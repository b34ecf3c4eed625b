/* What another thread could do in the middle of a call. The test does it from within the system
 * call, so each interleaving comes about every time; and were a lock held there, it would hang. */
#include "storage/disk.h"
#include "testing/fake_system.h"
#include "testing/power_cut.h"
#include "tests/support/harness.h"

#include <string.h>

enum { PAGE_SIZE = 512 };

static fake_system *fake;
static mb_system hooked;
static mb_disk *disk;

/* Each runs once, before the next such call. */
static void (*before_read)(void);
static void (*before_write)(void);
static void (*before_flush)(void);

static void run_once(void (**hook)(void))
{
    void (*const action)(void) = *hook;
    *hook = NULL;
    if (action != NULL) {
        action();
    }
}

static ssize_t hooked_read(void *context, int file, const struct iovec *parts, int count, off_t at)
{
    run_once(&before_read);
    return fake->system.preadv(context, file, parts, count, at);
}

static ssize_t hooked_write(void *context, int file, const struct iovec *parts, int count, off_t at)
{
    run_once(&before_write);
    return fake->system.pwritev(context, file, parts, count, at);
}

static int hooked_flush(void *context, int file)
{
    run_once(&before_flush);
    return fake->system.fdatasync(context, file);
}

static mb_status put(mb_page_id id, char letter)
{
    char page[PAGE_SIZE];
    return mb_disk_write(disk, id, memset(page, letter, sizeof page));
}

static char get(mb_disk *from, mb_page_id id)
{
    char page[PAGE_SIZE];
    CHECK_OK(mb_disk_read(from, id, page));
    return page[0];
}

/* Pages 1 and 2, of which the first holds 'a', unsynced. */
static void start(void)
{
    fake = fake_system_create();
    fake->recording = true;
    hooked = fake->system;
    hooked.preadv = hooked_read;
    hooked.pwritev = hooked_write;
    hooked.fdatasync = hooked_flush;
    mb_page_id first;
    CHECK_OK(mb_disk_create_on(&hooked, "a.db", &(mb_disk_options){.page_size = PAGE_SIZE}, &disk));
    CHECK_OK(mb_disk_allocate(disk, 2, &first));
    for (int i = 0; i < 3; i++) { /* until the file has its spare slots, behind that page */
        CHECK_OK(put(1, 'a'));
    }
}

static void finish(void)
{
    CHECK(before_read == NULL && before_write == NULL && before_flush == NULL);
    mb_disk_discard(disk);
    fake_system_destroy(fake);
}

static void reopen(void)
{
    mb_disk_discard(disk);
    CHECK_OK(mb_disk_open_on(&hooked, "a.db", NULL, &disk));
}

static void move_page_1_and_reuse_its_slot(void)
{
    CHECK_OK(put(1, 'b'));
    CHECK_OK(put(2, 'x'));
}

TEST(interleavings, a_read_survives_the_reuse_of_its_slot)
{
    start();
    before_read = move_page_1_and_reuse_its_slot;
    CHECK_EQUAL(get(disk, 1), 'b');

    char page[PAGE_SIZE];
    before_read = move_page_1_and_reuse_its_slot;
    CHECK_OK(mb_disk_read_many(disk, &(mb_page_buffer){1, page}, 1));
    CHECK_EQUAL(page[0], 'b');
    CHECK_EQUAL(fake->counts.reads, 4);
    finish();
}

static void free_page_1(void)
{
    CHECK_OK(mb_disk_free(disk, 1, 1));
}

TEST(interleavings, a_write_to_a_page_that_is_freed_meanwhile_leaves_no_trace)
{
    start();
    before_write = free_page_1;
    CHECK_STATUS(put(1, 'b'), MB_ERR_NOT_ALLOCATED);
    mb_page_id id;
    CHECK_OK(mb_disk_allocate(disk, 1, &id));
    CHECK_EQUAL(get(disk, id), 0);
    finish();
}

static void sync_now(void)
{
    CHECK_OK(mb_disk_sync(disk));
}

TEST(interleavings, a_write_that_a_sync_overtakes_belongs_to_the_next)
{
    for (int syncs_again = 0; syncs_again < 2; syncs_again++) {
        start();
        before_write = sync_now;
        CHECK_OK(put(1, 'b'));
        CHECK_OK(syncs_again ? mb_disk_sync(disk) : MB_OK);
        reopen();
        CHECK_EQUAL(get(disk, 1), syncs_again ? 'b' : 'a');
        finish();
    }
}

static void read_page_1(void)
{
    CHECK_EQUAL(get(disk, 1), 'a');
}

TEST(interleavings, reads_go_on_while_a_sync_writes_the_maps)
{
    start();
    before_write = read_page_1;
    sync_now();
    finish();
}

static void write_during_second_flush(void)
{
    move_page_1_and_reuse_its_slot();
    move_page_1_and_reuse_its_slot();
}

static void write_during_both_flushes(void)
{
    move_page_1_and_reuse_its_slot();
    before_flush = write_during_second_flush;
}

static void check_cut(void *context, const power_cut *cut)
{
    (void)context;
    mb_disk *image;
    CHECK_OK(mb_disk_open_on(&cut->image->system, "a.db", NULL, &image));
    const char letter = get(image, 1);
    CHECK(letter == 'c' || (letter == 'a' && cut->oldest == 0));
    CHECK_EQUAL(get(image, 2), 0);
    mb_disk_discard(image);
}

TEST(interleavings, writes_during_the_flushes_harm_neither_the_old_sync_nor_the_new)
{
    start();
    sync_now();
    const size_t first_point = power_cut_point(fake);
    CHECK_OK(put(1, 'c'));
    before_flush = write_during_both_flushes;
    power_cut_sync_begins(fake);
    sync_now();
    power_cut_sync_returned(fake);
    write_during_second_flush();
    power_cut_everywhere(
        fake, (power_cut_options){.check = check_cut, .images = 8, .first_point = first_point});

    sync_now();
    reopen();
    CHECK(get(disk, 1) == 'b' && get(disk, 2) == 'x');
    finish();
}
