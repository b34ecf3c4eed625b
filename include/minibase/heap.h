/* Heap files: unordered records on slotted pages. */
#ifndef MINIBASE_HEAP_H
#define MINIBASE_HEAP_H

#include <minibase/buffer.h>

#endif
