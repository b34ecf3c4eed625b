#include "sim/trace/plain_lines.h"

#include "base/compiler.h"
#include "sim/trace/grid.h"
#include "sim/trace/verbs.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

enum { SHOWN_WORDS = 5, GROUP_DIGITS = 3, DATE_NUMBERS = 2 /* as in May 3, 2024 */ };

typedef struct line_shape {
    uint64_t line;
    grid_row row;
    bool is_access, has_heading, is_capitalised;
    bool is_grouped; /* 1,234,567 could be one number */
} line_shape;

/* The lines that are not skipped are verbs or rows. */
typedef struct line_tally {
    size_t verbs, rows;
    size_t accesses, numeric_rows, grouped_rows, prose_rows, capitalised_rows, heading_rows;
    line_shape first;
    line_shape
        uneven; /* the first row like 1,234, which unlike 100,200 starts with a short group */
    uint64_t other_line;  /* the first that is no access, or 0 */
    uint64_t quoted_line; /* the first with a verb in quotes, or 0 */
    const char *known_log;

    /* The rows before the first that is an access or has only numerals. */
    size_t leading_rows;
    uint64_t leading_end; /* the last line of them */
    bool lead_is_title;   /* they have prose, and no list of numbers that --skip would lose */

    size_t words;
    size_t reads, writes; /* words such as R and put, at the places where a verb could be */
    word_grid grid;
} line_tally;

/* Programs whose logs say in their first line what they are. */
static const char *recognise_log(const char *text)
{
    static const char *const logs[][2] = {
        {"fio version 2 iolog", "this is a log of fio; use --page-size 4096 --volume-column 1 "
                                "--op-column 2 --column 3 --size-column 4"},
        {"fio version 3 iolog", "this is a log of fio; use --page-size 4096 --volume-column 2 "
                                "--op-column 3 --column 4 --size-column 5"},
        {"== Lackey,", "this is a log of Valgrind's lackey; use --page-size 4096 --op-column 1 "
                       "--column 2 --size-column 3"}};
    for (size_t i = 0; i < MB_COUNT_OF(logs); i++) {
        if (text[0] != '#' && strstr(text, logs[i][0]) != NULL) {
            return logs[i][1];
        }
    }
    return NULL;
}

static void show_word(word_watch *watch, size_t index, const text_word *word)
{
    const size_t used = strlen(watch->reading);
    if (index <= SHOWN_WORDS) {
        snprintf(watch->reading + used, sizeof watch->reading - used,
                 index == 0            ? "Each word is read as a page: '%s'"
                 : index < SHOWN_WORDS ? ", '%s'"
                                       : " and so on%.0s",
                 word_quoted(word).text);
    }
}

static void add_word(word_watch *watch, line_tally *tally, line_shape *shape, const text_word *word)
{
    const bool is_first = shape->row.width == 0;
    const bool is_numeral = watch->input->settings.page_size > 0
                                ? !word_is_prose(word) && word_has_any(word, "0123456789")
                                : word->is_number || word_is_numeral(word);
    shape->has_heading |= !is_numeral && word->length > 1 && word_is_heading(word);
    shape->is_grouped =
        word->is_number && (is_first ? word->length <= GROUP_DIGITS
                                     : shape->is_grouped && word->length == GROUP_DIGITS);
    if (!is_numeral && shape->row.width % 2 == 0) {
        tally->reads += word_is_among(word, "r,read,get,req,request");
        tally->writes += word_is_among(word, "w,write,put,set,rel,release");
    }
    grid_add_word(&shape->row, word, is_numeral);
    show_word(watch, tally->words++, word);
    input_preview_address(watch->input, word);
}

static void add_row(line_tally *tally, const line_shape *shape)
{
    const bool is_numeric = shape->row.numerals == shape->row.width;
    if (tally->leading_rows == tally->rows && !is_numeric && !shape->is_access) {
        tally->leading_rows++;
        tally->leading_end = shape->line;
        tally->lead_is_title =
            (tally->lead_is_title || shape->row.prose > 0) && shape->row.numerals <= DATE_NUMBERS;
    }
    if (tally->rows++ == 0) {
        tally->first = *shape;
    }
    if (shape->is_grouped && shape->row.width > 1 && shape->row.lengths[0] < GROUP_DIGITS &&
        tally->uneven.line == 0) {
        tally->uneven = *shape;
    }
    tally->accesses += shape->is_access;
    tally->numeric_rows += is_numeric;
    tally->grouped_rows += shape->is_grouped || (is_numeric && shape->row.width == 1);
    tally->prose_rows += shape->row.prose > 0;
    tally->capitalised_rows += shape->is_capitalised;
    tally->heading_rows += shape->has_heading;
    grid_add_row(&tally->grid, &shape->row);
}

static void add_line(word_watch *watch, line_tally *tally, scanner words, uint64_t line)
{
    line_shape shape = {.line = line, .row = grid_start_row(words.next)};
    text_word word;
    if (!scanner_next(&words, &word) || scanner_is_stars(&word, words)) {
        return;
    }
    trace_verb verb;
    text_word page;
    const bool has_addresses = watch->input->settings.page_size > 0;
    shape.is_access = scanner_is_access(&word, words, has_addresses, &verb, &page);
    if (!shape.is_access && tally->other_line == 0) {
        tally->other_line = line;
    }
    if (verbs_find(&word) != NULL) {
        tally->verbs++;
        words.marks = NULL;
        if (!word_is(&word, "phase") && scanner_next(&words, &page)) {
            input_preview_address(watch->input, &page);
        }
        return;
    }
    const text_word quoted = word_from_text(word.text + 1, strcspn(word.text + 1, "\" \t"));
    if (word.text[0] == '"' && tally->quoted_line == 0 && strlen(word.text) > quoted.length + 2 &&
        (verbs_find(&quoted) != NULL || word_is_among(&quoted, "r,w,#"))) {
        tally->quoted_line = line;
    }
    shape.is_capitalised = word_is_prose(&word) && !islower((unsigned char)word.text[0]) &&
                           !isupper((unsigned char)word.text[1]);
    words.marks = shape.is_access ? NULL : words.marks;
    do {
        add_word(watch, tally, &shape, &word);
    } while (scanner_next(&words, &word));
    add_row(tally, &shape);
}

static mb_status tally_sample(word_watch *watch, const list_marks *marks, line_tally *tally)
{
    text_reader *sample;
    mb_status status = text_open_sample(watch->input->text, &sample);
    while (status == MB_OK) {
        text_line line;
        status = text_read_line(sample, &line);
        /* The last line may be cut short. It counts if it is most of the sample. */
        if (line.text == NULL || (line.continues && line.length < TEXT_SAMPLE_SIZE / 2)) {
            break;
        }
        if (strlen(line.text) != line.length) {
            *tally = (line_tally){0}; /* binary data, which the reader will refuse as such */
            break;
        }
        if (tally->rows == 0) {
            tally->known_log = recognise_log(line.text);
        }
        add_line(watch, tally, (scanner){.next = line.text, .marks = marks}, line.number);
    }
    text_close(sample);
    return status;
}

/* Text that has a plain shape but for one thing, or the shape of another format. Reading every word
 * as a page would surely be wrong. */
static mb_status refuse_other_kinds(const word_watch *watch, const line_tally *tally)
{
    const uint64_t first = tally->first.line;
    const size_t body = tally->rows - tally->leading_rows;
    if (tally->known_log != NULL) {
        return TEXT_FAIL(watch->input->text, first, "%s", tally->known_log);
    }
    if (tally->quoted_line > 0) {
        return plain_refuse(
            watch, tally->quoted_line,
            "this line is in quotes, as a spreadsheet saves it; save the trace without");
    }
    if (tally->verbs == 0 && tally->lead_is_title && tally->leading_rows <= TABLE_MAX_TITLE_ROWS &&
        body > 0 && MB_MAX(tally->accesses, tally->numeric_rows) * 10 >= body * 9) {
        char cause[128];
        snprintf(cause, sizeof cause,
                 "this looks like a title or header; use --skip %" PRIu64 " to leave it out",
                 tally->leading_end);
        return plain_refuse(watch, first, cause);
    }
    if (tally->accesses * 4 >= (tally->rows + tally->verbs) * 3) {
        return plain_refuse(
            watch, tally->other_line,
            "most lines are reads and writes like 'R 5', but they count as such only "
            "if all are; mend or remove this one");
    }
    if (tally->verbs == 0 && tally->rows > 1 && tally->grid.arc_rows * 10 >= tally->rows * 9) {
        return plain_refuse(watch, first, "these rows look like an ARC trace; use --format arc");
    }
    if (tally->verbs == 0 && tally->rows > 1 && tally->grouped_rows == tally->rows &&
        tally->uneven.line > 0 && !tally->uneven.row.has_spaces) {
        return plain_refuse(
            watch, tally->uneven.line,
            "this looks like one number with thousands separators; save the trace without");
    }
    return tally->verbs == 0 && grid_is_mixed_csv(&tally->grid)
               ? plain_refuse(watch, first, "these rows look like a table")
               : MB_OK;
}

static void doubt_lines(word_watch *watch, const line_tally *tally)
{
    const line_shape *const first = &tally->first;
    /* A word alone is no sign of a title, as `root` may stand above `leaf1`. */
    const bool stands_out =
        (first->has_heading && tally->heading_rows == 1) ||
        (first->is_capitalised &&
         (tally->prose_rows == 1 || (first->row.width > 1 && tally->capitalised_rows == 1)));
    if (tally->accesses * 2 > tally->rows ||
        (tally->writes > 0 && tally->words > 2 &&
         (tally->reads + tally->writes) * 5 >= tally->words * 2)) {
        plain_doubt(watch, first->line, NULL,
                    "this may be verbs and pages, which are written one pair to a line: all like "
                    "'R 5' and 'W 5', or with read, write, pin and unpin");
    } else if (tally->uneven.line > 0 && tally->grouped_rows == tally->rows) {
        plain_doubt(watch, tally->uneven.line, NULL,
                    "this may be one number with thousands separators");
    } else if (tally->verbs == 0 && grid_may_be_arc(&tally->grid)) {
        plain_doubt(watch, first->line, NULL,
                    "rows of four numbers may be an ARC trace, for --format arc");
    } else if (tally->verbs == 0 && grid_is_table(&tally->grid)) {
        plain_doubt(watch, first->line, NULL, "the lines form columns, as in a table");
    } else if (stands_out && first->line == tally->other_line && tally->rows + tally->verbs > 1) {
        plain_doubt(watch, first->line, NULL, "this line may be a title");
    }
}

mb_status plain_check_lines(word_watch *watch, native_style *style)
{
    const trace_settings *const settings = &watch->input->settings;
    watch->is_quiet = settings->given.format != NULL;
    style->list = watch->is_quiet ? NULL : &style->marks;
    line_tally tally = {0};
    mb_status status =
        watch->is_quiet ? MB_OK : scanner_find_marks(watch->input->text, &style->marks);
    if (status == MB_OK) {
        status = tally_sample(watch, style->list, &tally);
    }
    watch->is_among_verbs = tally.verbs > 0;
    style->has_access_rows =
        settings->format == FORMAT_NATIVE && tally.rows > 0 && tally.other_line == 0;
    if (style->has_access_rows || tally.rows == 0) {
        snprintf(watch->reading, sizeof watch->reading, "It is read as the name of a page");
    } else if (status == MB_OK && !watch->is_quiet) {
        status = refuse_other_kinds(watch, &tally);
        if (status == MB_OK) {
            doubt_lines(watch, &tally);
        }
    }
    return status;
}
