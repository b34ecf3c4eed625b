/* The lines of the sample are tallied, and then each suspicion in turn looks at the tallies. */
#include "sim/trace/survey.h"

#include "base/compiler.h"
#include "sim/trace/shape.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { ARC_FIELDS = 4, DATE_NUMBERS = 2 /* as in May 3, 2024 */ };

/* Rows are the lines that are not skipped. The heading is those before the first that is all
 * numerals or like `R 5`, and the body is the rest. */
typedef struct survey {
    line_shape first, last;
    size_t rows, verb_rows, access_rows, rows_ending_in_access;
    size_t prose_rows, sentence_rows, rows_with_heading; /* of those without a verb */
    uint64_t quoted_verb_line;                           /* the first, or 0 */
    uint64_t other_line;       /* the first that is not like `R 5`, or 0 */
    uint64_t spaced_verb_line; /* the first like `pin A`, as against `pin,A`; or 0 */

    size_t heading_rows;
    uint64_t heading_end; /* its last line */
    bool heading_has_prose;
    bool heading_has_pages; /* Pages: 1 2 3, of which --skip would lose the numbers */
    size_t numeral_rows, numeral_words;

    size_t four_number_rows, arc_rows;
    size_t single_rows, grouped_rows; /* 17 and 1,234 */
    line_shape uneven;                /* the first such, or zeros */

    /* From the third row on, as the first may be a header: those that match the row before. */
    size_t same_delimiters, same_columns, ascending;
} survey;

static void tally_heading(survey *found, const line_shape *row)
{
    if (found->heading_rows == found->rows && !row->all_numerals && !row->is_access) {
        found->heading_rows++;
        found->heading_end = row->line;
        found->heading_has_prose |= row->has_prose;
        found->heading_has_pages |= row->has_label && row->final_numbers > DATE_NUMBERS;
    } else if (row->all_numerals) {
        found->numeral_rows++;
        found->numeral_words += row->words;
    }
}

static void tally_numbers(survey *found, const line_shape *row)
{
    if (row->all_numbers && row->words == ARC_FIELDS && row->values[1] > 0) {
        found->four_number_rows++;
        /* In the published traces, the last two are 0 and a count of the rows, or 0 again. */
        const bool counts_on = !found->last.all_numbers || row->values[3] >= found->last.values[3];
        found->arc_rows += row->values[2] == 0 && counts_on;
    }
    found->single_rows += row->all_numbers && row->words == 1;
    found->grouped_rows += row->is_grouped;
    if (row->is_uneven && !found->uneven.is_uneven) {
        found->uneven = *row;
    }
}

static void tally(survey *found, const line_shape *row)
{
    tally_heading(found, row);
    tally_numbers(found, row);
    if (found->rows >= 2) {
        const line_shape *const before = &found->last;
        found->same_delimiters += row->delimiters == before->delimiters;
        found->same_columns += row->words == before->words && row->numerals == before->numerals;
        found->ascending += (row->numerals & 1) != 0 && row->values[0] >= before->values[0];
    }
    if (row->has_quoted_verb && found->quoted_verb_line == 0) {
        found->quoted_verb_line = row->line;
    }
    if (row->has_verb && row->words > 1 && row->delimiters == 0 && found->spaced_verb_line == 0) {
        found->spaced_verb_line = row->line;
    }
    if (!row->is_access && found->other_line == 0) {
        found->other_line = row->line;
    }
    found->first = found->rows == 0 ? *row : found->first;
    found->last = *row;
    found->rows++;
    found->verb_rows += row->has_verb;
    if (!row->has_verb) {
        found->prose_rows += row->has_prose;
        found->sentence_rows += row->starts_sentence;
        found->rows_with_heading += row->has_heading;
    }
    found->access_rows += row->is_access;
    found->rows_ending_in_access += row->ends_in_access;
}

static mb_status take_survey(trace_input *input, survey *found)
{
    text_reader *sample;
    mb_status status = text_open_sample(input->text, &sample);
    while (status == MB_OK) {
        text_line line;
        status = text_read_line(sample, &line);
        /* A title may stand above one line that is longer than the sample. */
        if (line.text == NULL || (line.continues && line.length < TEXT_SAMPLE_SIZE / 2)) {
            break;
        }
        if (strlen(line.text) != line.length) {
            *found = (survey){0}; /* binary data, which the reader will refuse as such */
            break;
        }
        line_shape row;
        if (shape_of_line(&line, &row)) {
            tally(found, &row);
        }
    }
    text_close(sample);
    return status;
}

typedef enum verdict { UNSUSPECTED, POSSIBLE, LIKELY } verdict;

typedef struct finding {
    uint64_t line;
    char text[256];
} finding;

/* A suspicion describes what it has found, if anything. */
typedef verdict suspicion(const survey *found, finding *result);

MB_PRINTF(3, 4) static void describe(finding *result, uint64_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->text, sizeof result->text, format, arguments);
    va_end(arguments);
    result->line = line;
}

static verdict suspect_quotes(const survey *found, finding *result)
{
    if (found->quoted_verb_line == 0) {
        return UNSUSPECTED;
    }
    describe(result, found->quoted_verb_line,
             "this line is in quotes, as a spreadsheet saves it; save the trace without");
    return LIKELY;
}

static verdict suspect_title(const survey *found, finding *result)
{
    const size_t body_rows = found->rows - found->heading_rows;
    const bool above_accesses = found->access_rows * 10 >= body_rows * 9;
    const bool above_numbers = found->numeral_rows * 10 >= body_rows * 9;
    if (found->verb_rows > 0 || found->heading_rows == 0 || found->heading_rows > MAX_TITLE_ROWS ||
        found->heading_has_pages || body_rows == 0 || !(above_accesses || above_numbers)) {
        return UNSUSPECTED;
    }
    if (found->first.starts_comment) {
        describe(result, found->first.line, "this looks like a comment, but only # starts one");
        return LIKELY;
    }
    const bool has_columns = above_numbers && body_rows > 1 && found->last.delimiters > 0;
    describe(result, found->first.line,
             "this looks like a title or header above %s; use --skip %" PRIu64 " to leave it out%s",
             above_numbers ? "a list of numbers" : "reads and writes", found->heading_end,
             has_columns ? ", or --column to read one column of a table" : "");
    const bool has_list = above_accesses || found->numeral_words >= 2;
    return found->heading_has_prose && has_list ? LIKELY : POSSIBLE;
}

static verdict suspect_stray_row(const survey *found, finding *result)
{
    if (found->access_rows * 4 < found->rows * 3) {
        return UNSUSPECTED;
    }
    describe(result, found->other_line,
             "most lines are reads and writes like 'R 5', but they count as such only if all are; "
             "mend or remove this one");
    return LIKELY;
}

static verdict suspect_arc(const survey *found, finding *result)
{
    const bool is_typical = found->arc_rows * 10 >= found->rows * 9;
    const bool is_single = found->rows == 1;
    if (is_single ? !is_typical : !is_typical && found->four_number_rows < found->rows) {
        return UNSUSPECTED;
    }
    describe(result, found->first.line,
             "rows of four numbers look like an ARC trace (first block, block count, two "
             "more); use --format arc if they are");
    return is_typical && !is_single ? LIKELY : POSSIBLE;
}

static verdict suspect_thousands(const survey *found, finding *result)
{
    if (!found->uneven.is_uneven || found->single_rows + found->grouped_rows < found->rows) {
        return UNSUSPECTED;
    }
    describe(result, found->uneven.line,
             "this looks like one number with thousands separators; if it is, save the trace "
             "without them, and if these are columns, choose one with --column N");
    return found->uneven.has_no_spaces && found->rows > 1 ? LIKELY : POSSIBLE;
}

static verdict suspect_table(const survey *found, finding *result)
{
    const line_shape *const row = &found->last;
    if (found->verb_rows > 0 || found->access_rows > 0 || found->rows < 2 || row->words < 2) {
        return UNSUSPECTED;
    }
    const size_t compared = found->rows - 2;
    const bool first_fits = compared > 1 || found->first.words == row->words;
    const bool has_columns = first_fits && found->same_columns == compared;
    const bool is_delimited =
        first_fits && row->delimiters > 0 && found->same_delimiters == compared;
    const bool is_mixed = has_columns && compared > 0 && row->numerals != 0 && !row->all_numerals;
    const bool has_times = has_columns && compared > 1 && found->ascending == compared &&
                           row->values[0] > found->first.values[0];
    const bool has_operations = found->rows_ending_in_access == found->rows;
    if (!is_mixed && !has_times && !has_operations &&
        !(is_delimited && (compared > 0 || row->has_no_spaces))) {
        return UNSUSPECTED;
    }
    describe(result, found->first.line,
             "these rows look like a table; to read one column, use --format csv%s "
             "--column NAME|N",
             is_delimited ? "" : " --separator ' '");
    return is_mixed && is_delimited ? LIKELY : POSSIBLE;
}

/* A word alone is no sign, as `root` may stand above `leaf1`. It takes a word of headings, or a
 * capital letter and two more signs. */
static bool first_row_stands_out(const survey *found)
{
    const line_shape *const first = &found->first;
    const int signs = (first->words > 1) + (found->sentence_rows == 1) + (found->prose_rows == 1);
    return (first->has_heading && found->rows_with_heading == 1) ||
           (first->starts_sentence && signs >= 2);
}

static verdict suspect_title_above_names(const survey *found, finding *result)
{
    if (found->rows < 2 || found->first.has_verb || found->first.has_label ||
        found->first.starts_comment || !first_row_stands_out(found)) {
        return UNSUSPECTED;
    }
    describe(result, found->first.line,
             "this looks like a title; use --skip %" PRIu64 " to leave it out", found->first.line);
    return POSSIBLE;
}

mb_status survey_native(trace_input *input, bool *has_access_rows)
{
    static suspicion *const suspicions[] = {
        suspect_quotes,    suspect_title, suspect_stray_row,        suspect_arc,
        suspect_thousands, suspect_table, suspect_title_above_names};
    survey found = {0};
    const mb_status status = take_survey(input, &found);
    *has_access_rows = found.rows > 0 && found.access_rows == found.rows;
    if (status != MB_OK || found.rows == 0 || *has_access_rows || input->settings.format_is_given) {
        return status;
    }
    for (size_t i = 0; i < MB_COUNT_OF(suspicions); i++) {
        finding result;
        const verdict likelihood = suspicions[i](&found, &result);
        if (likelihood == LIKELY) {
            return INPUT_FAIL(input, result.line,
                              "%s. To read every word as a page, use --format native", result.text);
        }
        if (likelihood == POSSIBLE) {
            input_warn(input, result.line,
                       "%s. Every word is read as a page (--format native says that this is meant)",
                       result.text);
            break;
        }
    }
    return MB_OK;
}

mb_status survey_table(trace_input *input)
{
    survey found = {0};
    const mb_status status = take_survey(input, &found);
    const bool has_access_rows = found.access_rows * 2 > found.rows;
    const bool has_verbs =
        found.spaced_verb_line > 0 || (found.verb_rows > 1 && found.verb_rows * 2 > found.rows);
    if (status != MB_OK || !(has_access_rows || has_verbs)) {
        return status;
    }
    return INPUT_FAIL(input, found.spaced_verb_line > 0 ? found.spaced_verb_line : found.first.line,
                      "the file's name says CSV, but it has %s; use --format native. To read one "
                      "column of a table, use --column NAME|N",
                      has_verbs ? "verbs such as 'pin A'" : "reads and writes such as 'R 5'");
}
