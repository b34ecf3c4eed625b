/* One block file: fixed-length records as text, however an editor has saved them.
 *
 * The file may start with a byte-order mark and may be UTF-16, and line ends of any kind may stand
 * between and around its records. None of that is part of the page, and a write keeps all of it.
 * A record holds no line end and no NUL, which is what tells a wrong file from a decorated one. */
#ifndef STORAGE_BLOCK_FILE_H
#define STORAGE_BLOCK_FILE_H

#include <minibase/storage.h>

/* `shape` has no zero field. MB_ERR_CORRUPT: the file does not hold exactly a page of records. */
mb_status mb_block_file_read(const char *path, const mb_block_options *shape, char *page);

/* Replaces the file, whole or not at all. MB_ERR_ARGUMENT: the page would not read back. */
mb_status mb_block_file_write(const char *path, const mb_block_options *shape, const char *page);

#endif
