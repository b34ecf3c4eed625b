#include "sim/trace/plain_lines.h"

#include "base/compiler.h"
#include "sim/trace/address.h"
#include "sim/trace/grid.h"
#include "sim/trace/verbs.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

enum { SHOWN_WORDS = 5, GROUP_DIGITS = 3, DATE_NUMBERS = 2 /* as in May 3, 2024 */ };

/* A row is a line that is not skipped, and has no verb. */
typedef struct line_tally {
    size_t verbs, rows, words;
    size_t accesses, numeric_rows, prose_rows, sentences;
    uint64_t first_line; /* of the first row */
    size_t first_width, widest;
    size_t short_start, short_rows; /* rows of one or two words: at the start, and in all */
    uint64_t first_values[2];
    uint64_t other_line; /* the first that is no access, or 0 */
    uint64_t marks_line; /* one such as `R W R` or `M M H`, below as many pages; or 0 */
    const char *known_log;

    /* The lead is the rows before the first that is an access or has only numerals. */
    size_t lead_rows;
    uint64_t lead_end;  /* its last line */
    bool lead_is_title; /* it has prose, and no list of numbers that --skip would lose */
    bool starts_with_heading, starts_with_sentence;

    size_t commands;      /* rows such as `R 5` and `unfix P1 dirty`: a word, and a page */
    size_t reads, writes; /* words such as R and put, at the places where a verb could be */
    size_t marked_rows;   /* such as `A w` */
    size_t ungrouped;     /* words that could not be part of one number such as 1,234,567 */
    bool has_groups;      /* as in 1,234; but 100,200 is more likely two numbers */
    uint64_t range_line;  /* one that has commas and dashes too, as in `1 - 5, 9`; or 0 */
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

static void add_word(word_watch *watch, line_tally *tally, grid_row *shape, const text_word *word)
{
    const bool is_numeral = word->is_number || word_is_numeral(word) ||
                            (watch->input->settings.page_size > 0 && address_is_bare_hex(word));
    if (!is_numeral && shape->width % 2 == 0) {
        tally->reads += word_is_among(word, PLAIN_READS);
        tally->writes += word_is_among(word, PLAIN_WRITES);
    }
    tally->starts_with_heading |= tally->rows == 0 && word_is_heading(word);
    tally->ungrouped += !word->is_number || (shape->width > 0 && word->length != GROUP_DIGITS);
    tally->has_groups |= shape->width == 1 && shape->lengths[0] < GROUP_DIGITS;
    tally->marked_rows += shape->width == 1 && word_is_among(word, "r,w");
    if (tally->words < MB_COUNT_OF(tally->first_values) && word->is_number) {
        tally->first_values[tally->words] = word->value;
    }
    grid_add_word(shape, word, is_numeral);
    input_preview_address(watch->input, word);
    if (tally->words++ <= SHOWN_WORDS) {
        const size_t used = strlen(watch->reading);
        snprintf(watch->reading + used, sizeof watch->reading - used,
                 used == 0                     ? "Each word is read as a page: '%s'"
                 : tally->words <= SHOWN_WORDS ? ", '%s'"
                                               : " and so on%.0s",
                 word_quoted(word).text);
    }
}

static bool may_have_range(const char *line)
{
    line += strspn(line, " \t");
    const size_t length = strcspn(line, "#");
    return memchr(line, ',', length) != NULL &&
           (memmem(line, length, " - ", 3) != NULL ||
            memmem(line, length, " – ", strlen(" – ")) != NULL);
}

static void add_line(word_watch *watch, line_tally *tally, scanner words, uint64_t line)
{
    grid_row shape = grid_start_row(words.next);
    tally->range_line = may_have_range(words.next) ? line : tally->range_line;
    text_word word;
    if (!scanner_next(&words, &word) || scanner_is_stars(&word, words)) {
        return;
    }
    trace_verb verb;
    text_word page;
    const bool is_access =
        scanner_is_access(&word, words, watch->input->settings.page_size > 0, &verb, &page);
    tally->other_line = tally->other_line == 0 && !is_access ? line : tally->other_line;
    if (verbs_find(&word) != NULL) {
        tally->verbs++;
        if (!word_is(&word, "phase") && scanner_next(&words, &page)) {
            input_preview_address(watch->input, &page);
        }
        return;
    }
    const bool is_prose = word_is_prose(&word);
    const bool is_sentence =
        is_prose && !islower((unsigned char)word.text[0]) && !isupper((unsigned char)word.text[1]);
    bool has_only_marks = true;
    do {
        add_word(watch, tally, &shape, &word);
        has_only_marks = has_only_marks && !word.is_number && word_is_among(&word, "r,w,h,m,f");
    } while (scanner_next(&words, &word));

    if (has_only_marks && shape.width > 2 && tally->rows == 1 &&
        shape.width == tally->first_width) {
        tally->marks_line = line;
    }
    if (tally->rows == 0) {
        tally->first_line = line;
        tally->first_width = shape.width;
        tally->starts_with_sentence = is_sentence && tally->verbs == 0;
    }
    tally->short_start += tally->short_start == tally->rows && shape.width <= 2;
    tally->short_rows += shape.width <= 2;
    const bool is_numeric = shape.numerals == shape.width;
    if (tally->lead_rows == tally->rows++ && !is_numeric && !is_access) {
        tally->lead_rows++;
        tally->lead_end = line;
        tally->lead_is_title =
            (tally->lead_is_title || shape.prose > 0) && shape.numerals <= DATE_NUMBERS;
    }
    tally->widest = MB_MAX(tally->widest, shape.width);
    tally->accesses += is_access;
    tally->commands += is_access || (is_prose && shape.width <= 3 && shape.prose < shape.width);
    tally->sentences += is_sentence;
    tally->numeric_rows += is_numeric;
    tally->prose_rows += shape.prose > 0;
    grid_add_row(&tally->grid, &shape);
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

/* Exercises often give the number of frames or of requests first, on a short line. It shows if long
 * lines follow, or if it counts the words after it and does not start a countdown. */
static bool starts_with_count(const line_tally *tally)
{
    const uint64_t first = tally->first_values[0];
    const bool has_long_lines = tally->widest >= 5 && tally->short_start <= 2 &&
                                tally->short_rows <= tally->short_start + 1;
    const bool counts_words =
        first >= 10 && first + 1 == tally->words && tally->first_values[1] + 1 != first;
    return tally->short_start > 0 && (has_long_lines || counts_words);
}

/* Fails where it is clear what the text is, and which option reads it. */
static mb_status judge(word_watch *watch, const line_tally *tally)
{
    const text_reader *const text = watch->input->text;
    const uint64_t line = tally->first_line;
    const bool has_only_rows = tally->verbs == 0 && tally->rows > 1;
    const size_t body = tally->rows - tally->lead_rows;
    if (tally->known_log != NULL) {
        return TEXT_FAIL(text, line, "%s", tally->known_log);
    }
    if (has_only_rows && tally->lead_is_title && tally->lead_rows <= TABLE_MAX_TITLE_ROWS &&
        body > 0 && MB_MAX(tally->accesses, tally->numeric_rows) * 10 >= body * 9) {
        return TEXT_FAIL(text, line,
                         "this looks like a title or header; use --skip %" PRIu64
                         " to leave it out, or for a table "
                         "--column NAME|N. To read every word as a page, say --format native",
                         tally->lead_end);
    }
    if (has_only_rows && tally->grid.arc_rows * 10 >= tally->rows * 9) {
        return TEXT_FAIL(
            text, line,
            "these rows look like an ARC trace; use --format arc. To read every word as a page, "
            "say --format native");
    }
    /* A word alone is no sign of a title, as `root` may stand above `leaf1`. */
    const bool stands_out =
        tally->starts_with_heading ||
        (tally->starts_with_sentence &&
         (tally->prose_rows == 1 || (tally->first_width > 1 && tally->sentences == 1)));
    if (((tally->commands > 1 || tally->accesses > 0) && tally->commands * 2 > tally->rows) ||
        (tally->writes > 0 && tally->words > 2 &&
         (tally->reads + tally->writes) * 5 >= tally->words * 2)) {
        plain_doubt(watch, tally->other_line, NULL,
                    "this may be verbs and pages, but those need all lines to be like 'R 5' and "
                    "'W 5', or to start with read, write, pin and unpin");
    } else if (tally->has_groups && tally->ungrouped == 0) {
        plain_doubt(watch, line, NULL, "the numbers may have thousands separators");
    } else if (has_only_rows && grid_is_table(&tally->grid)) {
        plain_doubt(watch, line, NULL, "the lines form columns, as in a table");
    } else if ((has_only_rows && starts_with_count(tally)) ||
               (stands_out && tally->rows + tally->verbs > 1)) {
        plain_doubt(watch, line, NULL, "this line may be a title or a count");
    } else if (tally->marked_rows > 1 && tally->widest == 2) {
        plain_doubt(watch, line, NULL, "an R or W after a page may mean a read or a write");
    } else if (tally->marks_line != 0) {
        plain_doubt(
            watch, tally->marks_line, NULL,
            "this line may mark the pages above it as reads and writes, or hits and misses");
    } else if (tally->range_line != 0) {
        plain_doubt(watch, tally->range_line, NULL, "among commas, a dash may mean a range");
    }
    return MB_OK;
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
        status = judge(watch, &tally);
    }
    return status;
}
