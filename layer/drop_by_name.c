/* Drops a file that may be damaged, and frees no page of another file.
 *
 * A file that passes its layer's check is dropped by its links. In any other file a link may lead
 * anywhere, so the pages are found by their labels instead. A page is the file's if:
 *
 *   1. it has one of the layer's tags and the id that is on the header, and no other header has
 *      that id; or
 *   2. its tag is destroyed, the file links to it, and it has that id or cannot be read; or
 *   3. the id on the header is destroyed, so that rule 1 finds nothing; the page is of a headless
 *      file of this layer; and every other directory entry is accounted for, so that no other name
 *      can be its owner. */
#include "layer/checker.h"
#include "layer/drop_list.h"
#include "layer/headless_files.h"
#include "layer/named_file.h"
#include "layer/page_bitmap.h"

/* A version that is further ahead of the layer's than this is taken for damage. */
enum { MAX_NEWER_VERSIONS = 8 };

typedef struct salvage {
    mb_layer_file file;
    const mb_layer *const *layers; /* the file's layer, then the others that are known */
    uint8_t *page;                 /* room for a copy of one */
    mb_page_label header;

    bool shares_header;  /* another entry names the same page */
    bool shares_id;      /* another entry names that page or a copy of it */
    bool has_rival;      /* another entry is unreadable, or of no known layer */
    bool takes_every_id; /* rule 3 applies */
    mb_page_bitmap linked;
    mb_headless_files headless;
    mb_drop_list list;
} salvage;

static mb_status read_label(const salvage *job, mb_page_id page, mb_page_label *label)
{
    return mb_read_label(job->file.disk, job->file.pool, page, job->page, label);
}

static bool has_own_header(const salvage *job)
{
    return job->header.state == MB_PAGE_READABLE && job->header.tag == job->file.layer->header_tag;
}

static mb_status refuse(const salvage *job)
{
    const mb_layer_file *const file = &job->file;
    return job->header.state == MB_PAGE_FREE
               ? mb_layer_dangling(file, file->header)
               : MB_FAIL_PAGE(file, file->header, "is not the header of a %s", file->layer->noun);
}

/* ---- Gathering the evidence ---- */

static mb_status look_at_entry(salvage *job, const mb_disk_entry *entry)
{
    mb_page_label label;
    const mb_status status = read_label(job, entry->first, &label);
    if (status != MB_OK) {
        return status;
    }
    const bool is_known = label.state == MB_PAGE_READABLE &&
                          mb_layer_of_entry(job->layers, entry->name, job->page) != NULL;
    job->has_rival |= !is_known;
    job->shares_header |= entry->first == job->file.header;
    job->shares_id |= label.tag == job->header.tag && label.file_id == job->file.id;
    return MB_OK;
}

static mb_status look_at_other_entries(salvage *job)
{
    mb_status status = MB_OK;
    mb_disk_entry entry = {0};
    while (status == MB_OK && mb_disk_next_entry(job->file.disk, &entry) == MB_OK) {
        status = strcmp(entry.name, job->file.name) == 0 ? MB_OK : look_at_entry(job, &entry);
    }
    return status;
}

static mb_status note_link(void *context, mb_page_id page)
{
    mb_page_bitmap_add(&((salvage *)context)->linked, page);
    return MB_OK;
}

static mb_status see_page(void *context, mb_page_id page)
{
    salvage *const job = context;
    if (page == job->file.header) {
        return MB_OK;
    }
    mb_page_label label;
    const mb_status status = read_label(job, page, &label);
    return status == MB_OK ? mb_headless_files_see(&job->headless, &label) : status;
}

static mb_status gather_evidence(salvage *job)
{
    const mb_layer_file *const file = &job->file;
    mb_status status = mb_page_bitmap_init(&job->linked, file->disk);
    if (status == MB_OK && has_own_header(job) && file->layer->walk != NULL) {
        status = file->layer->walk(file, note_link, job);
        status = status == MB_ERR_CORRUPT || status == MB_ERR_VERSION ? MB_OK : status;
    }
    if (status == MB_OK) {
        status = mb_visit_allocated_pages(file->disk, see_page, job);
    }
    mb_headless_files_settle(&job->headless);
    return status;
}

/* ---- Deciding ---- */

static bool is_headless_here(const salvage *job, uint64_t id)
{
    return mb_headless_files_find(&job->headless, id) == job->file.layer;
}

/* Whether the entry is a damaged file of this layer, and not something of another layer's. */
static bool is_own_entry(const salvage *job)
{
    if (job->header.tag == job->file.layer->header_tag || is_headless_here(job, job->file.id)) {
        return true;
    }
    if (mb_headless_files_find(&job->headless, job->file.id) != NULL) {
        return false;
    }
    for (size_t i = 0; i < job->headless.count; i++) {
        if (job->headless.files[i].layer == job->file.layer) {
            return job->header.state == MB_PAGE_UNREADABLE || !job->has_rival ||
                   mb_cannot_be_header(job->layers, &job->header);
        }
    }
    /* A file may have had no page but its header. */
    return job->header.state == MB_PAGE_UNREADABLE && job->headless.count == 0;
}

/* The entry's page may have been freed, and may since have become a part of another file. */
static bool owns_header_page(const salvage *job)
{
    return job->header.state != MB_PAGE_FREE &&
           (mb_layer_of_body(job->layers, job->header.tag) == NULL ||
            is_headless_here(job, job->file.id));
}

static bool owns(const salvage *job, mb_page_id page, const mb_page_label *label)
{
    const bool has_id = label->file_id == job->file.id;
    if ((has_id || job->takes_every_id) && is_headless_here(job, label->file_id) &&
        mb_page_kind_noun(job->file.layer, label->tag) != NULL) {
        return true;
    }
    const bool is_unreadable = label->state == MB_PAGE_UNREADABLE;
    const bool is_labelled = mb_layer_of_body(job->layers, label->tag) != NULL ||
                             mb_layer_of_header(job->layers, label->tag) != NULL;
    return mb_page_bitmap_has(&job->linked, page) && !is_labelled && !job->shares_id &&
           (is_unreadable || (has_id && job->file.id != 0));
}

static mb_status list_if_owned(void *context, mb_page_id page)
{
    salvage *const job = context;
    if (page == job->file.header) {
        return owns_header_page(job) ? mb_drop_list_add(&job->list, page) : MB_OK;
    }
    mb_page_label label;
    const mb_status status = read_label(job, page, &label);
    return status == MB_OK && owns(job, page, &label) ? mb_drop_list_add(&job->list, page) : status;
}

static mb_status drop_by_labels(salvage *job)
{
    mb_status status = gather_evidence(job);
    if (status == MB_OK && !is_own_entry(job)) {
        status = refuse(job);
    }
    if (status == MB_OK && !job->shares_header) {
        job->takes_every_id = !job->has_rival && !is_headless_here(job, job->file.id);
        status = mb_visit_allocated_pages(job->file.disk, list_if_owned, job);
    }
    return status == MB_OK ? mb_drop_list_finish(&job->list) : status;
}

static mb_status drop(salvage *job)
{
    mb_layer_file *const file = &job->file;
    mb_status status = read_label(job, file->header, &job->header);
    if (status != MB_OK) {
        return status;
    }
    const mb_layer *const owner = job->header.state == MB_PAGE_READABLE
                                      ? mb_layer_of_entry(job->layers, file->name, job->page)
                                      : mb_layer_of_header(job->layers, job->header.tag);
    if (owner != NULL && owner != file->layer) {
        return MB_FAIL_PAGE(file, file->header, "is not the header of a %s, but of a %s",
                            file->layer->noun, owner->noun);
    }
    file->id = job->header.file_id;
    const mb_status header =
        has_own_header(job) ? mb_layer_check_header(file, job->page) : MB_ERR_CORRUPT;
    const bool is_newer = header == MB_ERR_VERSION && mb_load16(job->page + MB_HEADER_VERSION) <=
                                                          file->layer->version + MAX_NEWER_VERSIONS;
    status = is_newer ? header : look_at_other_entries(job);
    if (status != MB_OK) {
        return status;
    }
    const bool can_verify = file->layer->check != NULL && file->layer->walk != NULL;
    status =
        header == MB_OK && can_verify && !job->shares_id ? mb_check_file(file) : MB_ERR_CORRUPT;
    if (status == MB_OK) {
        return mb_layer_drop(file);
    }
    return status == MB_ERR_CORRUPT ? drop_by_labels(job) : status;
}

/* `layer` and then `known`, or NULL if there is no memory. */
static const mb_layer **join_layers(const mb_layer *layer, const mb_layer *const *known)
{
    size_t count = 0;
    while (known != NULL && known[count] != NULL) {
        count++;
    }
    const mb_layer **const layers = (const mb_layer **)calloc(count + 2, sizeof(const mb_layer *));
    for (size_t i = 0; layers != NULL && i <= count; i++) {
        layers[i] = i == 0 ? layer : known[i - 1];
    }
    return layers;
}

mb_status mb_layer_drop_by_name(const mb_layer *layer, mb_disk *disk, mb_pool *pool,
                                const char *name, const mb_layer *const *known)
{
    if (layer == NULL || disk == NULL || pool == NULL || name == NULL) {
        return MB_FAIL_NULL();
    }
    const mb_layer **const layers = join_layers(layer, known);
    salvage job = {.layers = layers, .page = malloc(mb_disk_page_size(disk))};
    job.headless.layers = layers;
    job.list.file = &job.file;
    mb_status status = layers != NULL && job.page != NULL
                           ? mb_layer_file_init(&job.file, layer, disk, pool, name)
                           : MB_FAIL_MEMORY("dropping a file");
    if (status == MB_OK) {
        status = mb_layer_check_writable(&job.file);
    }
    if (status == MB_OK) {
        status = mb_layer_find_header(&job.file);
    }
    if (status == MB_OK) {
        status = drop(&job);
    }
    free(job.list.runs);
    free(job.headless.files);
    free(job.linked.bits);
    free(job.page);
    free((void *)layers);
    return status;
}
