#include "tests/buffer/rig.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static mb_status count_call(rig *self)
{
    const uint64_t call = ++self->calls;
    const uint64_t failing = self->failing_call;
    if (failing != 0 && (call == failing || (call > failing && self->failure_lasts))) {
        return MB_FAIL(MB_ERR_IO, "the rig failed call %" PRIu64, call);
    }
    return MB_OK;
}

static mb_status check_allocated(rig *self, mb_page_id id)
{
    if (id >= RIG_PAGES || !self->allocated[id]) {
        return MB_FAIL(MB_ERR_NOT_ALLOCATED, "the rig has no page %" PRIu64, id);
    }
    return MB_OK;
}

static void pass_gate(rig *self, const _Atomic bool *closed)
{
    if (*closed) {
        self->at_gate++;
        while (*closed) {
            usleep(100);
        }
        self->at_gate--;
    }
}

static mb_status begin_transfer(rig *self, const mb_page_buffer *pages, size_t count)
{
    self->transfers++;
    pass_gate(self, &self->gate_closed);
    mb_status status = count_call(self);
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        status = i > 0 && pages[i].id <= pages[i - 1].id
                     ? MB_FAIL(MB_ERR_ARGUMENT, "the pages are not in rising order")
                     : check_allocated(self, pages[i].id);
    }
    return status;
}

static mb_status read_many(void *context, const mb_page_buffer *pages, size_t count)
{
    rig *const self = context;
    const mb_status status = begin_transfer(self, pages, count);
    for (size_t i = 0; i < count; i++) {
        if (status == MB_OK) {
            memcpy(pages[i].data, self->pages[pages[i].id], RIG_PAGE_SIZE);
            self->reads++;
        } else {
            memset(pages[i].data, 0xEE, RIG_PAGE_SIZE / 2); /* a failed read may leave anything */
        }
    }
    return status;
}

static mb_status write_many(void *context, const mb_page_buffer *pages, size_t count)
{
    rig *const self = context;
    const mb_status status = begin_transfer(self, pages, count);
    for (size_t i = 0; i < count && status == MB_OK; i++) {
        memcpy(self->pages[pages[i].id], pages[i].data, RIG_PAGE_SIZE);
        self->writes++;
    }
    return status;
}

static mb_status read_one(void *context, mb_page_id id, void *data)
{
    return read_many(context, &(mb_page_buffer){id, data}, 1);
}

static mb_status write_one(void *context, mb_page_id id, const void *data)
{
    return write_many(context, &(mb_page_buffer){id, (void *)data}, 1);
}

/* First fit, for one thread at a time. */
static mb_status allocate(void *context, uint64_t count, mb_page_id *first)
{
    rig *const self = context;
    const mb_status status = count_call(self);
    uint64_t run = 0;
    for (mb_page_id id = 1; id < RIG_PAGES && status == MB_OK; id++) {
        run = self->allocated[id] ? 0 : run + 1;
        if (run == count) {
            *first = id + 1 - count;
            for (mb_page_id taken = *first; taken <= id; taken++) {
                memset(self->pages[taken], 0, RIG_PAGE_SIZE);
                self->allocated[taken] = true;
            }
            return MB_OK;
        }
    }
    return status != MB_OK ? status : MB_FAIL(MB_ERR_NO_SPACE, "the rig is full");
}

static mb_status probe(void *context, mb_page_id id)
{
    const mb_status status = count_call(context);
    return status != MB_OK ? status : check_allocated(context, id);
}

static mb_status deallocate(void *context, mb_page_id first, uint64_t count)
{
    rig *const self = context;
    const mb_status status = probe(self, first);
    for (uint64_t i = 0; i < count && status == MB_OK; i++) {
        self->allocated[first + i] = false;
    }
    return status;
}

static void copy_to_sync(rig *self)
{
    memcpy(self->synced_pages, self->pages, sizeof self->pages);
    for (size_t id = 0; id < RIG_PAGES; id++) {
        self->synced_allocated[id] = self->allocated[id];
    }
}

static mb_status sync_pages(void *context)
{
    rig *const self = context;
    self->syncs++;
    pass_gate(self, &self->sync_gate_closed);
    const mb_status status = count_call(self);
    if (status == MB_OK && self->device.rollback != NULL) {
        copy_to_sync(self);
    }
    return status;
}

static mb_status roll_back(void *context, mb_changed_pages *changed, void *listener)
{
    rig *const self = context;
    const mb_status status = count_call(self);
    for (mb_page_id id = 0; id < RIG_PAGES && status == MB_OK; id++) {
        if (self->allocated[id] != self->synced_allocated[id] ||
            (self->allocated[id] &&
             memcmp(self->pages[id], self->synced_pages[id], RIG_PAGE_SIZE) != 0)) {
            memcpy(self->pages[id], self->synced_pages[id], RIG_PAGE_SIZE);
            self->allocated[id] = self->synced_allocated[id];
            changed(listener, id, 1);
        }
    }
    return status;
}

void rig_keep_syncs(rig *self)
{
    copy_to_sync(self);
    self->device.rollback = roll_back;
}

static void abandon(void *context)
{
    ((rig *)context)->abandoned = true;
}

rig *rig_create(uint32_t pages, mb_pool_options options)
{
    rig *const self = calloc(1, sizeof *self);
    CHECK(self != NULL);
    self->device = (mb_device){.context = self,
                               .page_size = RIG_PAGE_SIZE,
                               .read = read_one,
                               .write = write_one,
                               .read_many = read_many,
                               .write_many = write_many,
                               .allocate = allocate,
                               .deallocate = deallocate,
                               .probe = probe,
                               .sync = sync_pages,
                               .abandon = abandon};
    for (uint32_t id = 1; id <= pages; id++) {
        self->allocated[id] = true;
        memset(self->pages[id], (uint8_t)id, RIG_PAGE_SIZE);
    }
    CHECK_OK(mb_pool_create(&self->device, &options, &self->pool));
    return self;
}

void rig_replace_pool(rig *self, mb_pool_options options)
{
    CHECK_OK(mb_pool_destroy(self->pool));
    CHECK_OK(mb_pool_create(&self->device, &options, &self->pool));
}

void rig_destroy(rig *self)
{
    CHECK_OK(mb_pool_destroy(self->pool));
    free(self);
}

void rig_fail(rig *self, uint64_t nth, bool lasting)
{
    self->failure_lasts = lasting;
    self->failing_call = self->calls + nth;
}

bool rig_restore(rig *self)
{
    const bool failed = self->failing_call != 0 && self->calls >= self->failing_call;
    self->failing_call = 0;
    return failed;
}

mb_page rig_pin(rig *self, mb_page_id id)
{
    mb_page page;
    CHECK_OK(mb_pool_pin(self->pool, id, 0, &page));
    return page;
}

void rig_unpin(rig *self, mb_page *page)
{
    CHECK_OK(mb_pool_unpin(self->pool, page, MB_CLEAN));
}

uint8_t rig_read(rig *self, mb_page_id id)
{
    mb_page page = rig_pin(self, id);
    const uint8_t value = *(const uint8_t *)page.data;
    rig_unpin(self, &page);
    return value;
}

void rig_write(rig *self, mb_page_id id, uint8_t value)
{
    mb_page page = rig_pin(self, id);
    memset(page.data, value, RIG_PAGE_SIZE);
    CHECK_OK(mb_pool_unpin(self->pool, &page, MB_DIRTY));
}

mb_pool_counters rig_counters(rig *self)
{
    mb_pool_counters counters;
    CHECK_OK(mb_pool_get_counters(self->pool, &counters));
    return counters;
}

mb_frame_info rig_frame(rig *self, mb_frame_id frame)
{
    mb_frame_info info;
    CHECK_OK(mb_pool_get_frame(self->pool, frame, &info));
    return info;
}
