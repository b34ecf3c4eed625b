/* Temporary files are entered in the disk's directory like any other, so that they can be found
 * after a crash. Their names carry the mb_disk_session in which they were made: a file of an
 * earlier session has lost its handle, and one of this session may still have it. */
#ifndef HEAP_TEMPORARY_H
#define HEAP_TEMPORARY_H

#include "heap/heap_handle.h"

bool mb_heap_is_temporary_name(const char *name);

/* Makes a name that no other temporary file has. */
mb_status mb_heap_choose_temporary_name(mb_disk *disk, char name[MB_MAX_NAME_LENGTH + 1]);

/* Drops the temporary files of earlier sessions. `scratch` is a page long. */
mb_status mb_heap_reclaim(mb_disk *disk, mb_pool *pool, uint8_t *scratch);

#endif
