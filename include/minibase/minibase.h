/* All of libminibase. Start with base.h, which states the rules that every call follows. */
#ifndef MINIBASE_MINIBASE_H
#define MINIBASE_MINIBASE_H

#include <minibase/base.h>
#include <minibase/btree.h>
#include <minibase/buffer.h>
#include <minibase/check.h>
#include <minibase/heap.h>
#include <minibase/helpers.h>
#include <minibase/layer.h>
#include <minibase/policy.h>
#include <minibase/storage.h>

#endif
