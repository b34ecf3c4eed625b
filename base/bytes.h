/* Little-endian numbers at any alignment. They are public, because every layer needs them. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <minibase/helpers.h>

#endif
