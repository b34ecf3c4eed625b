/* A right answer to the record shell lab: an array of frames, evicted round-robin. */
#include "shell.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_SIZE = RECORD_SIZE * BLOCK_RECORDS, NO_BLOCK = 0, NO_FRAME = -1 };

typedef struct frame {
    char records[BLOCK_SIZE];
    int block; /* NO_BLOCK while the frame is empty */
    bool pinned;
    bool dirty; /* the records differ from the file's */
} frame;

/* How a block came to be in its frame. */
typedef struct fetch_outcome {
    int frame;
    bool was_read;
    int victim; /* the block that made room, or NO_BLOCK */
} fetch_outcome;

static frame frames[MAX_FRAMES];
static int frame_count;
static int next_victim; /* the frame where the next search starts */

static void transfer(frame *holder, bool to_disk)
{
    char path[32];
    snprintf(path, sizeof path, "Project1/F%d.txt", holder->block);
    FILE *const file = fopen(path, to_disk ? "r+b" : "rb");
    if (file == NULL) {
        perror(path);
        exit(1);
    }
    const size_t done = to_disk ? fwrite(holder->records, BLOCK_SIZE, 1, file)
                                : fread(holder->records, BLOCK_SIZE, 1, file);
    if (fclose(file) != 0 || done != 1) {
        fprintf(stderr, "%s: cannot %s a whole block\n", path, to_disk ? "write" : "read");
        exit(1);
    }
}

static void write_back(frame *holder)
{
    if (holder->dirty) {
        transfer(holder, true);
        holder->dirty = false;
    }
}

/* The first frame that holds `block`; for NO_BLOCK, that is the first empty one. */
static int find_frame(int block)
{
    for (int index = 0; index < frame_count; index++) {
        if (frames[index].block == block) {
            return index;
        }
    }
    return NO_FRAME;
}

static int pick_victim(void)
{
    for (int step = 0; step < frame_count; step++) {
        const int index = (next_victim + step) % frame_count;
        if (!frames[index].pinned) {
            return index;
        }
    }
    return NO_FRAME;
}

static int make_room(void)
{
    const int empty = find_frame(NO_BLOCK);
    if (empty != NO_FRAME) {
        return empty;
    }
    const int victim = pick_victim();
    if (victim == NO_FRAME) {
        return NO_FRAME;
    }
    frame *const victim_frame = &frames[victim];
    write_back(victim_frame);
    next_victim = (victim + 1) % frame_count;
    return victim;
}

/* False if the block is not in memory and every frame is pinned. */
static bool fetch(int block, fetch_outcome *outcome)
{
    const int found = find_frame(block);
    if (found != NO_FRAME) {
        *outcome = (fetch_outcome){.frame = found};
        return true;
    }
    const int index = make_room();
    if (index == NO_FRAME) {
        return false;
    }
    *outcome = (fetch_outcome){.frame = index, .was_read = true, .victim = frames[index].block};
    frames[index].block = block;
    transfer(&frames[index], false);
    return true;
}

static void end_answer(const fetch_outcome *outcome)
{
    if (outcome->victim != NO_BLOCK) {
        printf("; Evicted file %d from Frame %d", outcome->victim, outcome->frame + 1);
    }
    putchar('\n');
}

/* SET, or GET if `replacement` is NULL. */
static void access_record(int record, const char *replacement)
{
    const int block = (record - 1) / BLOCK_RECORDS + 1;
    fetch_outcome outcome;
    if (!fetch(block, &outcome)) {
        printf("Block %d cannot be accessed because the memory buffers are full\n", block);
        return;
    }
    frame *const holder = &frames[outcome.frame];
    char *const text = holder->records + (record - 1) % BLOCK_RECORDS * RECORD_SIZE;
    if (replacement == NULL) {
        printf("%.*s; ", RECORD_SIZE, text);
    } else {
        memcpy(text, replacement, RECORD_SIZE);
        holder->dirty = true;
        printf("Write was successful; ");
    }
    printf(outcome.was_read ? "Brought file %d from disk; Placed in Frame %d"
                            : "File %d already in memory; Located in Frame %d",
           block, outcome.frame + 1);
    end_answer(&outcome);
}

void get(int record)
{
    access_record(record, NULL);
}

void set(int record, const char *replacement)
{
    access_record(record, replacement);
}

void pin(int block)
{
    fetch_outcome outcome;
    if (!fetch(block, &outcome)) {
        printf("Block %d cannot be pinned because the memory buffers are full\n", block);
        return;
    }
    frame *const holder = &frames[outcome.frame];
    printf("File %d pinned in Frame %d; %s", block, outcome.frame + 1,
           holder->pinned ? "Already pinned" : "Not already pinned");
    holder->pinned = true;
    end_answer(&outcome);
}

void unpin(int block)
{
    const int index = find_frame(block);
    if (index == NO_FRAME) {
        printf("Block %d cannot be unpinned because it is not in memory\n", block);
        return;
    }
    printf("File %d is unpinned in frame %d; %s\n", block, index + 1,
           frames[index].pinned ? "Not already unpinned" : "Already unpinned");
    frames[index].pinned = false;
}

void start(int count)
{
    frame_count = count;
}

void finish(void)
{
    for (int index = 0; index < frame_count; index++) {
        write_back(&frames[index]);
    }
}
