#include "sim/explain/words.h"

#include <inttypes.h>

const char *explain_modifier(trace_request request)
{
    static const char *const of_pins[] = {"", [MB_PIN_SCAN] = "scan", [MB_PIN_BLANK] = "blank",
                                          [MB_PIN_SCAN | MB_PIN_BLANK] = "scan blank"};
    if (request.verb == TRACE_UNPIN) {
        return request.flags == MB_DIRTY ? "dirty" : "";
    }
    return of_pins[request.flags & (MB_PIN_SCAN | MB_PIN_BLANK)];
}

const char *explain_result_word(explain_result result)
{
    return result == EXPLAIN_HIT ? "hit" : result == EXPLAIN_MISS ? "miss" : "";
}

const char *explain_request_line(const trace_reader *names, trace_request request,
                                 char line[EXPLAIN_LINE_SIZE])
{
    char name[TRACE_NAME_SIZE];
    const char *const modifier = explain_modifier(request);
    snprintf(line, EXPLAIN_LINE_SIZE, "%s %s%s%s", trace_verb_name(request.verb),
             trace_page_name(names, request.page, name), modifier[0] != '\0' ? " " : "", modifier);
    return line;
}

void explain_add_frame_cell(explain_table *table, const trace_reader *names, const char *mark,
                            const explain_frame *frame)
{
    if (!frame->info.valid) {
        explain_table_add_cell(table, "%s-", mark);
        return;
    }
    char pins[24] = "";
    if (frame->info.pin_count > 0) {
        snprintf(pins, sizeof pins, " pins=%" PRIu32, frame->info.pin_count);
    }
    /* Each detail brings the space before it, and the first is dropped. */
    char details[2 * EXPLAIN_NOTE_SIZE];
    snprintf(details, sizeof details, "%s%s%s%s", pins, frame->info.dirty ? " dirty" : "",
             frame->note[0] != '\0' ? " " : "", frame->note);

    char name[TRACE_NAME_SIZE];
    trace_page_name(names, frame->info.page, name);
    if (details[0] == '\0') {
        explain_table_add_cell(table, "%s%s", mark, name);
    } else {
        explain_table_add_cell(table, "%s%s [%s]", mark, name, details + 1);
    }
}

void explain_add_pool_columns(explain_table *table, uint32_t frames, const char *group)
{
    const size_t first = table->column_count;
    explain_table_add_column(table, "Result");
    if (frames <= EXPLAIN_SMALL_POOL) {
        for (uint32_t frame = 1; frame <= frames; frame++) {
            explain_table_add_column(table, " Frame %" PRIu32, frame);
        }
    } else {
        explain_table_add_column(table, "Frame")->is_number = true;
        explain_table_add_column(table, "Holds");
    }
    explain_table_add_column(table, "Policy state");
    explain_table_add_column(table, "Victim");
    table->columns[first].group = group;
}

static void add_frame_cells(explain_table *table, uint32_t frames, const trace_reader *names,
                            const explain_step *step)
{
    if (frames <= EXPLAIN_SMALL_POOL) {
        for (mb_frame_id frame = 0; frame < frames; frame++) {
            explain_add_frame_cell(table, names, frame == step->frame ? ">" : " ",
                                   &step->frames[frame]);
        }
    } else if (step->frame != MB_NO_FRAME) {
        explain_table_add_cell(table, "%" PRIu32, step->frame + 1);
        explain_add_frame_cell(table, names, "", &step->frames[0]);
    } else {
        explain_table_add_cell(table, "%s", "");
        explain_table_add_cell(table, "%s", "");
    }
}

void explain_add_pool_cells(explain_table *table, uint32_t frames, const trace_reader *names,
                            const explain_step *step)
{
    char name[TRACE_NAME_SIZE];
    explain_table_add_cell(table, "%s", explain_result_word(step->result));
    add_frame_cells(table, frames, names, step);
    explain_table_add_cell(table, "%s", step->state);
    explain_table_add_cell(
        table, "%s%s", step->victim == MB_NO_PAGE ? "" : trace_page_name(names, step->victim, name),
        step->wrote_victim ? " [written]" : "");
}

void explain_add_missing_pool_cells(explain_table *table, uint32_t frames, const char *result)
{
    explain_table_add_cell(table, "%s", result);
    /* The frames, or one frame and its content; then the state and the victim. */
    const uint32_t count = (frames <= EXPLAIN_SMALL_POOL ? frames : 2) + 2;
    for (uint32_t i = 0; i < count; i++) {
        explain_table_add_cell(table, "%s", "");
    }
}
