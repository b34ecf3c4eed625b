#include "cli/shell/staging.h"

#include <assert.h>
#include <string.h>

static mb_status staged_read(void *context, mb_page_id block, void *data)
{
    const shell_staging *const staging = context;
    assert(block == staging->block);
    (void)block;
    memcpy(data, staging->records, sizeof staging->records);
    return MB_OK;
}

static mb_status write_through(void *context, mb_page_id block, const void *data)
{
    const shell_staging *const staging = context;
    return staging->table->write(staging->table->context, block, data);
}

void shell_staging_init(shell_staging *staging, mb_device *table)
{
    staging->device = (mb_device){.context = staging,
                                  .page_size = SHELL_BLOCK_SIZE,
                                  .read = staged_read,
                                  .write = write_through};
    staging->table = table;
    staging->block = MB_NO_PAGE;
}

mb_status shell_stage(shell_staging *staging, mb_page_id block)
{
    const mb_status status = staging->table->read(staging->table->context, block, staging->records);
    staging->block = status == MB_OK ? block : MB_NO_PAGE;
    return status;
}
