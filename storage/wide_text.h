/* Converts text between UTF-8 and a wide encoding, UTF-16 or UTF-32. It is written out here,
 * because on some systems iconv is a further library. A byte-order mark is converted like any
 * character. */
#ifndef STORAGE_WIDE_TEXT_H
#define STORAGE_WIDE_TEXT_H

#include "base/encoding.h"
#include "base/whole_file.h"

/* Both replace `text`, and leave it as it was after a failure. `path` is for the message.
 * MB_ERR_CORRUPT: the text is not valid in the encoding that it is converted from. */
mb_status mb_wide_text_decode(const char *path, mb_encoding wide, mb_bytes *text);
mb_status mb_wide_text_encode(const char *path, mb_encoding wide, mb_bytes *text);

#endif
