/* Block files for the tests, in the test's scratch directory. */
#ifndef TESTS_STORAGE_BLOCK_FILES_H
#define TESTS_STORAGE_BLOCK_FILES_H

#include <minibase/storage.h>

/* A block of three records of four bytes, so that a test can spell out a whole file. */
enum { SMALL_BLOCK = 12 };
extern const mb_block_options small_shape;

/* A file's contents, which may hold NUL. */
typedef struct contents {
    const char *data;
    size_t size;
} contents;

#define CONTENTS(literal) ((contents){literal, sizeof(literal) - 1})

const char *table_path(void);
mb_device *open_small_table(void);

void put_file(const char *name, contents wanted);
bool file_holds(const char *name, contents expected);
size_t count_files(void);

#endif
