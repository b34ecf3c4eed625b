/* Gives each distinct name a number, from 0 in the order of first use, and the name back. */
#ifndef SIM_TRACE_NAMES_H
#define SIM_TRACE_NAMES_H

#include "input/word.h"
#include "sim/id_map.h"

#define NAME_UNKNOWN UINT32_MAX

/* A zeroed table is empty. */
typedef struct name_table {
    char **names; /* by number; each stays where it is until the table is freed */
    uint32_t count;
    sim_id_map numbers; /* by the name's hash, or if another name has that, by the next free one */
} name_table;

/* The name's number, or NAME_UNKNOWN. No name holds a NUL. */
uint32_t names_find(const name_table *table, const text_word *name);

/* Copies a name that is not in the table yet. */
mb_status names_add(name_table *table, const text_word *name, uint32_t *number);

void names_free(name_table *table);

#endif
