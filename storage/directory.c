#include "storage/directory.h"

#include "base/compiler.h"
#include "base/error.h"

#include <minibase/helpers.h>
#include <minibase/storage.h>
#include <stdlib.h>
#include <string.h>

/* An entry is the length of the name in one byte, the name, and the page id. */
enum { ENTRY_OVERHEAD = 1 + 8, LONGEST_ENTRY = ENTRY_OVERHEAD + MB_MAX_NAME_LENGTH };

static uint32_t entry_size(const char *text)
{
    return ENTRY_OVERHEAD + (uint32_t)strlen(text);
}

static mb_status reserve_parts(mb_directory *directory, uint32_t count)
{
    if (count > directory->part_capacity) {
        const uint32_t capacity = MB_MAX(count, 2 * directory->part_capacity);
        mb_directory_part *const parts =
            count <= MB_MAX_PAGES ? calloc(capacity, sizeof *parts) : NULL;
        if (parts == NULL) {
            return MB_FAIL_MEMORY("the directory of the database");
        }
        for (uint32_t part = 0; part < directory->part_count; part++) {
            parts[part] = directory->parts[part];
        }
        free(directory->parts);
        directory->parts = parts;
        directory->part_capacity = capacity;
    }
    const mb_status status = mb_number_set_reserve(&directory->roomy_parts, count);
    return status == MB_OK ? mb_number_set_reserve(&directory->changed_parts, count) : status;
}

static void note_room(mb_directory *directory, const mb_store *store, uint32_t part)
{
    if (store->page_size - directory->parts[part].bytes >= LONGEST_ENTRY) {
        mb_number_set_add(&directory->roomy_parts, part);
    } else {
        mb_number_set_remove(&directory->roomy_parts, part);
    }
}

static void note_change(mb_directory *directory, mb_store *store, uint32_t part)
{
    note_room(directory, store, part);
    mb_number_set_add(&directory->changed_parts, part);
    store->changed = true;
}

static void put_in_part(mb_directory *directory, uint32_t part, mb_name *name)
{
    name->part = part;
    name->next_in_part = directory->parts[part].names;
    directory->parts[part].names = name;
    directory->parts[part].bytes += entry_size(name->text);
}

/* `part` has room, and may be the one after the last. */
static mb_status insert(mb_directory *directory, uint32_t part, const char *text, mb_page_id first)
{
    mb_name *const name = mb_name_index_add(&directory->index, text);
    if (name == NULL) {
        return MB_FAIL_MEMORY("a name in the directory of the database");
    }
    name->first = first;
    put_in_part(directory, part, name);
    directory->part_count = MB_MAX(directory->part_count, part + 1);
    return MB_OK;
}

static mb_status check_name(const mb_store *store, const char *text)
{
    if (text[0] == '\0' || strnlen(text, MB_MAX_NAME_LENGTH + 1) > MB_MAX_NAME_LENGTH) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s: a name must have 1 to %d bytes, not %zu",
                       store->file.path, MB_MAX_NAME_LENGTH, strlen(text));
    }
    return MB_OK;
}

mb_status mb_directory_add(mb_directory *directory, mb_store *store, const char *text,
                           mb_page_id first)
{
    mb_status status = check_name(store, text);
    if (status != MB_OK) {
        return status;
    }
    if (mb_name_index_find(&directory->index, text) != NULL) {
        return MB_FAIL(MB_ERR_EXISTS, "%s: the name '%s' is already in the directory",
                       store->file.path, text);
    }
    uint32_t part = mb_number_set_next(&directory->roomy_parts, 0);
    if (part == MB_NO_NUMBER) {
        part = directory->part_count;
        status = reserve_parts(directory, part + 1);
    }
    if (status == MB_OK) {
        status = insert(directory, part, text, first);
    }
    if (status == MB_OK) {
        note_change(directory, store, part);
    }
    return status;
}

mb_status mb_directory_find(mb_directory *directory, const mb_store *store, const char *text,
                            mb_name **name)
{
    const mb_status status = check_name(store, text);
    if (status != MB_OK) {
        return status;
    }
    *name = mb_name_index_find(&directory->index, text);
    if (*name == NULL) {
        return MB_FAIL(MB_ERR_NOT_FOUND, "%s: the name '%s' is not in the directory",
                       store->file.path, text);
    }
    return MB_OK;
}

mb_status mb_directory_remove(mb_directory *directory, mb_store *store, const char *text)
{
    mb_name *name;
    const mb_status status = mb_directory_find(directory, store, text, &name);
    if (status != MB_OK) {
        return status;
    }
    mb_directory_part *const part = &directory->parts[name->part];
    mb_name **link = &part->names;
    while (*link != name) {
        link = &(*link)->next_in_part;
    }
    *link = name->next_in_part;
    part->bytes -= entry_size(text);
    note_change(directory, store, name->part);
    mb_name_index_remove(&directory->index, name);
    return MB_OK;
}

/* A length of 0, or the end of the page, ends the entries. */
static mb_status decode_part(mb_directory *directory, const mb_store *store, mb_place place,
                             const uint8_t *page)
{
    mb_status status = MB_OK;
    for (uint32_t at = 0; status == MB_OK && at < store->page_size && page[at] != 0;) {
        const uint32_t length = page[at];
        const uint8_t *const bytes = page + at + 1;
        at += ENTRY_OVERHEAD + length;
        if (at > store->page_size || memchr(bytes, '\0', length) != NULL) {
            return mb_store_fail_damaged(store, place, "an entry is malformed");
        }
        char text[MB_MAX_NAME_LENGTH + 1];
        memcpy(text, bytes, length);
        text[length] = '\0';
        if (mb_name_index_find(&directory->index, text) != NULL) {
            return mb_store_fail_damaged(store, place, "a name is there twice");
        }
        status = insert(directory, place.index, text, mb_load64(bytes + length));
    }
    return status;
}

static mb_status load_part(mb_directory *directory, mb_store *store, uint32_t part)
{
    const mb_place place = {MB_AREA_DIRECTORY, 0, part};
    mb_status status = mb_store_read_part(store, place, store->scratch);
    if (status == MB_OK) {
        status = decode_part(directory, store, place, store->scratch);
    }
    note_room(directory, store, part);
    return status;
}

mb_status mb_directory_load(mb_directory *directory, mb_store *store)
{
    const uint32_t count = mb_store_pages(store, MB_AREA_DIRECTORY);
    mb_status status = reserve_parts(directory, count);
    for (uint32_t part = 0; part < count && status == MB_OK; part++) {
        directory->part_count = part + 1;
        status = load_part(directory, store, part);
    }
    return status;
}

static void empty_part(mb_directory *directory, uint32_t part)
{
    for (mb_name *name = directory->parts[part].names, *next; name != NULL; name = next) {
        next = name->next_in_part;
        mb_name_index_remove(&directory->index, name);
    }
    directory->parts[part] = (mb_directory_part){0};
    mb_number_set_remove(&directory->roomy_parts, part);
}

/* All are emptied before any is read, because a name may have moved from one part to another. */
mb_status mb_directory_roll_back(mb_directory *directory, mb_store *store)
{
    MB_FOR_EACH_NUMBER (part, &directory->changed_parts) {
        empty_part(directory, part);
    }
    directory->part_count = mb_store_pages(store, MB_AREA_DIRECTORY);
    MB_FOR_EACH_NUMBER (part, &directory->changed_parts) {
        const mb_status status =
            part < directory->part_count ? load_part(directory, store, part) : MB_OK;
        if (status != MB_OK) {
            return status;
        }
        mb_number_set_remove(&directory->changed_parts, part);
    }
    return MB_OK;
}

/* Fills one part after another with the names in order, or only counts the parts that this takes.
 */
static uint32_t pack(mb_directory *directory, const mb_store *store, bool only_counts)
{
    uint32_t parts = 0;
    uint32_t room = 0;
    for (mb_name *name = directory->index.lanes[0]; name != NULL; name = name->lanes[0]) {
        if (entry_size(name->text) > room) {
            parts++;
            room = store->page_size;
        }
        room -= entry_size(name->text);
        if (!only_counts) {
            put_in_part(directory, parts - 1, name);
        }
    }
    return parts;
}

void mb_directory_shrink(mb_directory *directory, mb_store *store)
{
    if (pack(directory, store, true) >= directory->part_count) {
        return;
    }
    for (uint32_t part = 0; part < directory->part_count; part++) {
        directory->parts[part] = (mb_directory_part){0};
        mb_number_set_remove(&directory->roomy_parts, part);
        mb_number_set_remove(&directory->changed_parts, part);
    }
    directory->part_count = pack(directory, store, false);
    for (uint32_t part = 0; part < directory->part_count; part++) {
        note_change(directory, store, part);
    }
    mb_store_shrink(store, MB_AREA_DIRECTORY, directory->part_count);
}

static void encode_part(const mb_directory_part *part, uint8_t *page, uint32_t page_size)
{
    memset(page, 0, page_size);
    for (const mb_name *name = part->names; name != NULL; name = name->next_in_part) {
        const size_t length = strlen(name->text);
        page[0] = (uint8_t)length;
        memcpy(page + 1, name->text, length);
        mb_store64(page + 1 + length, name->first);
        page += ENTRY_OVERHEAD + length;
    }
}

mb_status mb_directory_save(mb_directory *directory, mb_store *store)
{
    mb_status status = mb_store_grow(store, MB_AREA_DIRECTORY, directory->part_count);
    if (status != MB_OK) {
        return status;
    }
    MB_FOR_EACH_NUMBER (part, &directory->changed_parts) {
        encode_part(&directory->parts[part], store->scratch, store->page_size);
        status = mb_store_write(store, (mb_place){MB_AREA_DIRECTORY, 0, part}, store->scratch);
        if (status != MB_OK) {
            return status;
        }
        mb_number_set_remove(&directory->changed_parts, part);
    }
    return MB_OK;
}

void mb_directory_release(mb_directory *directory)
{
    mb_name_index_release(&directory->index);
    free(directory->parts);
    mb_number_set_release(&directory->roomy_parts);
    mb_number_set_release(&directory->changed_parts);
}
