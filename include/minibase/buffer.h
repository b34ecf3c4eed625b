/* The buffer manager. doc/buffer.md is the guide.
 *
 * A pool keeps some pages of a device (storage.h) in memory. A frame is the memory for one page,
 * and a page that is in a frame is resident. You pin a page to use it, and unpin it when you are
 * done. A pin of a resident page is a hit. Any other pin is a miss, which may have to evict another
 * page, the victim, to get a frame. A dirty page has changed since the pool last wrote it. To flush
 * is to write dirty pages to the device, and keep them in the pool.
 *
 * Caveats first:
 *   - Touch a page's bytes only while you hold a pin on it. Afterwards the frame may hold another
 *     page.
 *   - The pool cannot see your changes. Tell it with a dirty unpin or mb_pool_mark_dirty.
 *   - A flush does not make a change survive a crash. For that, call mb_pool_sync.
 *   - While a pool uses a device, change and free the device's pages only through the pool.
 *     Otherwise the pool's copies go out of date.
 *   - Only one thread at a time may use a pool, unless the pool was made `thread_safe`. */
#ifndef MINIBASE_BUFFER_H
#define MINIBASE_BUFFER_H

#include <minibase/base.h>
#include <minibase/policy.h>
#include <minibase/storage.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mb_pool mb_pool;

typedef struct mb_pool_options {
    uint32_t frames;    /* 1 to MB_MAX_FRAMES; the default is 1024 */
    const char *policy; /* as for mb_policy_create, such as "lru-k:k=3"; the default is "clock" */
    bool thread_safe;   /* many threads may share the pool */

    /* Your own policy, as for mb_policy_create_custom. `policy` then gives only its parameters. */
    const mb_policy_type *policy_type;
    void *policy_context;

    /* For debugging. The pool copies each pinned page, so that it can report a page that is changed
     * and then unpinned clean. It also reports mistakes with latches (see below), even if it is not
     * thread-safe. */
    bool check_clean_unpins;

    /* When the pool evicts a dirty page, it also flushes up to 255 other dirty, unpinned pages in
     * the same call to the device. This needs a device that has `write_many`. In a thread-safe
     * pool, one thread's miss can then write a page that another thread is using. So change pages
     * only under their exclusive latches. */
    bool batch_writes;
} mb_pool_options;

/* An mb_page stands for one pin. Pinning fills it in, and unpinning clears it. */
typedef struct mb_page {
    mb_page_id id;
    void *data; /* the page's bytes, at an address that is a multiple of 64 */
    mb_frame_id frame;
} mb_page;

typedef enum mb_unpin_mode { MB_CLEAN, MB_DIRTY } mb_unpin_mode;

/* Makes a pool. The device is borrowed, so it must stay open until the pool has ended. This call
 * allocates the pool's memory, so pinning and unpinning allocate none. It also returns the errors
 * of making the policy.
 * MB_ERR_ARGUMENT: there are too many frames, or the device lacks `read` or `write`, or it has only
 *   one of `allocate` and `deallocate`. */
MB_API mb_status mb_pool_create(mb_device *device, const mb_pool_options *options, mb_pool **pool);

/* Flushes all dirty pages, and frees the pool even if that fails. It does not sync. If the flush
 * fails, the device is told not to commit the pages that were written.
 * MB_ERR_PINNED: some pages were never unpinned. The message names them and their latches.
 * MB_ERR_LOCKED: an update (see mb_pool_begin_update) was not ended, so the pool was discarded. */
MB_API mb_status mb_pool_destroy(mb_pool *pool);

/* Frees the pool and writes nothing. If a page was dirty or an update was not ended, the device has
 * only some of the changes, so it is told not to commit them. To drop changes and go on with the
 * same pool, use mb_pool_rollback instead. */
MB_API void mb_pool_discard(mb_pool *pool);

/* Pins page `id`, and reads it first if it is not resident. `page->data` stays valid until you
 * unpin `page`. A page can have many pins at once, and they all get the same address.
 *
 * `flags` is 0, or one or both of MB_PIN_SCAN and MB_PIN_BLANK (see policy.h). With MB_PIN_BLANK, a
 * miss skips the read, fills the frame with zeros and marks it dirty.
 *
 * If a dirty victim cannot be written, the call returns the error of that write. The victim then
 * stays resident and dirty.
 * MB_ERR_POOL_FULL: every frame is pinned.
 * MB_ERR_NOT_ALLOCATED: the device has no such page.
 * MB_ERR_CORRUPT: the stored page does not match its checksum.
 * MB_ERR_POLICY: the policy proposed a frame that cannot be evicted.
 * MB_ERR_READ_ONLY: MB_PIN_BLANK was given, and the device is read-only. */
MB_API MB_NO_PLT mb_status mb_pool_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page);

/* Ends one pin. Pass MB_DIRTY if you have changed the page. A dirty page stays dirty until it is
 * written, even if a later unpin says MB_CLEAN.
 * MB_ERR_NOT_PINNED: `page` holds no pin.
 * MB_ERR_LOCKED: this is the last pin of a page that is still latched. You keep the pin.
 *
 * After the next two errors, the pin has ended all the same:
 * MB_ERR_READ_ONLY: MB_DIRTY was given, and the device is read-only. Later pins get the unchanged
 *   page.
 * MB_ERR_UNMARKED_CHANGE: the page has changed, but nobody told the pool. The pool marks it dirty,
 *   so that the change is not lost. This is found only with `check_clean_unpins`. */
MB_API MB_NO_PLT mb_status mb_pool_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode);

/* Pins a page without flags and unpins it clean, which is quicker in one call than in two. It is
 * for a caller who does not need the page's bytes, such as one that replays a trace. It fails as
 * mb_pool_pin does. */
MB_API MB_NO_PLT mb_status mb_pool_touch(mb_pool *pool, mb_page_id id);

/* Tells the pool that you have changed the page, and keeps the pin. Call it after the change,
 * because a flush makes the page clean again.
 * MB_ERR_NOT_PINNED: `page` holds no pin.
 * MB_ERR_READ_ONLY: the device is read-only. Later pins get the unchanged page. */
MB_API mb_status mb_pool_mark_dirty(mb_pool *pool, const mb_page *page);

/* Allocates `count` pages with consecutive ids, and pins the first. That page is all zeros, and
 * clean. If the pin fails, the call frees the pages again, and returns the error of mb_pool_pin.
 * MB_ERR_NO_SPACE: the device has no room for the pages.
 * MB_ERR_ARGUMENT: `count` is 0, or the device has a fixed set of pages.
 * MB_ERR_READ_ONLY: the device is read-only. */
MB_API mb_status mb_pool_new_page(mb_pool *pool, uint64_t count, mb_page *first);

/* Frees one page on the device. If the page is resident, it leaves the pool without being written.
 * MB_ERR_PINNED: the page is pinned.
 * MB_ERR_NOT_ALLOCATED: the page is not allocated.
 * MB_ERR_ARGUMENT: the device has a fixed set of pages.
 * MB_ERR_READ_ONLY: the device is read-only. */
MB_API mb_status mb_pool_free_page(mb_pool *pool, mb_page_id id);

/* Frees a page whose only pin is `page`, and clears `page`. After a failure you still hold the pin.
 * It refuses the same devices as mb_pool_free_page.
 * MB_ERR_PINNED: the page has other pins.
 * MB_ERR_NOT_PINNED: `page` holds no pin.
 * MB_ERR_LOCKED: the page is latched. */
MB_API mb_status mb_pool_free_pinned(mb_pool *pool, mb_page *page);

/* Writes the page to the device if it is resident and dirty, even if it is pinned. The call does
 * not evict, unpin or sync. If the write fails, the call returns that error, and the page is still
 * dirty.
 * MB_ERR_NOT_ALLOCATED: the device has no such page.
 * MB_ERR_LOCKED: this thread holds the page's exclusive latch. */
MB_API mb_status mb_pool_flush_page(mb_pool *pool, mb_page_id id);

/* Flushes every dirty page. It takes them in order of id, and gives the device many in each call.
 * If a write fails, it goes on with the other pages, and returns the last error. */
MB_API mb_status mb_pool_flush_all(mb_pool *pool);

/* Makes all changes so far survive a crash. It waits for other threads' updates to end, and flushes
 * every dirty page. If that succeeds, it syncs the device.
 * MB_ERR_LOCKED: this thread is in the middle of an update. */
MB_API mb_status mb_pool_sync(mb_pool *pool);

/* Returns the pool and its device to the last sync. It drops the changes of all threads. Pages that
 * have not changed since the sync stay resident. You may call it in the middle of your own update.
 * If the device fails, call it again or discard the pool.
 *
 * After these three errors, nothing has changed:
 * MB_ERR_PINNED: a page is pinned, or another thread is pinning or freeing one. The message names
 *   the page.
 * MB_ERR_LOCKED: another thread is in the middle of an update.
 * MB_ERR_ARGUMENT: the device has no `rollback`. */
MB_API mb_status mb_pool_rollback(mb_pool *pool);

/* An update is the changes that one thread makes, and tells the pool of, between these two calls. A
 * sync commits all the changes of an update, or none of them. Updates of different threads run at
 * the same time, so they still need latches. An update inside another is a part of the outer one.
 *
 * mb_pool_begin_update waits while a sync flushes, but not during the sync's fsyncs. Hold no latch
 * when you call it, because that sync may be waiting for your latch.
 * MB_ERR_ARGUMENT, from mb_pool_end_update: this thread has begun no update. */
MB_API mb_status mb_pool_begin_update(mb_pool *pool);
MB_API mb_status mb_pool_end_update(mb_pool *pool);

/* Reads pages `first` to `first + count - 1` into the pool before you pin them, and leaves them
 * unpinned. It reads many pages in each call to the device. `flags` is 0 or MB_PIN_SCAN. The policy
 * sees a pin and an unpin of each page that is read.
 *
 * It may read fewer pages than you ask for. It skips pages that are resident or not allocated, and
 * stops when every frame is pinned. It lowers `count` to at most half the number of frames, so that
 * the last pages do not evict the first. Reads and writes fail as they do in mb_pool_pin. */
MB_API mb_status mb_pool_prefetch(mb_pool *pool, mb_page_id first, uint64_t count, unsigned flags);

/* ---- Latches ----
 *
 * A pin keeps a page in memory, but does not stop other threads from using its bytes. For that
 * there is the page's latch, which is a lock. Many threads can hold it shared, or one can hold it
 * exclusive. In a thread-safe pool, follow these rules. doc/buffer.md gives their reasons.
 *   - Change a page only under its exclusive latch.
 *   - Read a page that others may change only under a latch.
 *   - Pin, latch, unlatch and unpin, in that order.
 *   - Do not latch a page that you have latched already.
 *   - Hold no latch while you flush or sync. A flush waits for the threads that hold exclusive
 *     latches, and one of them may be waiting for your latch.
 *
 * In a pool that is not thread-safe, these calls only check their arguments. But with
 * `check_clean_unpins`, both kinds of pool refuse each of these mistakes with MB_ERR_LOCKED:
 *   - latching a page that this thread has latched already, in either mode;
 *   - ending the last pin of a latched page;
 *   - flushing, syncing or beginning an update while this thread holds any latch. */

typedef enum mb_latch_mode { MB_LATCH_SHARED, MB_LATCH_EXCLUSIVE } mb_latch_mode;

/* Takes the page's latch, and waits for it if necessary.
 * MB_ERR_NOT_PINNED: `page` holds no pin.
 * MB_ERR_LOCKED: this thread holds the exclusive latch already. */
MB_API mb_status mb_pool_latch(mb_pool *pool, const mb_page *page, mb_latch_mode mode);

/* Does the same, but returns MB_ERR_LOCKED instead of waiting. It cannot deadlock, so you may use
 * it to take latches in any order. */
MB_API mb_status mb_pool_try_latch(mb_pool *pool, const mb_page *page, mb_latch_mode mode);

/* Ends this thread's hold on the page's latch. The page stays pinned.
 * MB_ERR_NOT_PINNED: `page` holds no pin.
 * MB_ERR_ARGUMENT: the page is not latched, or another thread holds its exclusive latch. With
 *   `check_clean_unpins`, this is also the error if only other threads hold its shared latch. */
MB_API mb_status mb_pool_unlatch(mb_pool *pool, const mb_page *page);

/* ---- Looking inside ---- */

typedef struct mb_pool_counters {
    uint64_t hits;            /* pins that found their page resident */
    uint64_t misses;          /* pins that loaded it, blank and new pages included */
    uint64_t prefetches;      /* pages that mb_pool_prefetch loaded */
    uint64_t evictions;       /* pages that left to make room */
    uint64_t write_backs;     /* evictions that had to write first */
    uint64_t flushes;         /* pages flushed, also those flushed for `batch_writes` */
    uint32_t pinned_frames;   /* frames that have a pin now */
    uint32_t unpinned_frames; /* frames that have no pin now, the free ones included */
} mb_pool_counters;

typedef struct mb_frame_info {
    mb_page_id page; /* MB_NO_PAGE unless `valid` */
    uint32_t pin_count;
    bool dirty;
    bool valid; /* the frame holds a page */
} mb_frame_info;

/* These return what the pool was made with, or 0 if `pool` is NULL. */
MB_API mb_device *mb_pool_device(const mb_pool *pool);
MB_API uint32_t mb_pool_frame_count(const mb_pool *pool);
MB_API uint32_t mb_pool_page_size(const mb_pool *pool);

/* Returns the pool's policy, which you can give to calls such as mb_policy_describe. It belongs to
 * the pool. In a thread-safe pool, use it only in an observer (see below) or while no other thread
 * uses the pool, because every pin may change it. */
MB_API const mb_policy *mb_pool_policy(const mb_pool *pool);

MB_API mb_status mb_pool_get_counters(mb_pool *pool, mb_pool_counters *counters);

/* Describes one frame.
 * MB_ERR_ARGUMENT: the pool has no such frame. */
MB_API mb_status mb_pool_get_frame(mb_pool *pool, mb_frame_id frame, mb_frame_info *info);

/* Returns the frame that holds page `id`, or MB_NO_FRAME. If another thread is loading or evicting
 * the page, the call waits for it. So MB_NO_FRAME means that the device has the page's latest
 * contents. The call changes no counter, and the policy is not told of it. */
MB_API mb_frame_id mb_pool_find_frame(mb_pool *pool, mb_page_id id);

/* An observer is a function of yours that the pool calls for each of these events. Later releases
 * may add kinds, so ignore those that you do not know. */
typedef enum mb_event_kind {
    MB_EVENT_HIT,        /* a pin found its page resident */
    MB_EVENT_MISS,       /* a pin loaded its page; an eviction that made room came just before */
    MB_EVENT_UNPIN,      /* any unpin, not only the last */
    MB_EVENT_EVICT,      /* sent before the policy is told, so mb_policy_explain still works */
    MB_EVENT_MARK_DIRTY, /* mb_pool_mark_dirty */
    MB_EVENT_FLUSH,      /* flushing wrote the page */
    MB_EVENT_FREE,       /* the page was freed, rolled back, or dropped after an error */
    MB_EVENT_PREFETCH    /* prefetching pinned the page; its MB_EVENT_UNPIN follows */
} mb_event_kind;

typedef struct mb_pool_event {
    mb_event_kind kind;
    mb_page_id page;
    mb_frame_id frame; /* MB_NO_FRAME when a page that was not resident is freed */
    unsigned flags;    /* of the pin, for HIT, MISS and PREFETCH */
    bool dirty;        /* for UNPIN, MB_DIRTY was given; for EVICT, the page was written back */
} mb_pool_event;

/* An observer may read the pool's policy, but must make no other call on the pool. It is never
 * called from two threads at once. While it runs, every other thread's use of the pool waits. */
typedef void mb_observer(void *context, const mb_pool_event *event);

#define MB_MAX_OBSERVERS 8

/* Adds an observer. `context` is borrowed until the observer is removed or the pool ends.
 * MB_ERR_NO_SPACE: the pool has MB_MAX_OBSERVERS observers already. */
MB_API mb_status mb_pool_add_observer(mb_pool *pool, mb_observer *observer, void *context);

/* Removes an observer.
 * MB_ERR_NOT_FOUND: this observer was not added with this `context`. */
MB_API mb_status mb_pool_remove_observer(mb_pool *pool, mb_observer *observer, void *context);

/* ---- Recording ----
 *
 * A recorder is an observer that writes a trace: a file that lists the pool's pins and unpins.
 * `minibase sim` can replay it. With the same policy and number of frames, the replay gives the
 * same counts as the pool did, if the pool was empty at the start and is not thread-safe. */

typedef struct mb_recorder mb_recorder;

/* Starts recording to a new file.
 * MB_ERR_EXISTS: there is a file at `path` already. The call never overwrites one. */
MB_API mb_status mb_recorder_start(mb_pool *pool, const char *path, mb_recorder **recorder);

/* Starts a phase, which is a part of the trace that `minibase sim` reports under `name`. The name
 * "-" marks a warm-up, which is replayed but not counted.
 * MB_ERR_ARGUMENT: `name` is not one word of 1 to 255 bytes, or has one of # , ; and ". */
MB_API mb_status mb_recorder_phase(mb_recorder *recorder, const char *name);

/* Stops recording. Call it before the pool is destroyed. It returns an error if any write to the
 * trace has failed, and frees the recorder in any case. */
MB_API mb_status mb_recorder_stop(mb_recorder *recorder);

#ifdef __cplusplus
}
#endif

#endif
