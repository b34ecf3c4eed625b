/* Loads a delimited table into a heap file, one tuple for each row. */
#ifndef CLI_QUERIES_TABLE_LOAD_H
#define CLI_QUERIES_TABLE_LOAD_H

#include "input/table_outline.h"

#include <minibase/heap.h>

/* PostgreSQL's. */
enum { TABLE_PAGE_SIZE = 8192 };

/* The heap file has pages of TABLE_PAGE_SIZE. A table of no rows, or of more than `max_rows`, is an
 * error. Doubts about the data are said on standard error. */
mb_status table_load(const stream_source *source, const table_settings *settings, uint64_t max_rows,
                     mb_heap *heap);

/* The same for a made-up table in the shape of the CS186 course's: 2,400 rows of 9 fields, of which
 * the first is `name`, one letter, and the second counts from 1. It is the same on every run. */
mb_status table_generate(const char *name, const table_settings *settings, mb_heap *heap);

#endif
