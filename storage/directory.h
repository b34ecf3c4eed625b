/* The directory: names, each with a page id.
 *
 * In the file it is a row of parts, each one page of entries in no order. A name stays in the part
 * that it was put in, so adding or removing one changes one part. All names are also in memory, in
 * an index. A zeroed struct is an empty directory. */
#ifndef STORAGE_DIRECTORY_H
#define STORAGE_DIRECTORY_H

#include "storage/cow/store.h"
#include "storage/name_index.h"

typedef struct mb_directory_part {
    mb_name *names; /* linked by next_in_part */
    uint32_t bytes; /* that their entries take */
} mb_directory_part;

typedef struct mb_directory {
    mb_name_index index;
    mb_directory_part *parts;
    uint32_t part_count;
    uint32_t part_capacity;
    mb_number_set roomy_parts;   /* those with room for the longest entry */
    mb_number_set changed_parts; /* those that differ from the store's */
} mb_directory;

mb_status mb_directory_load(mb_directory *directory, mb_store *store);
mb_status mb_directory_save(mb_directory *directory, mb_store *store);
void mb_directory_release(mb_directory *directory);

/* Packs the names into fewer parts, if they fit in fewer. */
void mb_directory_shrink(mb_directory *directory, mb_store *store);

/* After the store's rollback: reads the changed parts again. After a failure it can be repeated. */
mb_status mb_directory_roll_back(mb_directory *directory, mb_store *store);

/* These check the name, and fail as the public calls do. */
mb_status mb_directory_add(mb_directory *directory, mb_store *store, const char *text,
                           mb_page_id first);
mb_status mb_directory_find(mb_directory *directory, const mb_store *store, const char *text,
                            mb_name **name);
mb_status mb_directory_remove(mb_directory *directory, mb_store *store, const char *text);

#endif
