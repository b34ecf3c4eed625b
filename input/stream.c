/* Plain data goes from read(2) straight into the caller's buffer. Only compressed data, and the
 * first bytes of any file, pass through the stream's own. */
#include "input/stream.h"

#include "base/compiler.h"
#include "base/error.h"
#include "input/decompress.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STORED_BUFFER_SIZE = 1 << 16 };

struct stream {
    stream_source source; /* its path is not kept */
    char *name;
    int descriptor; /* -1 for memory */
    bool owns_descriptor;
    bool recognised;        /* the first bytes have been looked at */
    bool ended;             /* the source has said so; a terminal would not say it twice */
    decompressor *unpacker; /* NULL for plain data */
    stream_progress progress;
    byte_span unused; /* within `stored` */
    uint8_t stored[STORED_BUFFER_SIZE];
};

static mb_status open_descriptor(stream *input, const char *path)
{
    input->owns_descriptor = strcmp(path, "-") != 0;
    input->descriptor = input->owns_descriptor ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    struct stat facts;
    if (input->descriptor < 0 || fstat(input->descriptor, &facts) != 0) {
        return MB_FAIL_ERRNO("%s: cannot open", input->name);
    }
    if (S_ISDIR(facts.st_mode)) {
        return MB_FAIL(MB_ERR_IO, "%s: this is a directory, not a file", input->name);
    }
    input->progress.total = S_ISREG(facts.st_mode) ? (uint64_t)facts.st_size : 0;
    return MB_OK;
}

mb_status stream_open(const stream_source *source, stream **opened)
{
    *opened = NULL;
    stream *const input = calloc(1, sizeof *input);
    if (input == NULL) {
        return MB_FAIL_MEMORY("reading a file");
    }
    input->source = *source;
    input->source.path = NULL;
    input->descriptor = -1;
    input->recognised = source->is_raw;
    input->progress.total = source->size;
    input->unused.start = input->stored;
    input->name = strdup(strcmp(source->path, "-") == 0 ? "standard input" : source->path);

    mb_status status = input->name == NULL ? MB_FAIL_MEMORY("a file's name") : MB_OK;
    if (status == MB_OK && source->memory == NULL) {
        status = open_descriptor(input, source->path);
    }
    if (status != MB_OK) {
        stream_close(input);
        return status;
    }
    *opened = input;
    return MB_OK;
}

void stream_close(stream *input)
{
    if (input == NULL) {
        return;
    }
    if (input->owns_descriptor && input->descriptor >= 0) {
        close(input->descriptor); /* nothing was written, so nothing can be lost */
    }
    decompress_close(input->unpacker);
    free(input->name);
    free(input);
}

static mb_status read_descriptor(stream *input, void *buffer, size_t capacity, size_t *size)
{
    const stream_source *const source = &input->source;
    for (;;) {
        if (source->wait != NULL && !source->wait(source->wait_context, input->descriptor)) {
            errno = EINTR;
            break;
        }
        const ssize_t result = read(input->descriptor, buffer, capacity);
        if (result >= 0) {
            *size = (size_t)result;
            return MB_OK;
        }
        /* Whoever shares the pipe with us may have made it non-blocking. */
        struct pollfd readable = {.fd = input->descriptor, .events = POLLIN};
        const bool has_waited = errno == EAGAIN && poll(&readable, 1, -1) >= 0;
        if (!has_waited && errno != EINTR) {
            break;
        }
    }
    return MB_FAIL_ERRNO("%s: cannot read", input->name);
}

static mb_status read_stored(stream *input, void *buffer, size_t capacity, size_t *size)
{
    *size = 0;
    if (input->ended) {
        return MB_OK;
    }
    if (input->source.memory != NULL) {
        *size = MB_MIN(capacity, input->source.size - (size_t)input->progress.done);
        memcpy(buffer, (const uint8_t *)input->source.memory + input->progress.done, *size);
    } else {
        const mb_status status = read_descriptor(input, buffer, capacity, size);
        if (status != MB_OK) {
            return status;
        }
    }
    input->ended = *size == 0;
    input->progress.done += *size;
    return MB_OK;
}

static mb_status recognise(stream *input)
{
    while (!input->ended && decompress_is_undecided(input->unused)) {
        size_t size;
        const mb_status status = read_stored(input, input->stored + input->unused.size,
                                             sizeof input->stored - input->unused.size, &size);
        if (status != MB_OK) {
            return status;
        }
        input->unused.size += size;
    }
    const mb_status status = decompress_open(input->unused, input->name, &input->unpacker);
    input->recognised = status == MB_OK;
    return status;
}

static mb_status read_compressed(stream *input, void *buffer, size_t capacity, size_t *size)
{
    for (;;) {
        mb_status status = decompress_some(input->unpacker, &input->unused, buffer, capacity, size);
        if (status != MB_OK || *size > 0) {
            return status;
        }
        input->unused.start = input->stored;
        status = read_stored(input, input->stored, sizeof input->stored, &input->unused.size);
        if (status != MB_OK) {
            return status;
        }
        if (input->ended) {
            return decompress_finish(input->unpacker);
        }
    }
}

mb_status stream_read(stream *input, void *buffer, size_t capacity, size_t *size)
{
    *size = 0;
    const mb_status status = input->recognised ? MB_OK : recognise(input);
    if (status != MB_OK) {
        return status;
    }
    if (input->unpacker != NULL) {
        return read_compressed(input, buffer, capacity, size);
    }
    if (input->unused.size == 0) {
        return read_stored(input, buffer, capacity, size);
    }
    *size = MB_MIN(capacity, input->unused.size);
    memcpy(buffer, input->unused.start, *size);
    input->unused.start += *size;
    input->unused.size -= *size;
    return MB_OK;
}

const char *stream_name(const stream *input)
{
    return input->name;
}

stream_progress stream_get_progress(const stream *input)
{
    return (stream_progress){input->progress.done - input->unused.size, input->progress.total};
}
