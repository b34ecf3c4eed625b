/* What all devices share. */
#include <minibase/storage.h>

void mb_device_close(mb_device *device)
{
    if (device != NULL && device->close != NULL) {
        device->close(device->context);
    }
}
