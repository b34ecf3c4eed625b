/* The steps of mb_pool_prefetch that a thread-safe pool shares. */
#ifndef BUFFER_PREFETCH_H
#define BUFFER_PREFETCH_H

#include "buffer/batch.h"

/* Unpins the pages of a batch that has been read or, if `reading` failed, forgets them. */
void mb_prefetch_finish(mb_pool *pool, const mb_batch *batch, mb_status reading);

#endif
