#include "storage/name_index.h"

#include <stdlib.h>
#include <string.h>

/* Finds in each lane the link that leads to the first name not below `text`, and gives that name of
 * lane 0. */
static mb_name *seek(mb_name_index *index, const char *text, mb_name **links[MB_NAME_LANES])
{
    mb_name **lanes = index->lanes;
    for (unsigned lane = MB_NAME_LANES; lane-- > 0;) {
        while (lanes[lane] != NULL && strcmp(lanes[lane]->text, text) < 0) {
            lanes = lanes[lane]->lanes;
        }
        links[lane] = &lanes[lane];
    }
    return lanes[0];
}

mb_name *mb_name_index_find(mb_name_index *index, const char *text)
{
    mb_name **links[MB_NAME_LANES];
    mb_name *const name = seek(index, text, links);
    return name != NULL && strcmp(name->text, text) == 0 ? name : NULL;
}

mb_name *mb_name_index_after(mb_name_index *index, const char *text)
{
    mb_name **links[MB_NAME_LANES];
    mb_name *const name = seek(index, text, links);
    return name != NULL && strcmp(name->text, text) == 0 ? name->lanes[0] : name;
}

static unsigned draw_lane_count(mb_name_index *index)
{
    if (index->random.state == 0) {
        /* With a seed known in advance, a file could be made to put all its names in one lane. */
        index->random.state = (uintptr_t)index;
    }
    unsigned count = 1;
    while (count < MB_NAME_LANES && mb_random_below(&index->random, 4) == 0) {
        count++;
    }
    return count;
}

mb_name *mb_name_index_add(mb_name_index *index, const char *text)
{
    const unsigned lane_count = draw_lane_count(index);
    const size_t text_size = strlen(text) + 1;
    mb_name *const name = malloc(sizeof *name + lane_count * sizeof(mb_name *) + text_size);
    if (name == NULL) {
        return NULL;
    }
    name->text = memcpy(&name->lanes[lane_count], text, text_size);

    mb_name **links[MB_NAME_LANES];
    seek(index, text, links);
    for (unsigned lane = 0; lane < lane_count; lane++) {
        name->lanes[lane] = *links[lane];
        *links[lane] = name;
    }
    return name;
}

void mb_name_index_remove(mb_name_index *index, mb_name *name)
{
    mb_name **links[MB_NAME_LANES];
    seek(index, name->text, links);
    for (unsigned lane = 0; lane < MB_NAME_LANES && *links[lane] == name; lane++) {
        *links[lane] = name->lanes[lane];
    }
    free(name);
}

void mb_name_index_release(mb_name_index *index)
{
    for (mb_name *name = index->lanes[0], *next; name != NULL; name = next) {
        next = name->lanes[0];
        free(name);
    }
    *index = (mb_name_index){0};
}
