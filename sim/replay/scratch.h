/* Scratch files in TMPDIR, or else /tmp. Each loses its name as soon as it is open, with signals
 * held back until then, so nothing is left behind however the program ends. */
#ifndef SIM_REPLAY_SCRATCH_H
#define SIM_REPLAY_SCRATCH_H

#include <minibase/storage.h>
#include <stdio.h>

const char *sim_scratch_directory(void);

/* An empty file, open for writing and reading. */
mb_status sim_scratch_file(FILE **file);

/* An empty database file. End it with mb_disk_discard. */
mb_status sim_scratch_disk(const mb_disk_options *options, mb_disk **disk);

#endif
