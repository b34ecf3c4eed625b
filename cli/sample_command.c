/* minibase sample: makes the table that the shell works on, all of it or nothing. */
#include "base/error.h"
#include "base/whole_file.h"
#include "cli/cli.h"
#include "cli/shell/database_table.h"
#include "cli/shell/records.h"
#include "sim/report/escape.h"

#include <dirent.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A record has two digits for its block, and three for its own number. */
enum { DEFAULT_BLOCKS = 7, MAX_BLOCKS = 99, NUMBER_MODULUS = 1000 };

static void fill_blocks(char *blocks, uint32_t count)
{
    for (uint32_t record = 1; record <= count * SHELL_BLOCK_RECORDS; record++) {
        const uint32_t number = record % NUMBER_MODULUS;
        char text[2 * SHELL_RECORD_SIZE]; /* the compiler cannot see that the block has 2 digits */
        snprintf(text, sizeof text,
                 "F%02" PRIu64 "-Rec%03" PRIu32 ", Name%03" PRIu32 ", address%03" PRIu32
                 ", age%03" PRIu32 ".",
                 shell_block_of(record), number, number, number, number);
        memcpy(blocks + (size_t)(record - 1) * SHELL_RECORD_SIZE, text, SHELL_RECORD_SIZE);
    }
}

static int is_block_file(const struct dirent *entry)
{
    const char *const name = entry->d_name;
    const size_t digits = name[0] == 'F' ? strspn(name + 1, "0123456789") : 0;
    const char *const suffix = name + 1 + digits;
    return digits > 0 && (strcmp(suffix, "") == 0 || strcmp(suffix, ".txt") == 0);
}

/* Any block file counts, not only those of our names: the two tables would mix. */
static mb_status check_no_table(const char *directory)
{
    struct dirent **found = NULL;
    const int count = scandir(directory, &found, is_block_file, alphasort);
    if (count < 0) {
        return MB_FAIL_ERRNO("%s: cannot read the directory", directory);
    }
    const mb_status status =
        count == 0 ? MB_OK
                   : MB_FAIL(MB_ERR_EXISTS, "%s/%s already exists, and sample never overwrites",
                             directory, found[0]->d_name);
    for (int i = 0; i < count; i++) {
        free(found[i]);
    }
    free(found);
    return status;
}

/* A path that had to be cut is still longer than PATH_MAX, so the system refuses it. */
typedef char block_path[PATH_MAX + 1];

static const char *name_block(block_path path, const char *directory, uint32_t block)
{
    snprintf(path, sizeof(block_path), "%s/F%" PRIu32 ".txt", directory, block);
    return path;
}

static mb_status write_block_files(const char *directory, const char *blocks, uint32_t count)
{
    block_path path;
    uint32_t written = 0;
    mb_status status = check_no_table(directory);
    while (status == MB_OK && written < count) {
        status =
            mb_whole_file_create(name_block(path, directory, written + 1),
                                 blocks + (size_t)written * SHELL_BLOCK_SIZE, SHELL_BLOCK_SIZE);
        written += status == MB_OK;
    }
    if (status == MB_OK) {
        status = mb_sync_parent_directory(name_block(path, directory, 1));
    }
    for (; status != MB_OK && written > 0; written--) {
        (void)unlink(name_block(path, directory, written)); /* the first failure is reported */
    }
    return status;
}

static mb_status write_directory(const char *directory, const char *blocks, uint32_t count)
{
    const bool is_new = mkdir(directory, S_IRWXU | S_IRWXG | S_IRWXO) == 0;
    if (!is_new && errno != EEXIST) {
        return MB_FAIL_ERRNO("%s: cannot create the directory", directory);
    }
    mb_status status = is_new ? mb_sync_parent_directory(directory) : MB_OK;
    if (status == MB_OK) {
        status = write_block_files(directory, blocks, count);
    }
    if (status != MB_OK && is_new) {
        (void)rmdir(directory);
    }
    return status;
}

/* Signals wait until the table is whole or gone, which takes a moment. */
static mb_status write_table(const char *path, bool is_database, uint32_t count)
{
    static char blocks[MAX_BLOCKS * SHELL_BLOCK_SIZE];
    fill_blocks(blocks, count);

    sigset_t all;
    sigset_t before;
    if (sigfillset(&all) != 0 || sigprocmask(SIG_BLOCK, &all, &before) != 0) {
        return MB_FAIL_ERRNO("cannot hold signals back");
    }
    const mb_status status = is_database ? shell_database_create(path, blocks, count)
                                         : write_directory(path, blocks, count);
    (void)sigprocmask(SIG_SETMASK, &before, NULL); /* it has just taken the same arguments */
    return status;
}

static cli_exit run(int argc, char **argv)
{
    const cli_command *const command = &cli_sample_command;
    const char *blocks = NULL;
    const char *directory = NULL;
    const char *database = NULL;
    const cli_option options[] = {{"blocks", &blocks, NULL},
                                  {"dir", &directory, NULL},
                                  {"db", &database, NULL},
                                  {NULL, NULL, NULL}};
    cli_operands operands;
    cli_parse(command, argc, argv, options, &operands);
    cli_check_table(command, directory, database);
    cli_check_operands(command, &operands, 0, 0, "no operand");
    const uint64_t count = cli_number(command, "--blocks", blocks, 1, MAX_BLOCKS, DEFAULT_BLOCKS);

    const char *path = database != NULL ? database : directory;
    if (path == NULL) {
        path = SHELL_DEFAULT_DIRECTORY;
    }
    const cli_exit code = cli_finish(write_table(path, database != NULL, (uint32_t)count));
    if (code == CLI_SUCCESS) {
        printf("Made %s: %" PRIu64 " block%s, records 1 to %" PRIu64 "\n", path, count,
               sim_plural(count), count * SHELL_BLOCK_RECORDS);
    }
    return code;
}

const cli_command cli_sample_command = {
    .name = "sample",
    .summary = "make the table of records that the shell works on",
    .help =
        "Usage: minibase sample [--blocks N] [--dir DIR | --db FILE]\n"
        "Makes a table for 'minibase shell', with 100 records of 40 bytes in each block.\n"
        "It never overwrites.\n"
        "\nOptions:\n"
        "  --blocks N  from 1 to 99 (default: 7)\n"
        "  --dir DIR   write the files F1.txt, F2.txt, ... here (default: " SHELL_DEFAULT_DIRECTORY
        ")\n"
        "  --db FILE   write a new database file instead\n"
        "\nExample:\n"
        "  minibase sample --blocks 20 --db records.db\n",
    .run = run,
};
