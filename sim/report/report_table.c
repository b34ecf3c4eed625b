/* A report has three dimensions and a page has two, so the table takes the shape that suits it:
 *   - several phases: a row for each run, and a column of hit rates for each phase;
 *   - several policies at several sizes: a row for each policy, and a column for each size;
 *   - else: a row for each run, with all its counts.
 * Row 0 is the heading. Columns that do not fit the page go on in a further band below. */
#include "sim/report/report.h"

#include "base/compiler.h"
#include "sim/report/escape.h"

#include <inttypes.h>

enum { PAGE_WIDTH = 100, GAP = 2, RATE_WIDTH = sizeof "100.00" - 1 };

/* Room for the text of one number. */
typedef struct number_text {
    char bytes[sizeof "18,446,744,073,709,551,615"];
} number_text;

typedef struct table {
    const sim_report *report;
    const sim_result *sample; /* any run that did not fail: all have the same requests */
    size_t row_count;
    size_t column_count;
    size_t key_columns; /* the first few, which name the row and are repeated in each band */
    size_t group_rows;  /* a blank line follows each group of so many rows; 0 for none */
    const char *(*cell)(const struct table *table, size_t row, size_t column, number_text *room);
} table;

/* ---- Cells ---- */

static const char *format_count(uint64_t count, number_text *room)
{
    char *next = room->bytes + sizeof room->bytes;
    *--next = '\0';
    for (unsigned digits = 0; digits == 0 || count > 0; digits++, count /= 10) {
        if (digits > 0 && digits % 3 == 0) {
            *--next = ',';
        }
        *--next = (char)('0' + count % 10);
    }
    return next;
}

static const char *format_rate(const sim_result *result, sim_counts counts, number_text *room)
{
    if (result->failure != NULL) {
        return "failed";
    }
    if (counts.requests == 0) {
        return "-";
    }
    snprintf(room->bytes, sizeof room->bytes, "%.2f", sim_hit_rate(counts));
    return room->bytes;
}

/* Without separators, as --frames takes them. */
static const char *format_frames(uint32_t frames, number_text *room)
{
    snprintf(room->bytes, sizeof room->bytes, "%" PRIu32, frames);
    return room->bytes;
}

/* The two key columns of a table that has a row for each run. */
static const char *run_key(const sim_report *report, size_t row, size_t column, number_text *room)
{
    if (row == 0) {
        return column == 0 ? "policy" : "frames";
    }
    const sim_result *const result = &report->results[row - 1];
    return column == 0 ? result->label : format_frames(result->frames, room);
}

static const char *phases_cell(const table *self, size_t row, size_t column, number_text *room)
{
    const sim_report *const report = self->report;
    const bool is_last_row = row == self->row_count - 1;
    if (column < self->key_columns) {
        return !is_last_row ? run_key(report, row, column, room) : column == 0 ? "requests" : "";
    }
    const size_t phase = column - self->key_columns;
    const bool is_total = phase == report->phase_count;
    if (row == 0) {
        return is_total ? "overall" : report->phase_names[phase];
    }
    const sim_result *const result = is_last_row ? self->sample : &report->results[row - 1];
    const sim_counts counts = is_total ? sim_report_total(report, result) : result->phases[phase];
    return is_last_row ? format_count(counts.requests, room) : format_rate(result, counts, room);
}

static const char *sizes_cell(const table *self, size_t row, size_t column, number_text *room)
{
    const sim_report *const report = self->report;
    if (column == 0) {
        return row == 0 ? "policy" : report->policies->choices[row - 1].label;
    }
    if (row == 0) {
        return format_frames(report->sizes->frames[column - 1], room);
    }
    const sim_result *const result = sim_report_result(report, row - 1, column - 1);
    return format_rate(result, sim_report_total(report, result), room);
}

static const char *const count_headings[] = {"requests", "hits", "misses", "writes", "hit rate"};

static const char *counts_cell(const table *self, size_t row, size_t column, number_text *room)
{
    if (column < self->key_columns) {
        return run_key(self->report, row, column, room);
    }
    const size_t field = column - self->key_columns;
    if (row == 0) {
        return count_headings[field];
    }
    const sim_result *const result = &self->report->results[row - 1];
    const sim_counts total = sim_report_total(self->report, result);
    const uint64_t counts[] = {total.requests, total.hits, total.requests - total.hits,
                               total.writes};
    if (field == MB_COUNT_OF(counts)) {
        return format_rate(result, total, room);
    }
    return result->failure != NULL ? "-" : format_count(counts[field], room);
}

/* ---- Layout ---- */

typedef struct band_column {
    size_t column;
    size_t width;
} band_column;

typedef struct band {
    band_column columns[PAGE_WIDTH / GAP];
    size_t count;
} band;

static size_t column_width(const table *self, size_t column)
{
    size_t width = RATE_WIDTH;
    for (size_t row = 0; row < self->row_count; row++) {
        number_text room;
        const size_t cell_width = sim_text_width(self->cell(self, row, column, &room));
        width = MB_MAX(width, cell_width);
    }
    return width;
}

/* The key columns, and as many as fit from `*next` on, but at least one. */
static band take_band(const table *self, size_t *next)
{
    band taken = {0};
    size_t used = 0;
    for (size_t column = 0; column < self->key_columns; column++) {
        const size_t width = column_width(self, column);
        taken.columns[taken.count++] = (band_column){column, width};
        used += width + GAP;
    }
    for (; *next < self->column_count; ++*next) {
        const size_t width = column_width(self, *next);
        if (used + width > PAGE_WIDTH && taken.count > self->key_columns) {
            break;
        }
        taken.columns[taken.count++] = (band_column){*next, width};
        used += width + GAP;
    }
    return taken;
}

/* The first column is set to the left, and the others to the right. */
static void print_row(const table *self, const band *shown, size_t row, FILE *stream)
{
    for (size_t i = 0; i < shown->count; i++) {
        number_text room;
        const char *const text = self->cell(self, row, shown->columns[i].column, &room);
        const int padding = (int)(shown->columns[i].width - sim_text_width(text));
        fprintf(stream, "%*s", i == 0 ? 0 : GAP + padding, "");
        sim_text_print(text, stream);
        fprintf(stream, "%*s", i == 0 ? padding : 0, "");
    }
    fputc('\n', stream);
}

static void print_bands(const table *self, FILE *stream)
{
    for (size_t next = self->key_columns; next < self->column_count;) {
        const band shown = take_band(self, &next);
        for (size_t row = 0; row < self->row_count; row++) {
            print_row(self, &shown, row, stream);
            const bool ends_group = self->group_rows > 0 && row > 0 && row % self->group_rows == 0;
            if (row == self->row_count - 1 ? next < self->column_count : ends_group) {
                fputc('\n', stream);
            }
        }
    }
}

void sim_report_print_table(const sim_report *report, FILE *stream)
{
    const size_t policies = report->policies->count;
    const size_t sizes = report->sizes->count;
    const size_t runs = policies * sizes;
    table shape = {.report = report, .key_columns = 2};
    for (size_t i = 0; i < runs && shape.sample == NULL; i++) {
        shape.sample = report->results[i].failure == NULL ? &report->results[i] : NULL;
    }
    if (shape.sample == NULL) {
        return;
    }

    if (report->phase_count > 1) {
        fputs("Hit rate in percent, by phase\n\n", stream);
        shape.cell = phases_cell;
        shape.row_count = 1 + runs + 1;
        shape.column_count = shape.key_columns + report->phase_count + 1;
        shape.group_rows = sizes > 1 ? sizes : runs;
    } else if (policies > 1 && sizes > 1) {
        number_text room;
        fprintf(stream, "Hit rate in percent of %s requests, by frames in the pool\n\n",
                format_count(sim_report_total(report, shape.sample).requests, &room));
        shape.cell = sizes_cell;
        shape.row_count = 1 + policies;
        shape.key_columns = 1;
        shape.column_count = shape.key_columns + sizes;
    } else {
        shape.cell = counts_cell;
        shape.row_count = 1 + runs;
        shape.column_count = shape.key_columns + MB_COUNT_OF(count_headings);
    }
    print_bands(&shape, stream);
}
