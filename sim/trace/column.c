#include "sim/trace/column.h"

#include "base/compiler.h"
#include "sim/trace/census.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LISTED_COLUMNS = 10 };

/* A header may start with #, as a comment does. */
static const char *column_name(const row *header, size_t column)
{
    const char *const text = header->fields[column].text;
    return column == 0 && text[0] == '#' && text[1] != '\0' ? text + strspn(text, "# ") : text;
}

static size_t count_matches(const row *header, const char *name,
                            int (*compare)(const char *, const char *), size_t *column)
{
    size_t matches = 0;
    for (size_t i = 0; i < header->filled; i++) {
        if (compare(column_name(header, i), name) == 0 ||
            compare(header->fields[i].text, name) == 0) {
            *column = i;
            matches++;
        }
    }
    return matches;
}

/* How many columns have the name: exactly, or failing that in another letter case. */
static size_t find_column(const row *header, const char *name, size_t *column)
{
    const size_t matches = count_matches(header, name, strcmp, column);
    return matches > 0 ? matches : count_matches(header, name, strcasecmp, column);
}

bool column_is_in(const row *header, const char *name)
{
    size_t column;
    return find_column(header, name, &column) > 0;
}

typedef struct column_list {
    char text[(LISTED_COLUMNS + 1) * (WORD_QUOTE_SIZE + 16)];
} column_list;

static column_list list_columns(const row *top)
{
    column_list list = {{0}};
    for (size_t i = 0; i < MB_MIN(top->filled, LISTED_COLUMNS); i++) {
        const trace_word cell = column_cell(top, i);
        const size_t used = strlen(list.text);
        snprintf(list.text + used, sizeof list.text - used, "%s%zu '%s'%s", i > 0 ? ", " : "",
                 i + 1, word_quoted(&cell).text,
                 i + 1 == LISTED_COLUMNS && i + 1 < top->filled ? ", ..." : "");
    }
    return list;
}

static mb_status choose_by_name(const trace_input *input, const row *top, size_t *column)
{
    const char *const name = input->settings.column_name;
    const trace_word word = word_from_text(name, strlen(name));
    const size_t matches = find_column(top, name, column);
    if (matches == 0) {
        return INPUT_FAIL(input, top->line,
                          "no column is named '%s'; --column can be a name or number of: %s. If "
                          "the header is further down, use --skip",
                          word_quoted(&word).text, list_columns(top).text);
    }
    if (matches > 1) {
        return INPUT_FAIL(input, top->line,
                          "%zu columns are named '%s'; give --column a number of: %s", matches,
                          word_quoted(&word).text, list_columns(top).text);
    }
    return MB_OK;
}

mb_status column_choose(const trace_input *input, const row *top, size_t *column)
{
    if (input->settings.column_name != NULL) {
        return choose_by_name(input, top, column);
    }
    const size_t number = input->settings.column_number;
    if (number == 0 && census_count_cells(top) > 1) {
        return INPUT_FAIL(
            input, top->line,
            "there are several columns: %s. Choose the pages with --column NAME|N, or "
            "if every field is a page, use --format native",
            list_columns(top).text);
    }
    if (number > top->count) {
        return INPUT_FAIL(input, top->line, "there is no --column %zu, only: %s", number,
                          list_columns(top).text);
    }
    *column = number > 0 ? number - 1 : census_first_cell(top);
    return MB_OK;
}
