/* Reads a trace of any format as a stream of requests. doc/traces.md describes the formats.
 *
 * Memory grows with the distinct page names and phase names, never with the trace's length. A
 * reader is for one thread at a time, and that includes the calls that look up names. */
#ifndef SIM_TRACE_TRACE_H
#define SIM_TRACE_TRACE_H

#include "input/stream.h"

#include <minibase/buffer.h>

enum {
    TRACE_MAX_WORD = 1024, /* bytes in the name of a page or a phase */
    TRACE_NAME_SIZE = TRACE_MAX_WORD + 1,
    TRACE_MAX_PHASES = 1 << 16,      /* distinct names */
    TRACE_MAX_BLOCK_COUNT = 1 << 20, /* pages in one row */
    TRACE_BATCH = 4096               /* a good capacity for trace_read */
};

typedef enum trace_verb {
    TRACE_READ,     /* pin, then unpin clean */
    TRACE_WRITE,    /* pin, then unpin dirty */
    TRACE_PIN,      /* flags: MB_PIN_SCAN, MB_PIN_BLANK */
    TRACE_UNPIN,    /* flags: MB_CLEAN or MB_DIRTY */
    TRACE_PREFETCH, /* a pin that is not counted as a request; flags: MB_PIN_SCAN */
    TRACE_DIRTY,    /* mark the page dirty, and keep the pin */
    TRACE_FLUSH,    /* write the page if it is dirty */
    TRACE_FREE,     /* the page leaves the pool and the policy; if pinned once, so does the pin */
    TRACE_PHASE     /* `page` is the phase's number, or TRACE_WARM_UP for "phase -" */
} trace_verb;

/* As it is written in a native trace. */
const char *trace_verb_name(trace_verb verb);

#define TRACE_WARM_UP UINT64_MAX

/* A page that is a number below this is its own id. Names, and the few larger numbers, get the ids
 * from here up, in the order of their first use. No page is MB_NO_PAGE. */
#define TRACE_FIRST_NAMED_PAGE (UINT64_MAX - UINT32_MAX)

/* 16 bytes. The reader checks the form of a request; whether it can be done is found in replay. */
typedef struct trace_request {
    mb_page_id page;
    uint64_t line : 48; /* from 1; in a binary trace, the record */
    uint8_t verb;       /* a trace_verb */
    uint8_t flags;      /* 0 unless the verb says otherwise */
} trace_request;

/* The command line's words as they were typed, or NULL. They are borrowed. */
typedef struct trace_options {
    const char *format;
    const char *column;
    const char *header;
    const char *separator;
    const char *skip;
    const char *encoding;
    const char *page_size, *radix, *unit;
    const char *size_column, *size_unit;
    const char *op_column, *reads, *writes;
    const char *volume_column;
    const char *where;

    /* Told, within trace_open and trace_read, where the reader took the likelier of two readings.
     * A command must set it, to cli_message, or the reader would guess in silence. */
    void (*warn)(const char *format, ...) MB_PRINTF(1, 2);
} trace_options;

/* The last entries of a command's table of cli_option, and their part of its help. */
/* clang-format off */
#define TRACE_OPTIONS(options)                                                                     \
    {"format", &(options).format, NULL},                                                           \
    {"column", &(options).column, NULL},                                                           \
    {"header", &(options).header, NULL},                                                           \
    {"separator", &(options).separator, NULL},                                                     \
    {"skip", &(options).skip, NULL},                                                               \
    {"encoding", &(options).encoding, NULL},                                                       \
    {"", NULL, NULL}, /* those above were in release 1.0.0, and keep their abbreviations */        \
    {"page-size", &(options).page_size, NULL},                                                     \
    {"radix", &(options).radix, NULL},                                                             \
    {"unit", &(options).unit, NULL},                                                               \
    {"size-column", &(options).size_column, NULL},                                                 \
    {"size-unit", &(options).size_unit, NULL},                                                     \
    {"op-column", &(options).op_column, NULL},                                                     \
    {"reads", &(options).reads, NULL},                                                             \
    {"writes", &(options).writes, NULL},                                                           \
    {"volume-column", &(options).volume_column, NULL},                                             \
    {"where", &(options).where, NULL}
/* clang-format on */

#define TRACE_OPTIONS_HELP                                                                         \
    "Reading TRACE (a file, or - for standard input; zstd and gzip are recognised):\n"             \
    "  --format F         native, references, arc, csv, tsv or oracle-general\n"                   \
    "                     (default: by the file's name, else native)\n"                            \
    "  --skip N           leave out the first N lines, such as a title\n"                          \
    "  --encoding E       the encoding, if it is not Unicode: for example windows-1252\n"          \
    "  --page-size BYTES  the trace holds addresses; divide them into pages of this size\n"        \
    "  --radix 10|16      the base of addresses without 0x (default: 16 if one has a letter)\n"    \
    "  --unit BYTES       addresses count units of this size, such as 512 (default: 1)\n"          \
    "If TRACE is a table (C is a column's name in the header, or its number from 1):\n"            \
    "  --column C         the column of the pages or the addresses\n"                              \
    "  --size-column C    the column of each request's size\n"                                     \
    "  --size-unit BYTES  sizes count units of this size (default: 1)\n"                           \
    "  --op-column C      the column with R, W, read, write or the like; other rows are skipped\n" \
    "  --reads A,B        the words in that column that mean a read; likewise --writes A,B\n"      \
    "  --volume-column C  the column of the disk or file that an address belongs to\n"             \
    "  --where C=V,C=V    read only the rows that have these values\n"                             \
    "  --header yes|no    whether the table has a header row (default: detected)\n"                \
    "  --separator S      between fields: one character, tab or space (default: detected)\n"

typedef struct trace_reader trace_reader;

/* Opens nothing. A failure is a wrong call: `CLI_REFUSE(command, "%s", mb_last_error())`. */
mb_status trace_check_options(const char *path, const trace_options *options);

/* It looks at the start of the trace, so it can fail as trace_read does. */
mb_status trace_open(const stream_source *source, const trace_options *options,
                     trace_reader **opened);
void trace_close(trace_reader *reader);

/* Gives the next requests, up to `capacity`; `*count` is 0 only at the end. A trace that neither
 * takes a pin nor needs one is a failure. Failures name the file and the line, and are final. */
mb_status trace_read(trace_reader *reader, trace_request *requests, size_t capacity, size_t *count);

/* Writes a page's name or number into `name`, and returns that. Without a `reader`, it is the
 * number. Names of pages and phases are valid UTF-8 without control characters, but may hold
 * markup, quotes and commas. */
const char *trace_page_name(const trace_reader *reader, mb_page_id page,
                            char name[TRACE_NAME_SIZE]);

/* Phases are numbered from 0 in the order of their first use; warm-up is not one of them. A name
 * lasts, at the same address, until the reader is closed. */
uint32_t trace_phase_count(const trace_reader *reader);
const char *trace_phase_name(const trace_reader *reader, uint32_t phase);

/* For messages, which read "NAME:LINE: cause". */
const char *trace_name(const trace_reader *reader);
stream_progress trace_get_progress(const trace_reader *reader);

#endif
