/* What every layer needs: pins that are easy to end on an error path, and files that have a name.
 * doc/add-a-layer.md is the guide. heap/ and btree/ are built on this header.
 *
 * Caveats first:
 *   - Nothing here takes a latch or makes a sync. Both are left to the layer and its caller.
 *   - Keep all that changes on the pages. A sync commits only pages, and a rollback restores only
 *     pages, so a count that is kept in a handle would be wrong after either. */
#ifndef MINIBASE_LAYER_H
#define MINIBASE_LAYER_H

#include <minibase/buffer.h>
#include <minibase/helpers.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Pins ---- */

/* A pin that remembers whether its page was changed. A zeroed one holds nothing. Fill `page` with
 * mb_pool_pin or mb_pool_new_page, or use the mb_layer_pin calls below. */
typedef struct mb_pin {
    mb_page page;
    bool changed;
} mb_pin;

static inline bool mb_pin_is_held(const mb_pin *pin)
{
    return pin->page.data != NULL;
}

/* The page's bytes, for reading. */
static inline const uint8_t *mb_pin_bytes(const mb_pin *pin)
{
    return (const uint8_t *)pin->page.data;
}

/* The same bytes, for a caller who is about to change them. The page will be unpinned dirty. */
static inline uint8_t *mb_pin_edit(mb_pin *pin)
{
    pin->changed = true;
    return (uint8_t *)pin->page.data;
}

/* Unpins the page if the pin is held, and does nothing if not. Returns `status` if that is a
 * failure, and otherwise the result of the unpin. So one line ends a function on every path:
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
 * A file is a set of pages with a name in the disk's directory. The name leads to the file's header
 * page. Each page says what it is and whose it is, so a wrong link never leads into another file.
 * These are the offsets of those fields. All other bytes belong to the layer. */
enum {
    MB_PAGE_TAG = 0,       /* u32: the kind of page, made with MB_TAG */
    MB_HEADER_VERSION = 4, /* u16, on the header page only: the version of the layer's format */
    MB_PAGE_FILE_ID = 8,   /* u64: drawn at random when the file is created */
    MB_PAGE_BODY = 16      /* from here on, the layer's own fields */
};

/* Four letters as a tag. Tags that start with "MB" are reserved for Minibase's own layers. */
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
    mb_page_kind kinds[MB_MAX_PAGE_KINDS]; /* of the pages other than the header */

    /* For dropping. Calls `visit` for each page of the file but the header, and stops at the first
     * failure. It must start with mb_layer_pin_header, which notices a file that is gone, and it
     * must come to an end on damaged pages too. */
    mb_status (*walk)(const mb_layer_file *file, mb_page_visitor *visit, void *context);

    /* For mb_check. Claims and verifies the file's pages, as check.h describes. */
    mb_status (*check)(const mb_layer_file *file, mb_checker *checker);

    /* Only for a format whose pages do not have the fields above, so that it can still be checked.
     * Says whether the directory entry `name`, whose page holds `bytes`, is a file of this layer.
     * Such a layer needs no other members than `noun` and `check`. */
    bool (*recognizes)(const char *name, const void *bytes);
} mb_layer;

/* What never changes about a file. It owns nothing, so it may be copied and needs no closing. It
 * stays valid through syncs and rollbacks. Read its members, but do not change them. */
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

/* Makes a file that has only a header page, and enters it in the directory. On success `header`
 * holds the pin on that page, which is zeros but for the three fields above. Fill in the rest, and
 * unpin it. MB_ERR_EXISTS. MB_ERR_READ_ONLY. MB_ERR_NO_SPACE. MB_ERR_ARGUMENT: the name is empty or
 * too long, or `pool` does not stand on `disk`. */
MB_API mb_status mb_layer_create(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                                 const char *name, mb_layer_file *file, mb_pin *header);

/* Finds a file by its name, and loads no page into the pool. Unless `header` is NULL it is a page
 * long, and receives a copy of the header page. MB_ERR_NOT_FOUND: no such name. MB_ERR_CORRUPT: the
 * name leads to something else. MB_ERR_VERSION: the file has a newer format than the layer. */
MB_API mb_status mb_layer_open(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                               const char *name, mb_layer_file *file, void *header);

/* As mb_disk_next_entry, but passes over all that is not a file of this layer. If an entry's page
 * cannot be read, `entry` is left on it, so the next call goes on after it. */
MB_API mb_status mb_layer_next_entry(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                                     mb_disk_entry *entry);

/* MB_ERR_READ_ONLY if the disk is read-only or a snapshot. Ask before the first change to a page.
 * The pool would notice only at the unpin, when other pins may have seen the change. */
MB_API mb_status mb_layer_check_writable(const mb_layer_file *file);

/* Sets the error text to "NOUN 'NAME': page N " and the rest of the sentence. */
MB_API void mb_layer_blame(const mb_layer_file *file, mb_page_id page, const char *format, ...)
    MB_PRINTF(3, 4);

/* `return MB_FAIL_PAGE(file, id, "has %u keys, which cannot fit", count);` */
#define MB_FAIL_PAGE(file, page, ...)                                                              \
    (mb_layer_blame((file), (page), __VA_ARGS__), (mb_status)MB_ERR_CORRUPT)

/* ---- A file's pages ----
 *
 * `flags` are those of mb_pool_pin. After a failure these calls hold no pin. */

/* Pins the header page. MB_ERR_NOT_FOUND: the file was dropped, or a rollback undid its creation.
 * That holds also when another file has since taken its name or its pages. */
MB_API MB_NO_PLT mb_status mb_layer_pin_header(const mb_layer_file *file, unsigned flags,
                                               mb_pin *pin);

/* Follows a link. MB_ERR_CORRUPT: the page is free, has another tag, or is another file's. */
MB_API MB_NO_PLT mb_status mb_layer_pin(const mb_layer_file *file, mb_page_id id, uint32_t tag,
                                        unsigned flags, mb_pin *pin);

/* Allocates a page, and gives it the tag and the file's id. The rest of it is zeros. */
MB_API mb_status mb_layer_pin_new(const mb_layer_file *file, uint32_t tag, mb_pin *pin);

/* ---- Dropping ---- */

/* Removes the file's name and frees the pages that the layer's `walk` gives, all or nothing. It
 * reads only what `walk` reads. MB_ERR_PINNED: one of the pages is pinned. MB_ERR_CORRUPT: the walk
 * met damage; use mb_layer_drop_by_name. */
MB_API mb_status mb_layer_drop(const mb_layer_file *file);

/* Drops a file of `layer` even if it is damaged, its header too. It trusts no link: it reads each
 * page that it frees, and if it finds damage, each page of the database. When it cannot tell whose
 * a page is, it leaves the page allocated, and mb_check then counts it as having no owner.
 * `known` is NULL, or a list of all the layers that you know, which ends with NULL. The more it
 * names, the more pages can be told apart. MB_ERR_NOT_FOUND: no such name. MB_ERR_CORRUPT: the name
 * belongs to another layer. MB_ERR_VERSION: the file has one of the next 8 formats; a higher number
 * is taken for damage. MB_ERR_PINNED. */
MB_API mb_status mb_layer_drop_by_name(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                                       const char *name, const mb_layer *const *known);

#ifdef __cplusplus
}
#endif

#endif
