/* Usage: stack DB WORD...
 * Each word is a number to push, or "pop". They are carried out all or none. */
#include "stack.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static mb_status carry_out(const stack *numbers, const char *word)
{
    if (strcmp(word, "pop") == 0) {
        uint64_t value;
        const mb_status status = stack_pop(numbers, &value);
        if (status == MB_OK) {
            printf("%" PRIu64 "\n", value);
        }
        return status;
    }
    char *end;
    errno = 0;
    const uint64_t value = strtoull(word, &end, 10);
    if (word[0] < '0' || word[0] > '9' || *end != '\0' || errno != 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "'%s' is neither a 64-bit number nor pop", word);
    }
    return stack_push(numbers, value);
}

static mb_status update(mb_disk *disk, char **words)
{
    mb_pool *pool = NULL;
    stack numbers;
    mb_status status = mb_pool_create(mb_disk_device(disk), &(mb_pool_options){.frames = 2}, &pool);
    if (status == MB_OK) {
        status = stack_open(disk, pool, "numbers", &numbers);
    }
    for (; status == MB_OK && *words != NULL; words++) {
        status = carry_out(&numbers, *words);
    }
    if (status == MB_OK) {
        status = mb_pool_sync(pool);
    }
    /* After a sync these drop nothing. After a failure they drop the whole update. */
    mb_pool_discard(pool);
    mb_disk_discard(disk);
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fputs("Usage: stack DB WORD...\n", stderr);
        return 2;
    }
    mb_disk *disk;
    mb_status status = mb_disk_open(argv[1], NULL, &disk);
    if (status == MB_OK) {
        status = update(disk, argv + 2);
    }
    if (fflush(stdout) != 0 && status == MB_OK) {
        status = MB_FAIL(MB_ERR_IO, "cannot write to standard output");
    }
    if (status != MB_OK) {
        fprintf(stderr, "stack: %s\n", mb_last_error());
    }
    return status == MB_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
