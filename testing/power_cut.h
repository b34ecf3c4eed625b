/* Builds the files that a power cut could leave at every point of a recorded run.
 *
 *     fake->recording = true;
 *     power_cut_sync_begins(fake);  mb_disk_create_on(...);  power_cut_sync_returned(fake);
 *     ...changes...
 *     power_cut_sync_begins(fake);  mb_disk_sync(disk);      power_cut_sync_returned(fake);
 *     power_cut_everywhere(fake, (power_cut_options){.images = 8, .check = check});
 *
 * Of the writes since the last flush, any may be dropped, reordered or torn at 512 bytes. Going
 * beyond what a disk should do, a torn write may also leave a sector of noise. */
#ifndef TESTING_POWER_CUT_H
#define TESTING_POWER_CUT_H

#include "testing/fake_system.h"

/* Syncs are numbered from 1 in the order in which they begin, so creating the file is number 1. */
typedef struct power_cut {
    fake_system *image; /* open it and change it at will; `exists` may be false */
    unsigned oldest;    /* the last sync that returned, or 0: the file may have nothing older */
    unsigned newest;    /* the last that began */
    size_t point;       /* events of the journal before the cut, for messages */
} power_cut;

typedef struct power_cut_options {
    void (*check)(void *context, const power_cut *cut);
    void *context;
    unsigned images; /* for each point; the first three keep no write, all, and the last only */
    uint64_t seed;
    size_t first_point;     /* earlier ones are passed over */
    unsigned ignored_flush; /* to test the test: as if the Nth flush of each sync were missing */
} power_cut_options;

void power_cut_sync_begins(fake_system *fake);
void power_cut_sync_returned(fake_system *fake);

/* The number of events so far. */
size_t power_cut_point(const fake_system *fake);

/* Gives the number of images that were checked. */
uint64_t power_cut_everywhere(const fake_system *recorded, power_cut_options options);

#endif
