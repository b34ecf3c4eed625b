/* A layer on the buffer manager: a named stack of numbers, on a chain of pages.
 *
 * A call that fails leaves the stack as it was, and no call keeps a pin. It needs 2 frames. */
#ifndef EXAMPLES_STACK_H
#define EXAMPLES_STACK_H

#include <minibase/layer.h>

/* Everything that changes is stored on the pages, and not in this handle. So you may sync between
 * any two calls, and the handle stays valid after a rollback. You need not close it. */
typedef struct stack {
    mb_layer_file file;
} stack;

/* For mb_check and mb_layer_drop_by_name. */
extern const mb_layer stack_layer;

/* Finds the stack, or makes an empty one. */
mb_status stack_open(mb_disk *disk, mb_pool *pool, const char *name, stack *opened);

mb_status stack_push(const stack *self, uint64_t value);

/* Removes the top number, and stores it in `*value`.
 * MB_ERR_NOT_FOUND: the stack is empty. */
mb_status stack_pop(const stack *self, uint64_t *value);

#endif
