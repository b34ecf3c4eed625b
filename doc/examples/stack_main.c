/* Usage: stack DB WORD...
 * Each word is a number to push, "pop", "sync" or "rollback". There is a sync at the end, unless a
 * word fails. Without a word, the program checks the database. */
#include "stack.h"

#include <errno.h>
#include <inttypes.h>
#include <minibase/minibase.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static mb_status pop(const stack *numbers)
{
    uint64_t value;
    const mb_status status = stack_pop(numbers, &value);
    if (status == MB_OK) {
        printf("%" PRIu64 "\n", value);
    }
    return status;
}

static mb_status push(const stack *numbers, const char *word)
{
    char *end;
    errno = 0;
    const uint64_t value = strtoull(word, &end, 10);
    if (word[0] < '0' || word[0] > '9' || *end != '\0' || errno != 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "'%s' is not a 64-bit number, pop, sync or rollback", word);
    }
    return stack_push(numbers, value);
}

static mb_status update(mb_disk *disk, mb_pool *pool, char **words)
{
    stack numbers;
    mb_status status = stack_open(disk, pool, "numbers", &numbers);
    for (; status == MB_OK && *words != NULL; words++) {
        if (strcmp(*words, "sync") == 0) {
            status = mb_pool_sync(pool);
        } else if (strcmp(*words, "rollback") == 0) {
            status = mb_pool_rollback(pool);
        } else {
            status = strcmp(*words, "pop") == 0 ? pop(&numbers) : push(&numbers, *words);
        }
    }
    return status == MB_OK ? mb_pool_sync(pool) : status;
}

static mb_status check(mb_disk *disk, mb_pool *pool)
{
    const mb_layer *const layers[] = {&stack_layer, mb_heap_layer(), mb_btree_layer(), NULL};
    mb_check_result result;
    const mb_status status = mb_check(disk, pool, &(mb_check_options){.layers = layers}, &result);
    if (status == MB_OK) {
        printf("%" PRIu64 " pages are sound, and %" PRIu64 " have no known owner\n",
               result.owned_pages, result.unowned_pages);
    }
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fputs("Usage: stack DB WORD...\n", stderr);
        return 2;
    }
    const bool checks = argc == 2;
    mb_disk *disk = NULL;
    mb_pool *pool = NULL;
    mb_status status = mb_disk_open(argv[1], &(mb_disk_options){.snapshot = checks}, &disk);
    if (status == MB_OK) {
        const mb_pool_options options = {.frames = 8, .policy = "adaptive"};
        status = mb_pool_create(mb_disk_device(disk), &options, &pool);
    }
    if (status == MB_OK) {
        status = checks ? check(disk, pool) : update(disk, pool, argv + 2);
    }
    if (fflush(stdout) != 0 && status == MB_OK) {
        status = MB_FAIL(MB_ERR_IO, "cannot write to standard output");
    }
    if (status != MB_OK) {
        fprintf(stderr, "stack: %s\n", mb_last_error());
    }
    /* Discarding drops every change since the last sync. After a success there is no such change,
     * because `update` ends with a sync. */
    mb_pool_discard(pool);
    mb_disk_discard(disk);
    return status == MB_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
