#include "storage/cow/header.h"

#include "base/compiler.h"
#include "base/error.h"
#include "storage/cow/checksum.h"

#include <inttypes.h>
#include <minibase/helpers.h>
#include <minibase/storage.h>
#include <string.h>

/* Every later version keeps the magic number, the version and the checksum where they are. */
enum {
    VERSION_AT = 8,
    PAGE_SIZE_AT = 12,
    MAX_PAGES_AT = 16,
    GENERATION_AT = 24,
    AREAS_AT = 32,
    AREA_SIZE = 8 + MB_LOCATION_SIZE,
    UNUSED_AT = AREAS_AT + MB_AREAS * AREA_SIZE,
    CHECKSUM_AT = MB_HEADER_SIZE - 8
};

/* The first and last bytes keep it from being taken for text. */
static const uint8_t magic[VERSION_AT] = {0x89, 'M', 'i', 'n', 'i', 'D', 'B', 0};

bool mb_is_page_size(uint64_t size)
{
    return size >= MB_MIN_PAGE_SIZE && size <= MB_MAX_PAGE_SIZE && (size & (size - 1)) == 0;
}

void mb_header_encode(const mb_header *header, uint8_t *bytes)
{
    memset(bytes, 0, MB_HEADER_SIZE);
    memcpy(bytes, magic, sizeof magic);
    mb_store32(bytes + VERSION_AT, MB_FORMAT_VERSION);
    mb_store32(bytes + PAGE_SIZE_AT, header->page_size);
    mb_store64(bytes + MAX_PAGES_AT, header->max_pages);
    mb_store64(bytes + GENERATION_AT, header->generation);
    for (size_t area = 0; area < MB_AREAS; area++) {
        uint8_t *const field = bytes + AREAS_AT + area * AREA_SIZE;
        mb_store64(field, header->areas[area].pages);
        mb_location_encode(field + 8, header->areas[area].root);
    }
    mb_store64(bytes + CHECKSUM_AT, mb_checksum(bytes, CHECKSUM_AT));
}

static mb_header decode(const uint8_t *bytes)
{
    mb_header header = {.page_size = mb_load32(bytes + PAGE_SIZE_AT),
                        .max_pages = mb_load64(bytes + MAX_PAGES_AT),
                        .generation = mb_load64(bytes + GENERATION_AT)};
    for (size_t area = 0; area < MB_AREAS; area++) {
        const uint8_t *const field = bytes + AREAS_AT + area * AREA_SIZE;
        header.areas[area].pages = mb_load64(field);
        header.areas[area].root = mb_location_decode(field + 8);
    }
    return header;
}

static bool has_magic(const uint8_t *copy)
{
    return memcmp(copy, magic, sizeof magic) == 0;
}

static bool is_intact(const uint8_t *copy)
{
    return has_magic(copy) && mb_load64(copy + CHECKSUM_AT) == mb_checksum(copy, CHECKSUM_AT);
}

/* One changed byte can make a version, so the checksum or the other copy must agree. */
static bool is_newer_version(const uint8_t *copy, const uint8_t *other)
{
    return has_magic(copy) && mb_load32(copy + VERSION_AT) > MB_FORMAT_VERSION &&
           (is_intact(copy) || memcmp(copy, other, PAGE_SIZE_AT) == 0);
}

/* A valid checksum proves only that nothing changed since it was computed. The counts bound the
 * memory that opening takes, so they are held against the size of the file. */
static const char *find_impossibility(const uint8_t *copy, const mb_header *header,
                                      uint64_t file_size)
{
    static const uint8_t zeros[CHECKSUM_AT - UNUSED_AT];
    if (mb_load32(copy + VERSION_AT) == 0 || memcmp(copy + UNUSED_AT, zeros, sizeof zeros) != 0) {
        return "it is not laid out as any version";
    }
    if (!mb_is_page_size(header->page_size)) {
        return "its page size is impossible";
    }
    const uint64_t pages = header->areas[MB_AREA_DATA].pages;
    if (pages > MB_MAX_PAGES || (header->max_pages != 0 && pages > header->max_pages)) {
        return "it counts more pages than the limit";
    }
    const uint64_t bits_per_page = 8 * (uint64_t)header->page_size;
    if (header->areas[MB_AREA_SPACE_MAP].pages != (pages + bits_per_page - 1) / bits_per_page) {
        return "the space map does not match the number of pages";
    }
    const uint64_t slots = MB_MIN(file_size / header->page_size, MB_MAX_PAGES);
    if (header->areas[MB_AREA_SPACE_MAP].pages > slots ||
        header->areas[MB_AREA_DIRECTORY].pages > slots) {
        return "it counts more than the file holds, which may be truncated";
    }
    return NULL;
}

static mb_status check_kind(const char *path, uint64_t file_size, const uint8_t *const copies[2])
{
    if (file_size == 0) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: the file is empty, not a database", path);
    }
    if (memcmp(copies[0], magic, MB_MIN(sizeof magic, file_size)) != 0 && !has_magic(copies[1])) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: not a Minibase database", path);
    }
    for (unsigned copy = 0; copy < 2; copy++) {
        if (is_newer_version(copies[copy], copies[!copy])) {
            return MB_FAIL(MB_ERR_VERSION,
                           "%s: written by a newer Minibase, in format version %" PRIu32
                           "; this one reads up to version %d",
                           path, mb_load32(copies[copy] + VERSION_AT), MB_FORMAT_VERSION);
        }
    }
    if (file_size < MB_HEADERS_END) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: truncated at byte %" PRIu64 ", within the headers",
                       path, file_size);
    }
    return MB_OK;
}

/* The size is taken after the headers, because beside a snapshot a writer may add to the file and
 * then write a header that leads there. */
mb_status mb_header_read(const mb_file *file, mb_header_pair *pair)
{
    uint8_t bytes[MB_HEADER_SPACING + MB_HEADER_SIZE] = {0};
    if (!mb_file_read(file, 0, bytes, sizeof bytes) && errno != ENODATA) {
        return MB_FAIL_ERRNO("%s: cannot read the headers", file->path);
    }
    const uint8_t *const copies[2] = {bytes, bytes + MB_HEADER_SPACING};
    uint64_t file_size = 0;
    mb_status status = mb_file_size(file, &file_size);
    if (status == MB_OK) {
        status = check_kind(file->path, file_size, copies);
    }
    if (status != MB_OK) {
        return status;
    }

    const bool intact[2] = {is_intact(copies[0]), is_intact(copies[1])};
    if (!intact[0] && !intact[1]) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: both headers, at bytes 0 and %d, are damaged",
                       file->path, MB_HEADER_SPACING);
    }
    const mb_header headers[2] = {decode(copies[0]), decode(copies[1])};
    const unsigned newest =
        !intact[0] || (intact[1] && headers[1].generation > headers[0].generation);
    const char *const fault = find_impossibility(copies[newest], &headers[newest], file_size);
    if (fault != NULL) {
        return MB_FAIL(MB_ERR_CORRUPT, "%s: the header at byte %u is wrong: %s", file->path,
                       newest * MB_HEADER_SPACING, fault);
    }
    *pair = (mb_header_pair){headers[newest], newest, !intact[!newest], file_size};
    return MB_OK;
}
