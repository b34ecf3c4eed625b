/* The structural check: are the files of each layer well formed, and does each page have one owner?
 *
 * Checksums prove that a page is as it was written. They cannot find a wrong link that a program
 * wrote. For that, mb_check goes through the disk's directory. It gives each file to the `check`
 * function of the file's layer, which claims and verifies the file's pages.
 *
 * Caveats first:
 *   - Nothing may change the database during a check. To check beside a writer, use a snapshot.
 *   - A page that nobody claims is not a fault, because a layer that the check was not given may
 *     own it. If you gave it all your layers, such a page has leaked. */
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

    /* Both may be NULL. `text` is one sentence, and lasts until the function returns. */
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

/* Checks the database as `pool` sees it, with the changes that are not yet synced. It changes
 * nothing, and goes on past faults. `result` may be NULL. MB_ERR_CORRUPT: there were faults, and
 * mb_last_error() gives the first. After any other failure the check is incomplete. */
MB_API mb_status mb_check(mb_disk *disk, mb_pool *pool, const mb_check_options *options,
                          mb_check_result *result);

/* ---- For a layer's `check` function ----
 *
 * The header page is claimed already. Claim each other page before you pin it. A fault is an
 * MB_ERR_CORRUPT with its error text, as in the layer's other calls. Return it to give up on this
 * file, or pass it to mb_check_report to go on and find more. */

/* Notes that the file owns `page`. MB_ERR_CORRUPT: the page is not allocated, or is claimed
 * already. Do not follow such a link; then no cycle of links can make the check run for ever. */
MB_API mb_status mb_check_claim(mb_checker *checker, mb_page_id page);

/* If `status` is MB_ERR_CORRUPT, reports mb_last_error() as a fault and returns MB_OK. Returns any
 * other status as it is. */
MB_API mb_status mb_check_report(mb_checker *checker, mb_status status);

#ifdef __cplusplus
}
#endif

#endif
