/* Little-endian numbers at any alignment, for every format that is stored. Compilers turn each of
 * these into one instruction where the machine allows it. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stdint.h>

static inline uint16_t mb_load16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t mb_load32(const uint8_t *bytes)
{
    return (uint32_t)mb_load16(bytes) | (uint32_t)mb_load16(bytes + 2) << 16;
}

static inline uint64_t mb_load64(const uint8_t *bytes)
{
    return (uint64_t)mb_load32(bytes) | (uint64_t)mb_load32(bytes + 4) << 32;
}

static inline void mb_store16(uint8_t *bytes, uint16_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline void mb_store32(uint8_t *bytes, uint32_t value)
{
    mb_store16(bytes, (uint16_t)value);
    mb_store16(bytes + 2, (uint16_t)(value >> 16));
}

static inline void mb_store64(uint8_t *bytes, uint64_t value)
{
    mb_store32(bytes, (uint32_t)value);
    mb_store32(bytes + 4, (uint32_t)(value >> 32));
}

#endif
