/* Gives each distinct name a number, from 0 in the order of first use, and the name back. */
#ifndef SIM_TRACE_NAMES_H
#define SIM_TRACE_NAMES_H

#include <minibase/base.h>

#define NAME_UNKNOWN UINT32_MAX

typedef struct name_slot {
    uint32_t hash;
    uint32_t number; /* NAME_UNKNOWN in an empty slot */
} name_slot;

/* A zeroed table is empty. */
typedef struct name_table {
    char **names; /* by number; each stays where it is until the table is released */
    uint32_t count;
    uint32_t capacity; /* of `names`: 0 or a power of two */
    name_slot *slots;  /* twice as many, probed one after another */
} name_table;

/* The name's number, or NAME_UNKNOWN. No name holds a NUL. */
uint32_t names_find(const name_table *table, const char *text, size_t length);

/* Copies a name that is not in the table yet. */
mb_status names_add(name_table *table, const char *text, size_t length, uint32_t *number);

void names_release(name_table *table);

#endif
