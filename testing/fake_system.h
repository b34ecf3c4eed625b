/* A file system in memory, with room for one database file, to put under a disk:
 *
 *     fake_system *fake = fake_system_create();
 *     mb_disk_create_on(&fake->system, "any.db", NULL, &disk);      (storage/disk.h)
 *
 * It counts calls, fails them on request, and keeps a journal from which power_cut.h builds what a
 * power cut could leave. It has locks on ranges, but its flock refuses nobody. It is for one thread
 * at a time. */
#ifndef TESTING_FAKE_SYSTEM_H
#define TESTING_FAKE_SYSTEM_H

#include "storage/os/system.h"

#include <minibase/base.h>

/* Kinds of call, to be or-ed. */
enum {
    FAKE_READS = 1,
    FAKE_WRITES = 2,
    FAKE_FLUSHES = 4,
    FAKE_OTHERS = 8, /* all else but close and unlink */
    FAKE_ALL = 15
};

/* Ways to fail beside an errno. A write that fails with EIO or ENOSPC first scribbles on its range,
 * and a flush that fails leaves unknown which writes were lost, as in Linux. */
enum {
    FAKE_SHORT = -1, /* a transfer moves only a part of its bytes; other calls succeed */
    FAKE_KILLED = -2 /* the call has no effect at all, as if the process were dead */
};

typedef struct fake_bytes {
    uint8_t *data;
    size_t size;
    size_t capacity;
} fake_bytes;

typedef enum fake_event_kind {
    FAKE_EVENT_WRITE,
    FAKE_EVENT_TRUNCATE,
    FAKE_EVENT_FLUSH,
    FAKE_EVENT_FAILED_FLUSH,
    FAKE_EVENT_NAME,
    FAKE_EVENT_DIRECTORY_FLUSH,
    FAKE_EVENT_SYNC_BEGINS,
    FAKE_EVENT_SYNC_RETURNED
} fake_event_kind;

typedef struct fake_event {
    fake_event_kind kind;
    size_t offset; /* in the file; for TRUNCATE the new size */
    size_t size;
    size_t data_at; /* in `written` */
} fake_event;

typedef struct fake_counts {
    uint64_t reads, writes, flushes; /* calls */
    uint64_t bytes_read, bytes_written;
} fake_counts;

enum { FAKE_DESCRIPTORS = 32 };

typedef struct fake_descriptor {
    bool is_open;
    bool is_directory;
    bool has_lock; /* on one range of bytes */
    off_t first;
    off_t last;
} fake_descriptor;

typedef struct fake_system {
    mb_system system;
    fake_bytes file; /* as a reader sees it; a test may change it */
    bool exists;     /* the file has its name */
    size_t room;     /* 0, or the size beyond which the file cannot grow */
    fake_descriptor descriptors[FAKE_DESCRIPTORS];
    int open_descriptors;
    fake_counts counts; /* a test may reset them */

    bool recording; /* set it before the file is created, to keep the journal */
    fake_bytes events;
    fake_bytes written;

    unsigned failing_kinds;
    uint64_t calls_until_failure;
    int error;
    bool lasting;
    bool has_failed;
} fake_system;

fake_system *fake_system_create(void);
void fake_system_destroy(fake_system *fake);

/* Replaces the file, which then exists. */
void fake_system_set_file(fake_system *fake, const void *data, size_t size);

/* Fails the `nth` call of these kinds from now, counted from 1, and if `lasting` all after it. */
void fake_system_fail(fake_system *fake, unsigned kinds, uint64_t nth, int error, bool lasting);

/* Stops failing, and says whether any call was failed. */
bool fake_system_restore(fake_system *fake);

/* Adds an event without data to the journal. */
void fake_system_note(fake_system *fake, fake_event_kind kind);

/* New bytes are zeros. */
void fake_bytes_resize(fake_bytes *bytes, size_t size);
void fake_bytes_put(fake_bytes *bytes, size_t offset, const void *data, size_t size);

#endif
