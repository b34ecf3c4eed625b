/* Removes a file, all or nothing. */
#ifndef HEAP_DROP_H
#define HEAP_DROP_H

#include "heap/file.h"

/* As mb_heap_drop. It pins 2 pages, and reads no record page, so it works on a damaged one. */
mb_status mb_heap_file_drop(const mb_heap_file *file);

#endif
