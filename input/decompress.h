/* Recognises compressed data by its first bytes, and unpacks it a piece at a time. */
#ifndef INPUT_DECOMPRESS_H
#define INPUT_DECOMPRESS_H

#include <minibase/base.h>

/* Bytes that have been read and not yet used. */
typedef struct byte_span {
    const uint8_t *start;
    size_t size;
} byte_span;

typedef struct decompressor decompressor;

/* Whether more bytes could still turn `opening` into the mark of a compressed file. */
bool decompress_is_undecided(byte_span opening);

/* `*opened` is NULL for plain data. MB_ERR_CORRUPT: a kind that is known but not read, such as xz.
 * `name` is for messages, and is borrowed. */
mb_status decompress_open(byte_span opening, const char *name, decompressor **opened);
void decompress_close(decompressor *unpacker);

/* Advances `packed`. It gives no bytes only if it has used all of them and needs more. */
mb_status decompress_some(decompressor *unpacker, byte_span *packed, void *buffer, size_t capacity,
                          size_t *size);

/* At the end of the input: fails if that came in the middle of a frame. */
mb_status decompress_finish(const decompressor *unpacker);

#endif
