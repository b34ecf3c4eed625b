/* The kit for layers. A layer turns pages into something else, such as records or an index. The kit
 * gives it files that have a name, and pins that are easy to end after an error. doc/add-a-layer.md
 * is the guide. heap/ and btree/ are built on this header.
 *
 * Caveats first:
 *   - Nothing here takes a latch or makes a sync. Both are left to the layer and its caller.
 *   - Store everything that changes on the pages. A sync commits only pages, and a rollback
 *     restores only pages. So a count that is kept only in a handle is lost in a crash, and is
 *     wrong after a rollback. */
#ifndef MINIBASE_LAYER_H
#define MINIBASE_LAYER_H

#include <minibase/buffer.h>
#include <minibase/helpers.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Pins ---- */

/* A pin that remembers whether its page was changed. A zeroed mb_pin holds no page. Fill in `page`
 * with mb_pool_pin or mb_pool_new_page, or use the mb_layer_pin calls below. */
typedef struct mb_pin {
    mb_page page;
    bool changed;
} mb_pin;

static inline bool mb_pin_is_held(const mb_pin *pin)
{
    return pin->page.data != NULL;
}

/* Returns the page's bytes, for reading. */
static inline const uint8_t *mb_pin_bytes(const mb_pin *pin)
{
    return (const uint8_t *)pin->page.data;
}

/* Returns the page's bytes, for changing. mb_unpin will then unpin the page dirty. */
static inline uint8_t *mb_pin_edit(mb_pin *pin)
{
    pin->changed = true;
    return (uint8_t *)pin->page.data;
}

/* Unpins the page if the pin is held, and does nothing if not. Returns `status` if that is an
 * error, and otherwise the result of the unpin. So the same line can end a function after a success
 * and after any failure:
 *
 *     return mb_unpin(pool, &parent, mb_unpin(pool, &child, status)); */
static inline mb_status mb_unpin(mb_pool *pool, mb_pin *pin, mb_status status)
{
    if (!mb_pin_is_held(pin)) {
        return status;
    }
    const mb_status unpinned = mb_pool_unpin(pool, &pin->page, pin->changed ? MB_DIRTY : MB_CLEAN);
    pin->changed = pin->changed && mb_pin_is_held(pin); /* a latched page keeps its last pin */
    return status != MB_OK ? status : unpinned;
}

/* ---- Layers and their files ----
 *
 * Here a file is a set of pages inside the database, with a name in the disk's directory. The name
 * leads to the file's header page. A link is a page id that is stored on another page. To drop a
 * file is to delete it.
 *
 * Each page has a tag, which says what kind of page it is, and the id of its file. So the kit
 * notices a wrong link that leads into another file. These are the offsets of the kit's fields. All
 * other bytes belong to the layer. */
enum {
    MB_PAGE_TAG = 0,       /* u32: the kind of page, made with MB_TAG */
    MB_HEADER_VERSION = 4, /* u16, on the header page only: the version of the layer's format */
    MB_PAGE_FILE_ID = 8,   /* u64: drawn at random when the file is created */
    MB_PAGE_BODY = 16      /* from here on, the layer's own fields */
};

/* Makes a tag from four letters. Tags that start with "MB" are reserved for Minibase's layers. */
#define MB_TAG(a, b, c, d) ((uint32_t)((a) | (b) << 8 | (c) << 16 | (d) << 24))

typedef struct mb_layer_file mb_layer_file;
typedef struct mb_checker mb_checker; /* see check.h */

typedef mb_status mb_page_visitor(void *context, mb_page_id page);

typedef struct mb_page_kind {
    uint32_t tag;
    const char *noun; /* for messages, such as "record page" */
} mb_page_kind;

#define MB_MAX_PAGE_KINDS 8

/* Describes a layer. Make it a static constant: files and checks borrow it. */
typedef struct mb_layer {
    const char *noun; /* for messages, such as "heap file" */
    uint32_t header_tag;
    uint16_t version;                      /* from 1: the format that new files get */
    mb_page_kind kinds[MB_MAX_PAGE_KINDS]; /* the kinds of page other than the header */

    /* mb_layer_drop uses this to list the file's pages. It calls `visit` for each page except the
     * header, and stops at the first failure. It must start with mb_layer_pin_header, which notices
     * if the file no longer exists. It must end even if damaged links form a circle. */
    mb_status (*walk)(const mb_layer_file *file, mb_page_visitor *visit, void *context);

    /* mb_check uses this. It claims and verifies the file's pages, as check.h describes. */
    mb_status (*check)(const mb_layer_file *file, mb_checker *checker);

    /* Leave this NULL, unless your format's pages have no tag and no file id. It lets mb_check
     * check such a format too. It returns true if the directory entry `name`, whose page holds
     * `bytes`, is a file of this layer. Such a layer needs only this, `noun` and `check`. */
    bool (*recognizes)(const char *name, const void *bytes);
} mb_layer;

/* An open file. The struct holds only facts that never change, so it stays valid through syncs and
 * rollbacks. It owns no memory, so you may copy it, and need not close it. Read its members, but do
 * not change them. */
struct mb_layer_file {
    const mb_layer *layer;
    mb_disk *disk;
    mb_pool *pool;
    mb_page_id header;
    uint64_t id;
    uint32_t page_size;
    bool read_only;
    char name[MB_MAX_NAME_LENGTH + 1];
};

/* Makes a file that has only a header page, and adds its name to the directory. On success,
 * `header` holds a pin on that page. The page has its tag, its version and the file id, and the
 * rest is zeros. Fill in your own fields, and then unpin it.
 * MB_ERR_EXISTS: the name is taken.
 * MB_ERR_READ_ONLY: the disk is read-only or a snapshot.
 * MB_ERR_NO_SPACE: there is no room for the page.
 * MB_ERR_ARGUMENT: the name is empty or too long, or `pool` was not made on the device of
 *   `disk`. */
MB_API mb_status mb_layer_create(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                                 const char *name, mb_layer_file *file, mb_pin *header);

/* Finds a file by its name, and loads no page into the pool. `header` may be NULL. Otherwise it
 * must be one page long, and it receives a copy of the header page.
 * MB_ERR_NOT_FOUND: there is no such name.
 * MB_ERR_CORRUPT: the name does not lead to a header of this layer.
 * MB_ERR_VERSION: the file's format is newer than the layer's `version`. */
MB_API mb_status mb_layer_open(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                               const char *name, mb_layer_file *file, void *header);

/* Works like mb_disk_next_entry, but lists only the files of this layer. If an entry's page cannot
 * be read, the call fails and leaves that entry in `entry`. So the next call goes on after it. */
MB_API mb_status mb_layer_next_entry(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                                     mb_disk_entry *entry);

/* Returns MB_ERR_READ_ONLY if the disk is read-only or a snapshot. Call it before you change a
 * page. The pool would notice only at the unpin, and by then other pins may have seen the
 * change. */
MB_API mb_status mb_layer_check_writable(const mb_layer_file *file);

/* Sets the error text to a sentence about a page. It starts with the layer's noun, the file's name
 * and the page, such as "stack 'numbers': page 7 ", and `format` gives the rest. */
MB_API void mb_layer_blame(const mb_layer_file *file, mb_page_id page, const char *format, ...)
    MB_PRINTF(3, 4);

/* Does the same, and has the value MB_ERR_CORRUPT:
 * `return MB_FAIL_PAGE(file, id, "has %u keys, which cannot fit", count);` */
#define MB_FAIL_PAGE(file, page, ...)                                                              \
    (mb_layer_blame((file), (page), __VA_ARGS__), (mb_status)MB_ERR_CORRUPT)

/* ---- A file's pages ----
 *
 * `flags` are those of mb_pool_pin. After a failure these calls hold no pin. */

/* Pins the header page.
 * MB_ERR_NOT_FOUND: the file was dropped, or a rollback undid its creation. The call notices this
 *   even if another file has since taken the name or the pages. */
MB_API MB_NO_PLT mb_status mb_layer_pin_header(const mb_layer_file *file, unsigned flags,
                                               mb_pin *pin);

/* Pins page `id`, and verifies that it has the tag `tag` and belongs to this file. Use it to follow
 * a link.
 * MB_ERR_CORRUPT: the page is free, has another tag, or belongs to another file. */
MB_API MB_NO_PLT mb_status mb_layer_pin(const mb_layer_file *file, mb_page_id id, uint32_t tag,
                                        unsigned flags, mb_pin *pin);

/* Allocates and pins a page, and gives it the tag and the file's id. The rest of it is zeros. */
MB_API mb_status mb_layer_pin_new(const mb_layer_file *file, uint32_t tag, mb_pin *pin);

/* ---- Dropping ---- */

/* Removes the file's name, and frees its header and the pages that the layer's `walk` lists. It
 * does all of this or nothing. It reads only the pages that `walk` reads.
 * MB_ERR_PINNED: one of the pages is pinned.
 * MB_ERR_CORRUPT: `walk` found damage. Use mb_layer_drop_by_name instead. */
MB_API mb_status mb_layer_drop(const mb_layer_file *file);

/* Drops a file of `layer` even if the file or its header is damaged. The call does not trust links,
 * so it reads each page before it frees it. If it finds damage, it reads every page of the
 * database. If it cannot tell which file a page belongs to, it leaves the page allocated. mb_check
 * then counts that page as having no owner.
 *
 * `known` lists all the layers that you know, and ends with NULL. With more layers, the call can
 * find the owners of more pages. `known` itself may be NULL.
 * MB_ERR_NOT_FOUND: there is no such name.
 * MB_ERR_CORRUPT: the name belongs to another layer.
 * MB_ERR_VERSION: the file's version is 1 to 8 above the layer's, so a newer program may have
 *   written it. A version that is higher still is taken for damage, and the file is dropped.
 * MB_ERR_PINNED: one of the pages is pinned. */
MB_API mb_status mb_layer_drop_by_name(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                                       const char *name, const mb_layer *const *known);

#ifdef __cplusplus
}
#endif

#endif
