/* The structural check of a single file, for deciding how to drop it. */
#ifndef LAYER_CHECKER_H
#define LAYER_CHECKER_H

#include <minibase/check.h>

/* Runs the layer's `check` on an open file. MB_ERR_CORRUPT: it found a fault. */
mb_status mb_check_file(const mb_layer_file *file);

#endif
