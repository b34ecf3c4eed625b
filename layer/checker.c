/* The structural check, in three passes:
 *
 *   1. Each directory entry that a layer recognizes goes to that layer, which claims its pages.
 *   2. The allocated pages that nobody claimed are counted.
 *   3. The other entries are looked at again. One of them may be a file whose header is destroyed,
 *      and the pages from pass 2 can tell. */
#include "layer/checker.h"

#include "layer/headless_files.h"
#include "layer/named_file.h"
#include "layer/page_bitmap.h"

#include <inttypes.h>
#include <stdio.h>

enum { MAX_FAULT_TEXT = 1024, PAGES_PER_PROGRESS = 256 };

struct mb_checker {
    mb_disk *disk;
    mb_pool *pool;
    mb_check_options options;
    mb_check_result result;
    uint64_t allocated_pages;

    mb_layer_file file; /* the one that is being checked */
    mb_page_bitmap claimed;
    mb_headless_files headless;
    mb_page_id first_unowned;
    uint8_t *page; /* room for a copy of one */
    char first_fault[MAX_FAULT_TEXT];
};

static void tell(const mb_checker *checker, mb_finding finding)
{
    if (checker->options.report != NULL) {
        checker->options.report(checker->options.context, finding, mb_last_error());
    }
}

mb_status mb_check_report(mb_checker *checker, mb_status status)
{
    if (checker == NULL) {
        return MB_FAIL_NULL();
    }
    if (status != MB_ERR_CORRUPT) {
        return status;
    }
    if (checker->result.faults++ == 0) {
        (void)snprintf(checker->first_fault, sizeof checker->first_fault, "%s", mb_last_error());
    }
    tell(checker, MB_FINDING_FAULT);
    return MB_OK;
}

static void take(mb_checker *checker, mb_page_id page)
{
    mb_page_bitmap_add(&checker->claimed, page);
    const uint64_t owned = ++checker->result.owned_pages;
    if (checker->options.progress != NULL && owned % PAGES_PER_PROGRESS == 0) {
        checker->options.progress(checker->options.context, owned, checker->allocated_pages);
    }
}

mb_status mb_check_claim(mb_checker *checker, mb_page_id page)
{
    if (checker == NULL) {
        return MB_FAIL_NULL();
    }
    if (mb_page_bitmap_has(&checker->claimed, page)) {
        return MB_FAIL_PAGE(&checker->file, page, "is owned twice: another link leads to it too");
    }
    const mb_status status = mb_layer_check_allocated(&checker->file, page);
    if (status == MB_OK) {
        take(checker, page);
    }
    return status;
}

/* ---- Pass 1: the files ---- */

static mb_status check_current_file(mb_checker *checker)
{
    const mb_layer_file *const file = &checker->file;
    mb_status status = mb_check_claim(checker, file->header);
    if (status == MB_OK && file->layer->check != NULL) {
        status = file->layer->check(file, checker);
    }
    return mb_check_report(checker, status);
}

static mb_status check_entry_of(mb_checker *checker, const mb_layer *layer,
                                const mb_disk_entry *entry, const mb_page_label *label)
{
    mb_layer_file *const file = &checker->file;
    checker->result.files++;
    mb_status status = mb_layer_file_init(file, layer, checker->disk, checker->pool, entry->name);
    file->header = entry->first;
    file->id = label->file_id;
    if (status == MB_OK) {
        status = mb_headless_files_see(&checker->headless, label);
    }
    if (status == MB_OK && layer->recognizes == NULL) {
        status = mb_layer_check_header(file, checker->page);
    }
    if (status == MB_ERR_VERSION) {
        status = MB_FAIL(MB_ERR_CORRUPT, "%s, so it is newer or damaged, and cannot be checked",
                         mb_last_error());
    }
    return status == MB_OK ? check_current_file(checker) : mb_check_report(checker, status);
}

static mb_status check_entry(mb_checker *checker, const mb_disk_entry *entry,
                             const mb_page_label *label, const mb_layer *layer)
{
    if (layer != NULL) {
        return check_entry_of(checker, layer, entry, label);
    }
    checker->result.other_entries++;
    if (label->state != MB_PAGE_UNREADABLE) {
        return MB_OK;
    }
    return mb_check_report(checker, MB_FAIL(MB_ERR_CORRUPT, "%s (the first page of '%s')",
                                            mb_last_error(), entry->name));
}

/* `layer` is NULL if none recognizes the entry. */
typedef mb_status entry_visitor(mb_checker *checker, const mb_disk_entry *entry,
                                const mb_page_label *label, const mb_layer *layer);

static mb_status visit_entries(mb_checker *checker, entry_visitor *visit)
{
    mb_disk_entry entry = {0};
    mb_status status = MB_OK;
    while (status == MB_OK && mb_disk_next_entry(checker->disk, &entry) == MB_OK) {
        mb_page_label label;
        status = mb_read_label(checker->disk, checker->pool, entry.first, checker->page, &label);
        const mb_layer *const layer =
            status == MB_OK && label.state == MB_PAGE_READABLE
                ? mb_layer_of_entry(checker->options.layers, entry.name, checker->page)
                : NULL;
        if (status == MB_OK) {
            status = visit(checker, &entry, &label, layer);
        }
    }
    return status;
}

/* ---- Pass 2: the pages without an owner ---- */

static mb_status count_if_unowned(void *context, mb_page_id page)
{
    mb_checker *const checker = context;
    if (mb_page_bitmap_has(&checker->claimed, page)) {
        return MB_OK;
    }
    if (checker->result.unowned_pages++ == 0) {
        checker->first_unowned = page;
    }
    if (checker->result.other_entries == 0) {
        return MB_OK; /* pass 3 has nothing to do, so the page need not be read */
    }
    mb_page_label label;
    const mb_status status =
        mb_read_label(checker->disk, checker->pool, page, checker->page, &label);
    return status == MB_OK ? mb_headless_files_see(&checker->headless, &label) : status;
}

static void note_unowned_pages(const mb_checker *checker)
{
    const uint64_t count = checker->result.unowned_pages;
    const char *const reason =
        checker->result.faults > 0 ? "a damaged file or another layer" : "another layer";
    if (count == 1) {
        mb_set_error("1 page has no known owner (page %" PRIu64
                     "); it has leaked, or belongs to %s",
                     checker->first_unowned, reason);
    } else {
        mb_set_error("%" PRIu64 " pages have no known owner (the first is page %" PRIu64
                     "); they have leaked, or belong to %s",
                     count, checker->first_unowned, reason);
    }
    tell(checker, MB_FINDING_NOTE);
}

/* ---- Pass 3: the other entries ---- */

/* An entry may store any number, so a free page alone is no fault. */
static mb_status judge_other_entry(mb_checker *checker, const mb_disk_entry *entry,
                                   const mb_page_label *label, const mb_layer *layer)
{
    if (layer != NULL || label->state == MB_PAGE_UNREADABLE) {
        return MB_OK;
    }
    const mb_headless_files *const headless = &checker->headless;
    const bool is_free = label->state == MB_PAGE_FREE;
    const mb_layer *lost = mb_headless_files_find(headless, label->file_id);
    const mb_layer *const suspect = headless->count > 0 ? headless->files[0].layer : NULL;
    if (lost == NULL && mb_cannot_be_header(headless->layers, label)) {
        lost = suspect;
    }
    if (lost != NULL) {
        mb_set_error("'%s' names page %" PRIu64 ", which is %s, and a %s has lost its header",
                     entry->name, entry->first, is_free ? "not allocated" : "no header",
                     lost->noun);
        return mb_check_report(checker, MB_ERR_CORRUPT);
    }
    if (is_free) {
        mb_set_error("'%s' names page %" PRIu64 ", which is not allocated", entry->name,
                     entry->first);
        tell(checker, MB_FINDING_NOTE);
    } else if (suspect != NULL) { /* no fault: the entry may as well be another layer's */
        mb_set_error("'%s' names page %" PRIu64 ", which is of no known layer; it may be the "
                     "destroyed header of a %s, whose other pages are still there",
                     entry->name, entry->first, suspect->noun);
        tell(checker, MB_FINDING_NOTE);
    }
    return MB_OK;
}

/* ---- The whole ---- */

static mb_status check_database(mb_checker *checker)
{
    mb_disk_counters counters = {0};
    mb_status status = mb_disk_get_counters(checker->disk, &counters);
    checker->allocated_pages = counters.allocated_pages;
    if (status == MB_OK) {
        status = visit_entries(checker, check_entry);
    }
    if (status == MB_OK) {
        status = mb_visit_allocated_pages(checker->disk, count_if_unowned, checker);
    }
    if (status == MB_OK && checker->result.other_entries > 0) {
        mb_headless_files_settle(&checker->headless);
        status = visit_entries(checker, judge_other_entry);
    }
    if (status == MB_OK && checker->result.unowned_pages > 0) {
        note_unowned_pages(checker);
    }
    return status;
}

/* Gives the checker its memory for the time of `work`. */
static mb_status run(mb_checker *checker, mb_status (*work)(mb_checker *checker))
{
    mb_status status = mb_page_bitmap_init(&checker->claimed, checker->disk);
    checker->page = malloc(mb_disk_page_size(checker->disk));
    if (status == MB_OK) {
        status = checker->page != NULL ? work(checker) : MB_FAIL_MEMORY("a copy of a page");
    }
    free(checker->page);
    free(checker->claimed.bits);
    free(checker->headless.files);
    return status == MB_OK && checker->result.faults > 0
               ? MB_FAIL(MB_ERR_CORRUPT, "%s", checker->first_fault)
               : status;
}

mb_status mb_check(mb_disk *disk, mb_pool *pool, const mb_check_options *options,
                   mb_check_result *result)
{
    static const mb_layer *const no_layers[] = {NULL};
    if (disk == NULL || pool == NULL) {
        return MB_FAIL_NULL();
    }
    mb_checker checker = {.disk = disk, .pool = pool};
    if (options != NULL) {
        checker.options = *options;
    }
    if (checker.options.layers == NULL) {
        checker.options.layers = no_layers;
    }
    checker.headless.layers = checker.options.layers;
    mb_status status = mb_layer_check_pool("check", disk, pool);
    if (status == MB_OK) {
        status = run(&checker, check_database);
    }
    if (result != NULL) {
        *result = checker.result;
    }
    return status;
}

mb_status mb_check_file(const mb_layer_file *file)
{
    mb_checker checker = {.disk = file->disk, .pool = file->pool, .file = *file};
    return run(&checker, check_current_file);
}
