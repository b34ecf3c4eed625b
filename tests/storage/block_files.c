#include "tests/storage/block_files.h"

#include "tests/support/harness.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>

const mb_block_options small_shape = {.record_size = 4, .records_per_block = 3};

const char *table_path(void)
{
    return test_scratch_path(".");
}

mb_device *open_small_table(void)
{
    mb_device *device = NULL;
    CHECK_OK(mb_block_device_open(table_path(), &small_shape, &device));
    return device;
}

void put_file(const char *name, contents wanted)
{
    FILE *const file = fopen(test_scratch_path(name), "wb");
    CHECK(file != NULL);
    CHECK_EQUAL(fwrite(wanted.data, 1, wanted.size, file), wanted.size);
    CHECK_EQUAL(fclose(file), 0);
}

bool file_holds(const char *name, contents expected)
{
    char data[256];
    FILE *const file = fopen(test_scratch_path(name), "rb");
    CHECK(file != NULL);
    const size_t size = fread(data, 1, sizeof data, file);
    CHECK_EQUAL(fclose(file), 0);
    return size == expected.size && memcmp(data, expected.data, size) == 0;
}

size_t count_files(void)
{
    DIR *const directory = opendir(table_path());
    CHECK(directory != NULL);
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(directory)) != NULL;) {
        count += strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
    }
    CHECK_EQUAL(closedir(directory), 0);
    return count;
}
