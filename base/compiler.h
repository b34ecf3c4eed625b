/* Small aids for the compiler and the reader: those of the public helpers.h, and one more. */
#ifndef BASE_COMPILER_H
#define BASE_COMPILER_H

#include <minibase/helpers.h>

enum { MB_CACHE_LINE = 64 };

#endif
