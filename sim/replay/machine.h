/* How much of a machine there is to use. */
#ifndef SIM_REPLAY_MACHINE_H
#define SIM_REPLAY_MACHINE_H

#include <stdint.h>

/* Bytes of physical memory; UINT64_MAX if the system does not say. */
uint64_t sim_machine_memory(void);

/* Bytes that malloc has handed out and not got back; always 0 if the C library does not say. */
uint64_t sim_machine_allocated(void);

/* The cores that this process may run on; at least 1. */
unsigned sim_machine_cores(void);

#endif
