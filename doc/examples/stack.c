/* The header page links to the top chunk. Each chunk is a page that holds at least one value, and
 * links to the chunk below. A link of 0 is null.
 *
 *     header:  tag | version | file id | link
 *     chunk:   tag | height  | file id | link | count | values...
 *
 * The lowest chunk has height 0, the next has 1, and so on. */
#include "stack.h"

#include <minibase/check.h>

enum { TAG_HEADER = MB_TAG('S', 'T', 'K', 'H'), TAG_CHUNK = MB_TAG('S', 'T', 'K', 'C') };

enum {
    HEIGHT = 4,          /* u32 */
    LINK = MB_PAGE_BODY, /* u64 */
    COUNT = 24,          /* u32 */
    VALUES = 32,         /* u64 each */
    VALUE_SIZE = 8
};

static uint32_t capacity(const mb_layer_file *file)
{
    return (file->page_size - VALUES) / VALUE_SIZE;
}

static mb_page_id link_of(const mb_pin *pin)
{
    return mb_load64(mb_pin_bytes(pin) + LINK);
}

static uint32_t height_of(const mb_pin *chunk)
{
    return mb_load32(mb_pin_bytes(chunk) + HEIGHT);
}

static uint32_t count_of(const mb_pin *chunk)
{
    return mb_load32(mb_pin_bytes(chunk) + COUNT);
}

static mb_status pin_chunk(const mb_layer_file *file, mb_page_id id, mb_pin *chunk)
{
    const mb_status status = mb_layer_pin(file, id, TAG_CHUNK, 0, chunk);
    if (status == MB_OK && (count_of(chunk) == 0 || count_of(chunk) > capacity(file))) {
        return mb_unpin(file->pool, chunk, MB_FAIL_PAGE(file, id, "has an impossible count"));
    }
    return status;
}

/* ---- The calls ---- */

mb_status stack_open(mb_disk *disk, mb_pool *pool, const char *name, stack *opened)
{
    const mb_status status = mb_layer_open(&stack_layer, disk, pool, name, &opened->file, NULL);
    if (status != MB_ERR_NOT_FOUND) {
        return status;
    }
    /* The rest of a new header is zeros, so its link is null: the stack is empty. */
    mb_pin header = {0};
    return mb_unpin(pool, &header,
                    mb_layer_create(&stack_layer, disk, pool, name, &opened->file, &header));
}

/* Starts a change. Leaves `top` unpinned if the stack is empty. */
static mb_status pin_top(const mb_layer_file *file, mb_pin *header, mb_pin *top)
{
    mb_status status = mb_layer_check_writable(file);
    if (status == MB_OK) {
        status = mb_layer_pin_header(file, 0, header);
    }
    return status == MB_OK && link_of(header) != 0 ? pin_chunk(file, link_of(header), top) : status;
}

/* Puts a new, empty chunk on the stack, because the top chunk is full or there is none. It unpins
 * the old top chunk, and leaves the new one pinned in `top`. */
static mb_status add_chunk(const mb_layer_file *file, mb_pin *header, mb_pin *top)
{
    const uint32_t height = mb_pin_is_held(top) ? height_of(top) + 1 : 0;
    mb_status status = mb_unpin(file->pool, top, MB_OK);
    if (status == MB_OK) {
        status = mb_layer_pin_new(file, TAG_CHUNK, top);
    }
    if (status == MB_OK) {
        mb_store32(mb_pin_edit(top) + HEIGHT, height);
        mb_store64(mb_pin_edit(top) + LINK, link_of(header));
        mb_store64(mb_pin_edit(header) + LINK, top->page.id);
    }
    return status;
}

mb_status stack_push(const stack *self, uint64_t value)
{
    const mb_layer_file *const file = &self->file;
    mb_pin header = {0};
    mb_pin top = {0};
    mb_status status = pin_top(file, &header, &top);
    if (status == MB_OK && (!mb_pin_is_held(&top) || count_of(&top) == capacity(file))) {
        status = add_chunk(file, &header, &top);
    }
    if (status == MB_OK) {
        /* Every page is pinned, so from here on nothing can fail. */
        const uint32_t count = count_of(&top);
        mb_store64(mb_pin_edit(&top) + VALUES + (size_t)count * VALUE_SIZE, value);
        mb_store32(mb_pin_edit(&top) + COUNT, count + 1);
    }
    return mb_unpin(file->pool, &header, mb_unpin(file->pool, &top, status));
}

static mb_status take_value(const mb_layer_file *file, mb_pin *header, mb_pin *top, uint64_t *value)
{
    const uint32_t rest = count_of(top) - 1;
    *value = mb_load64(mb_pin_bytes(top) + VALUES + (size_t)rest * VALUE_SIZE);
    if (rest > 0) {
        mb_store32(mb_pin_edit(top) + COUNT, rest);
        return MB_OK;
    }
    /* Freeing can fail, so it comes before the change to the header. */
    const mb_page_id below = link_of(top);
    const mb_status status = mb_pool_free_pinned(file->pool, &top->page);
    if (status == MB_OK) {
        mb_store64(mb_pin_edit(header) + LINK, below);
    }
    return status;
}

mb_status stack_pop(const stack *self, uint64_t *value)
{
    const mb_layer_file *const file = &self->file;
    mb_pin header = {0};
    mb_pin top = {0};
    mb_status status = pin_top(file, &header, &top);
    if (status == MB_OK) {
        status = mb_pin_is_held(&top) ? take_value(file, &header, &top, value)
                                      : MB_FAIL(MB_ERR_NOT_FOUND, "the stack is empty");
    }
    return mb_unpin(file->pool, &header, mb_unpin(file->pool, &top, status));
}

/* ---- For dropping and checking ---- */

/* Heights must fall by one at each link, so no damage can make this go round in a circle. */
static mb_status walk(const mb_layer_file *file, mb_page_visitor *visit, void *context)
{
    mb_pin pin;
    mb_status status = mb_layer_pin_header(file, 0, &pin);
    for (bool is_top = true; status == MB_OK && link_of(&pin) != 0; is_top = false) {
        const mb_page_id id = link_of(&pin);
        const uint64_t height_above = height_of(&pin);
        status = mb_unpin(file->pool, &pin, visit(context, id));
        if (status == MB_OK) {
            status = pin_chunk(file, id, &pin);
        }
        if (status == MB_OK && ((!is_top && height_of(&pin) != height_above - 1) ||
                                (height_of(&pin) == 0) != (link_of(&pin) == 0))) {
            status = MB_FAIL_PAGE(file, id, "is out of order");
        }
    }
    return mb_unpin(file->pool, &pin, status);
}

static mb_status claim(void *checker, mb_page_id page)
{
    return mb_check_claim(checker, page);
}

static mb_status check(const mb_layer_file *file, mb_checker *checker)
{
    return walk(file, claim, checker);
}

const mb_layer stack_layer = {
    .noun = "stack",
    .header_tag = TAG_HEADER,
    .version = 1,
    .kinds = {{TAG_CHUNK, "chunk"}},
    .walk = walk,
    .check = check,
};
