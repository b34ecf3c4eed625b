/* The buffer manager: a pool of frames that holds pages of a device.
 *
 * Caveats first:
 *   - Touch a page's bytes only while you hold a pin on it.
 *   - The pool learns of a change only from a dirty unpin or mb_pool_mark_dirty.
 *   - A flush only writes dirty pages to the device. They survive a crash after mb_pool_sync.
 *   - While a pool stands on a device, change and free its pages through the pool alone.
 *   - One thread at a time may use a pool, unless it was made `thread_safe`. */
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
    uint32_t frames;    /* 1 to MB_MAX_FRAMES; 1024 */
    const char *policy; /* as for mb_policy_create, such as "lru-k:k=3"; "clock" */
    bool thread_safe;   /* many threads may share the pool */

    /* Your own policy, as for mb_policy_create_custom; `policy` then gives only its parameters. */
    const mb_policy_type *policy_type;
    void *policy_context;

    /* For debugging. The pool copies each pinned page, to report one that is changed and then
     * unpinned clean. It also reports mistakes with latches, whether it is thread-safe or not. */
    bool check_clean_unpins;

    /* Evicting a dirty page also writes up to 255 other dirty, unpinned pages in the same call, if
     * the device has `write_many`. They stay resident, and count as `flushes`. With threads any
     * miss can then write any page, so change pages only under their exclusive latches. */
    bool batch_writes;
} mb_pool_options;

/* One pin. Pinning fills it and unpinning clears it. */
typedef struct mb_page {
    mb_page_id id;
    void *data; /* the page's bytes, aligned to 64 */
    mb_frame_id frame;
} mb_page;

typedef enum mb_unpin_mode { MB_CLEAN, MB_DIRTY } mb_unpin_mode;

/* The device is borrowed, and must outlive the pool. All memory is allocated here: pinning and
 * unpinning allocate none. MB_ERR_ARGUMENT: too many frames, or a device that lacks `read` or
 * `write`, or has only one of `allocate` and `deallocate`. Also the errors of making the policy. */
MB_API mb_status mb_pool_create(mb_device *device, const mb_pool_options *options, mb_pool **pool);

/* Flushes, then frees the pool whatever the result. If the flush fails, the device is told not to
 * commit the part that was written. MB_ERR_PINNED: pins were leaked; the message names their pages
 * and latches. MB_ERR_LOCKED: an update was not ended, so the pool was discarded instead. */
MB_API mb_status mb_pool_destroy(mb_pool *pool);

/* Frees the pool and writes nothing. If a page was dirty or an update was not ended, the device is
 * told not to commit what it has. To drop changes and go on, use mb_pool_rollback instead. */
MB_API void mb_pool_discard(mb_pool *pool);

/* Pins page `id`, reading it first if it is not resident. `page->data` stays valid until the
 * matching unpin; pins nest and share one address. `flags` is 0, or MB_PIN_SCAN and MB_PIN_BLANK.
 * With MB_PIN_BLANK a miss skips the read, gives zeros and marks the frame dirty.
 * MB_ERR_POOL_FULL: every frame is pinned. MB_ERR_NOT_ALLOCATED. MB_ERR_CORRUPT: the stored page
 * failed its checksum. MB_ERR_POLICY: the policy proposed a frame that cannot be evicted. If the
 * victim cannot be written, that error is returned and the victim stays resident and dirty.
 * MB_ERR_READ_ONLY: MB_PIN_BLANK on a read-only device. */
MB_API MB_NO_PLT mb_status mb_pool_pin(mb_pool *pool, mb_page_id id, unsigned flags, mb_page *page);

/* Gives up one pin. A dirty page stays dirty until it is written, whatever later unpins say.
 * MB_ERR_NOT_PINNED. MB_ERR_LOCKED: it is the last pin of a latched page, and you still hold it.
 * After these two errors the pin has been given up:
 *   - MB_ERR_READ_ONLY: MB_DIRTY on a read-only device. Later pins get the unchanged page.
 *   - MB_ERR_UNMARKED_CHANGE, only with `check_clean_unpins`: the page has changed, but no one said
 *     so. It is marked dirty, so that the change is not lost. */
MB_API MB_NO_PLT mb_status mb_pool_unpin(mb_pool *pool, mb_page *page, mb_unpin_mode mode);

/* A pin without flags and a clean unpin, in one quicker call. It is for a caller who does not need
 * the page's bytes, such as one that replays a trace. Fails as mb_pool_pin does. */
MB_API MB_NO_PLT mb_status mb_pool_touch(mb_pool *pool, mb_page_id id);

/* Tells the pool of a change that has been made, and keeps the pin. MB_ERR_NOT_PINNED.
 * MB_ERR_READ_ONLY: the device is read-only, and later pins get the unchanged page. */
MB_API mb_status mb_pool_mark_dirty(mb_pool *pool, const mb_page *page);

/* Allocates a run of `count` pages and pins the first, zeroed and clean. If the pin fails, the run
 * is given back. MB_ERR_NO_SPACE, and the errors of mb_pool_pin. MB_ERR_ARGUMENT: `count` is 0 or,
 * here and in the next two calls, the device has a fixed set of pages. All three also give
 * MB_ERR_READ_ONLY on a read-only device. */
MB_API mb_status mb_pool_new_page(mb_pool *pool, uint64_t count, mb_page *first);

/* Frees one page, resident or not, without writing it. MB_ERR_PINNED. MB_ERR_NOT_ALLOCATED. */
MB_API mb_status mb_pool_free_page(mb_pool *pool, mb_page_id id);

/* Frees a page whose only pin is `page`, and clears `page`. After a failure the pin is still held.
 * MB_ERR_PINNED: there are other pins. MB_ERR_NOT_PINNED. MB_ERR_LOCKED: the page is latched. */
MB_API mb_status mb_pool_free_pinned(mb_pool *pool, mb_page *page);

/* Writes the page if it is resident and dirty, pinned or not. It neither evicts, unpins nor syncs.
 * After a failure the page is still dirty. MB_ERR_NOT_ALLOCATED, and the errors of the device's
 * write. MB_ERR_LOCKED: this thread holds the page's exclusive latch. */
MB_API mb_status mb_pool_flush_page(mb_pool *pool, mb_page_id id);

/* The same for every dirty page, in order of id and many to a call. It goes on past a failure, and
 * returns the last. */
MB_API mb_status mb_pool_flush_all(mb_pool *pool);

/* Flushes all and, if that succeeded, syncs the device. It first waits for other threads' updates
 * to end. MB_ERR_LOCKED: this thread is in the middle of an update. */
MB_API mb_status mb_pool_sync(mb_pool *pool);

/* Returns the pool and its device to the last sync. Pages that have not changed since then stay
 * resident. It drops the changes of all threads, and may be called in the middle of an update.
 * After these three errors nothing has changed:
 *   - MB_ERR_PINNED: a page is pinned, or another thread is pinning or freeing one. The message
 *     names it.
 *   - MB_ERR_LOCKED: another thread is in the middle of an update.
 *   - MB_ERR_ARGUMENT: the device has no `rollback`.
 * After an error of the device, call it again or discard the pool. */
MB_API mb_status mb_pool_rollback(mb_pool *pool);

/* A sync contains all of the changes that a thread makes and announces between these two calls, or
 * none of them. Updates of different threads overlap, so they still need latches. An update inside
 * another is a part of the outer one.
 *
 * Beginning waits while a sync hands dirty pages to the device, but not while the device forces
 * them to the disk. Hold no latch when you begin: the sync may be waiting for it.
 * MB_ERR_ARGUMENT, from ending: this thread has begun no update. */
MB_API mb_status mb_pool_begin_update(mb_pool *pool);
MB_API mb_status mb_pool_end_update(mb_pool *pool);

/* Reads pages `first` to `first + count - 1` ahead of their pins, many to a call, and leaves them
 * unpinned. It is advice: it skips pages that are resident or not allocated, looks at no more pages
 * than half the frames, and stops when every frame is pinned. `flags` is 0 or MB_PIN_SCAN. The
 * policy sees a pin and an unpin of each page. Fails as mb_pool_pin does for reads and writes. */
MB_API mb_status mb_pool_prefetch(mb_pool *pool, mb_page_id first, uint64_t count, unsigned flags);

/* ---- Latches ----
 *
 * A pin keeps a page in memory; a latch keeps other threads off its bytes. In a thread-safe pool,
 * change a page only under its exclusive latch, and read a page that others may change under its
 * shared latch. Pin, latch, unlatch, unpin, in that order. Latches do not nest. Flushing waits for
 * exclusive latches, whose holders may be waiting for yours, so hold no latch while you flush or
 * sync.
 *
 * In a pool that is not thread-safe these calls only check their arguments. But with
 * `check_clean_unpins`, both kinds of pool refuse each of these mistakes with MB_ERR_LOCKED:
 *   - latching a page that this thread has latched already, in either mode;
 *   - giving up the last pin of a latched page;
 *   - flushing, syncing or beginning an update while this thread holds any latch. */

typedef enum mb_latch_mode { MB_LATCH_SHARED, MB_LATCH_EXCLUSIVE } mb_latch_mode;

/* Waits for the latch. MB_ERR_NOT_PINNED. MB_ERR_LOCKED: this thread holds it exclusively. */
MB_API mb_status mb_pool_latch(mb_pool *pool, const mb_page *page, mb_latch_mode mode);

/* The same, but MB_ERR_LOCKED instead of waiting. So it may take latches in any order. */
MB_API mb_status mb_pool_try_latch(mb_pool *pool, const mb_page *page, mb_latch_mode mode);

/* MB_ERR_NOT_PINNED. MB_ERR_ARGUMENT: the page is not latched, or another thread holds it
 * exclusively; with `check_clean_unpins`, whenever this thread does not hold it. */
MB_API mb_status mb_pool_unlatch(mb_pool *pool, const mb_page *page);

/* ---- Looking inside ---- */

typedef struct mb_pool_counters {
    uint64_t hits;            /* pins that found their page resident */
    uint64_t misses;          /* pins that loaded it, blank and new pages included */
    uint64_t prefetches;      /* pages that mb_pool_prefetch loaded */
    uint64_t evictions;       /* pages that left to make room */
    uint64_t write_backs;     /* evictions that had to write first */
    uint64_t flushes;         /* pages written by flushing, or beside a victim */
    uint32_t pinned_frames;   /* now */
    uint32_t unpinned_frames; /* now, the empty ones included */
} mb_pool_counters;

typedef struct mb_frame_info {
    mb_page_id page; /* MB_NO_PAGE unless `valid` */
    uint32_t pin_count;
    bool dirty;
    bool valid; /* the frame holds a page */
} mb_frame_info;

/* What the pool was made with; 0 for a NULL pool. */
MB_API mb_device *mb_pool_device(const mb_pool *pool);
MB_API uint32_t mb_pool_frame_count(const mb_pool *pool);
MB_API uint32_t mb_pool_page_size(const mb_pool *pool);

/* The pool's policy, for mb_policy_describe and the like. It belongs to the pool. In a thread-safe
 * pool, use it only in an observer or while no other thread uses the pool. */
MB_API const mb_policy *mb_pool_policy(const mb_pool *pool);

MB_API mb_status mb_pool_get_counters(mb_pool *pool, mb_pool_counters *counters);

/* MB_ERR_ARGUMENT: the pool has no such frame. */
MB_API mb_status mb_pool_get_frame(mb_pool *pool, mb_frame_id frame, mb_frame_info *info);

/* The frame that holds page `id`, or MB_NO_FRAME. The call waits for a page that is on its way in
 * or out, so MB_NO_FRAME means that the device has the page's latest contents. Neither the policy
 * nor a counter hears of the call. */
MB_API mb_frame_id mb_pool_find_frame(mb_pool *pool, mb_page_id id);

/* Later releases may add kinds; ignore those that you do not know. */
typedef enum mb_event_kind {
    MB_EVENT_HIT,        /* a pin found its page resident */
    MB_EVENT_MISS,       /* a pin loaded its page; an eviction that made room came just before */
    MB_EVENT_UNPIN,      /* any unpin, not only the last */
    MB_EVENT_EVICT,      /* told before the policy is, so mb_policy_explain can still say why */
    MB_EVENT_MARK_DIRTY, /* mb_pool_mark_dirty */
    MB_EVENT_FLUSH,      /* flushing wrote the page */
    MB_EVENT_FREE,       /* the page was freed, rolled back, or could not be kept */
    MB_EVENT_PREFETCH    /* prefetching pinned the page; its MB_EVENT_UNPIN follows */
} mb_event_kind;

typedef struct mb_pool_event {
    mb_event_kind kind;
    mb_page_id page;
    mb_frame_id frame; /* MB_NO_FRAME when a page that was not resident is freed */
    unsigned flags;    /* of the pin, for HIT, MISS and PREFETCH */
    bool dirty;        /* UNPIN: with MB_DIRTY. EVICT: the page was written back */
} mb_pool_event;

/* An observer may read the pool's policy, but must make no other call on the pool. Calls to it
 * never overlap, and hold up every other thread's use of the pool. */
typedef void mb_observer(void *context, const mb_pool_event *event);

#define MB_MAX_OBSERVERS 8

/* `context` is borrowed until the observer is removed or the pool ends.
 * MB_ERR_NO_SPACE: the pool has MB_MAX_OBSERVERS already. */
MB_API mb_status mb_pool_add_observer(mb_pool *pool, mb_observer *observer, void *context);

/* MB_ERR_NOT_FOUND: this pair was not added. */
MB_API mb_status mb_pool_remove_observer(mb_pool *pool, mb_observer *observer, void *context);

/* ---- Recording ----
 *
 * A recorder is an observer that writes a trace for `minibase sim`. Started on an empty pool that
 * is not thread-safe, its replay with the same policy and size gives the same counts. */

typedef struct mb_recorder mb_recorder;

/* Starts recording to a new file. MB_ERR_EXISTS: it never overwrites. */
MB_API mb_status mb_recorder_start(mb_pool *pool, const char *path, mb_recorder **recorder);

/* What follows is reported under `name`: one word, or "-" for warm-up. Else MB_ERR_ARGUMENT. */
MB_API mb_status mb_recorder_phase(mb_recorder *recorder, const char *name);

/* Call it before the pool is destroyed. Frees the recorder whatever the result, and reports any
 * write that failed since the start. */
MB_API mb_status mb_recorder_stop(mb_recorder *recorder);

#ifdef __cplusplus
}
#endif

#endif
