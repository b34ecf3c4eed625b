/* The structural check of a heap file. */
#ifndef HEAP_HEAP_CHECK_H
#define HEAP_HEAP_CHECK_H

#include <minibase/check.h>

/* The `check` of mb_heap_layer(). It pins at most 3 pages. */
mb_status mb_heap_check(const mb_layer_file *file, mb_checker *checker);

#endif
