/* The directory's names in byte order, as a skip list (Pugh, 1990): lane 0 links every name, and
 * each lane above links about a quarter of the one below, so a search takes logarithmic time.
 * A zeroed struct is an empty index. */
#ifndef STORAGE_NAME_INDEX_H
#define STORAGE_NAME_INDEX_H

#include "base/random.h"

#include <minibase/base.h>

enum { MB_NAME_LANES = 16 };

typedef struct mb_name mb_name;
struct mb_name {
    const char *text; /* in the same allocation, after the lanes */

    /* For the directory to fill in. */
    mb_page_id first;
    uint32_t part;
    mb_name *next_in_part;

    mb_name *lanes[]; /* the next name in each lane that this one is in */
};

typedef struct mb_name_index {
    mb_name *lanes[MB_NAME_LANES]; /* the first name in each */
    mb_random random;
} mb_name_index;

void mb_name_index_release(mb_name_index *index);

/* These give NULL if there is no such name. */
mb_name *mb_name_index_find(mb_name_index *index, const char *text);
mb_name *mb_name_index_after(mb_name_index *index, const char *text);

/* The name must be new. NULL: out of memory. */
mb_name *mb_name_index_add(mb_name_index *index, const char *text);

/* Also frees the name. */
void mb_name_index_remove(mb_name_index *index, mb_name *name);

#endif
