#include "sim/trace/census.h"

#include "base/compiler.h"
#include "sim/trace/word.h"

size_t census_count_cells(const row *cells)
{
    size_t count = 0;
    for (size_t i = 0; i < cells->filled; i++) {
        count += cells->fields[i].length > 0;
    }
    return count;
}

size_t census_first_cell(const row *cells)
{
    size_t column = 0;
    while (cells->fields[column].length == 0) {
        column++;
    }
    return column;
}

static bool is_numeral(const row_field *field)
{
    const trace_word word = word_from_text(field->text, field->length);
    return word_is_numeral(&word);
}

static uint64_t select_cells(const row *cells, bool numerals)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < MB_MIN(cells->filled, 64); i++) {
        const row_field *const field = &cells->fields[i];
        bits |= (uint64_t)(field->length > 0 && is_numeral(field) == numerals) << i;
    }
    return bits;
}

uint64_t census_numeral_cells(const row *cells)
{
    return select_cells(cells, true);
}

uint64_t census_text_cells(const row *cells)
{
    return select_cells(cells, false);
}

mb_status census_open_sample(text_reader *text, const row_options *options, table_sample *sample)
{
    *sample = (table_sample){0};
    const mb_status status = text_open_sample(text, &sample->text);
    return status != MB_OK ? status : rows_open(sample->text, options, &sample->rows);
}

void census_close_sample(table_sample *sample)
{
    rows_close(sample->rows);
    text_close(sample->text);
}

/* Boyer and Moore's majority vote. The later value wins a tie, as titles come first. */
static void vote(size_t *leader, size_t *lead, size_t value)
{
    if (value == *leader) {
        ++*lead;
    } else if (*lead > 1) {
        --*lead;
    } else {
        *leader = value;
        *lead = 1;
    }
}

mb_status census_take(text_reader *text, const row_options *options, table_census *census)
{
    *census = (table_census){0};
    size_t width_lead = 0;
    size_t cells_lead = 0;
    size_t numeric_rows = 0;
    table_sample sample;
    mb_status status = census_open_sample(text, options, &sample);
    for (; status == MB_OK && census->rows < CENSUS_ROWS; census->rows++) {
        row next;
        status = rows_read(sample.rows, &next);
        if (next.count == 0) {
            break;
        }
        vote(&census->usual_width, &width_lead, next.count);
        vote(&census->usual_cells, &cells_lead, census_count_cells(&next));
        numeric_rows += is_numeral(&next.fields[census_first_cell(&next)]);
        census->leading_text_rows += numeric_rows == 0;
    }
    census->is_numeric =
        numeric_rows > 0 && census->leading_text_rows + numeric_rows == census->rows;
    census_close_sample(&sample);
    return status;
}
