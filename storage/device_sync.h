/* A sync that says when it has fixed its contents, so that a shared pool can let new updates begin
 * while the slow part, the fsync, is still under way. */
#ifndef STORAGE_DEVICE_SYNC_H
#define STORAGE_DEVICE_SYNC_H

#include <minibase/storage.h>

typedef void mb_sync_sealed(void *listener);

/* Calls the device's `sync`, if it has one. It calls `sealed` exactly once, on this thread. For a
 * database file that is at the moment from which no change can become part of this sync, and
 * `sealed` must not call the disk. For any other device it is before the sync. */
mb_status mb_device_sync(const mb_device *device, mb_sync_sealed *sealed, void *listener);

#endif
