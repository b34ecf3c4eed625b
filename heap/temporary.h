/* Temporary files are entered in the disk's directory like any other, so that they can be found
 * after a crash. Their names carry the mb_disk_session in which they were made: a file of an
 * earlier session has lost its handle, and one of this session may still have it. */
#ifndef HEAP_TEMPORARY_H
#define HEAP_TEMPORARY_H

#include "heap/file.h"

bool mb_heap_is_temporary_name(const char *name);

/* Gives the file, whose `id` is set, a temporary name. */
void mb_heap_name_temporary(mb_heap_file *file);

/* Drops the temporary files of earlier sessions. `scratch` is a page long. */
mb_status mb_heap_reclaim(mb_disk *disk, mb_pool *pool, uint8_t *scratch);

#endif
