/* The bytes of a user's file, pipe or buffer, decompressed if they are zstd or gzip.
 *
 * Compression is recognised by content, and frames or members may follow one another. Damage and
 * truncation are MB_ERR_CORRUPT. No call waits for more input than its result needs. */
#ifndef INPUT_STREAM_H
#define INPUT_STREAM_H

#include <minibase/base.h>

typedef struct stream stream;

/* Where the bytes come from: `(stream_source){.path = path}` is the usual case. */
typedef struct stream_source {
    const char *path; /* "-" is standard input, which is left open */

    /* If not NULL, these bytes are read and `path` only names them. They are borrowed. */
    const void *memory;
    size_t size;

    bool is_raw; /* give the bytes as they are stored, even if they look compressed */

    /* Optional. It is called before each read(2) of `descriptor`, and again if a signal interrupts
     * one, so it is the place for ppoll. If it returns false, the call under way fails with
     * MB_ERR_IO and errno EINTR. Without it, interrupted reads are retried. */
    bool (*wait)(void *context, int descriptor);
    void *wait_context;
} stream_source;

/* Counted in stored bytes, before decompression. */
typedef struct stream_progress {
    uint64_t done;
    uint64_t total; /* 0 if it is unknown, as for a pipe */
} stream_progress;

/* Reads nothing yet. */
mb_status stream_open(const stream_source *source, stream **opened);
void stream_close(stream *input);

/* Gives from 1 to `capacity` bytes, or 0 at the end. `capacity` is not 0. */
mb_status stream_read(stream *input, void *buffer, size_t capacity, size_t *size);

/* For messages: the path, or "standard input". */
const char *stream_name(const stream *input);
stream_progress stream_get_progress(const stream *input);

#endif
