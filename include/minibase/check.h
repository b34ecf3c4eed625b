/* The structural check tests that the files of each layer (layer.h) are well formed, and that each
 * page belongs to one file.
 *
 * Checksums prove that a page is as it was written. They cannot find a wrong link that a program
 * wrote. For that, mb_check goes through the disk's directory, and gives each file to the `check`
 * function of the file's layer. That function verifies each of the file's pages, and claims it: it
 * tells the checker that the file owns the page. Damage that the check finds is called a fault.
 *
 * Caveats first:
 *   - Nothing may change the database during a check. To check while a writer goes on, use a
 *     snapshot.
 *   - A page that nobody claims is not a fault, because it may belong to a layer that you did not
 *     list. If you listed all your layers, the page has leaked: it is allocated, but never used. */
#ifndef MINIBASE_CHECK_H
#define MINIBASE_CHECK_H

#include <minibase/layer.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Running a check ---- */

typedef enum mb_finding {
    MB_FINDING_FAULT, /* a file is damaged, or is of a format too new to check */
    MB_FINDING_NOTE   /* pages have no known owner, or a name leads to a free page */
} mb_finding;

typedef struct mb_check_options {
    /* The layers to check, such as mb_heap_layer(). The list ends with NULL. */
    const mb_layer *const *layers;

    /* `report` is called for each finding, and `progress` from time to time. Both may be NULL.
     * `text` is one sentence, and lasts until `report` returns. */
    void (*report)(void *context, mb_finding finding, const char *text);
    void (*progress)(void *context, uint64_t claimed_pages, uint64_t allocated_pages);
    void *context;
} mb_check_options;

typedef struct mb_check_result {
    uint64_t files;         /* directory entries that belong to one of the layers */
    uint64_t other_entries; /* the rest of the directory */
    uint64_t owned_pages;
    uint64_t unowned_pages; /* allocated, but not claimed */
    uint64_t faults;
} mb_check_result;

/* Checks the database as `pool` sees it, so changes that are not yet synced are included. It
 * changes nothing, and goes on after a fault. `result` may be NULL.
 * MB_ERR_CORRUPT: there were faults, and mb_last_error() gives the first. After any other error,
 *   the check is incomplete. */
MB_API mb_status mb_check(mb_disk *disk, mb_pool *pool, const mb_check_options *options,
                          mb_check_result *result);

/* ---- For a layer's `check` function ----
 *
 * The file's header page is claimed already. Claim each other page before you pin it. When you find
 * a fault, make an MB_ERR_CORRUPT with an error text, as in the layer's other calls. Return it to
 * stop checking this file, or pass it to mb_check_report to go on and find more. */

/* Records that the file owns `page`.
 * MB_ERR_CORRUPT: the page is not allocated, or is claimed already. Do not follow the link to it
 *   then. This keeps the check from running for ever when links form a circle. */
MB_API mb_status mb_check_claim(mb_checker *checker, mb_page_id page);

/* If `status` is MB_ERR_CORRUPT, reports mb_last_error() as a fault and returns MB_OK. Returns any
 * other status as it is. */
MB_API mb_status mb_check_report(mb_checker *checker, mb_status status);

#ifdef __cplusplus
}
#endif

#endif
