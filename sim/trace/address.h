/* The spellings of a byte address. */
#ifndef SIM_TRACE_ADDRESS_H
#define SIM_TRACE_ADDRESS_H

#include "input/word.h"

/* Reads a number below 2^64 in `radix`, which is 10 or 16. After 0x it is always 16. */
bool address_parse(const text_word *word, unsigned radix, uint64_t *address);

/* Whether the word is hexadecimal without 0x, and a letter shows it. */
static inline bool address_is_bare_hex(const text_word *word)
{
    uint64_t address;
    return !word->is_number && !address_parse(word, 10, &address) &&
           address_parse(word, 16, &address);
}

#endif
