#include "input/table_outline.h"

#include "base/compiler.h"

#include <inttypes.h>
#include <strings.h>

enum { LISTED_COLUMNS = 10, COMPARED_COLUMNS = 64 };

mb_status table_set_header(table_settings *settings, const char *text)
{
    const text_word word = word_from_string(text != NULL ? text : "");
    settings->header = word_is(&word, "yes")  ? HEADER_YES
                       : word_is(&word, "no") ? HEADER_NO
                                              : HEADER_DETECT;
    return text != NULL && settings->header == HEADER_DETECT
               ? MB_FAIL(MB_ERR_ARGUMENT, "--header must be yes or no, not '%s'", text)
               : MB_OK;
}

mb_status table_choose(table_settings *settings, size_t choice, const char *option, text_word text)
{
    uint64_t number;
    if (word_to_number(&text, &number) && number >= 1 && number <= ROW_MAX_FIELDS) {
        settings->choices[choice] = (column_choice){.option = option, .number = (size_t)number};
        return MB_OK;
    }
    if (text.length == 0 || text.is_number || (text.text[0] == '-' && word_is_numeral(&text))) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s must be a name or a number from 1 to %d, not '%s'",
                       option, ROW_MAX_FIELDS, word_quoted(&text).text);
    }
    settings->choices[choice] = (column_choice){.option = option, .name = text};
    return settings->header == HEADER_NO
               ? MB_FAIL(MB_ERR_ARGUMENT, "with --header no, %s must be a number", option)
               : MB_OK;
}

/* ---- Rows. A cell is a field that is not empty, and every row has one. ---- */

typedef struct row_facts {
    size_t cells, numerals;
    size_t first; /* the column of the first cell */
} row_facts;

static row_facts facts_of(const row *cells)
{
    row_facts facts = {0};
    for (size_t i = 0; i < cells->filled; i++) {
        const text_word cell = row_cell(cells, i);
        facts.first = facts.cells == 0 ? i : facts.first;
        facts.cells += cell.length > 0;
        facts.numerals += word_is_numeral(&cell);
    }
    return facts;
}

/* The row whose width most rows share, by Boyer and Moore's majority vote. The later row wins a
 * tie, as titles come first. */
static const row *usual_row(const row_sample *sample)
{
    const row *leader = sample->rows;
    size_t lead = 0;
    for (const row *next = sample->rows; next < sample->rows + sample->count; next++) {
        if (next->filled != leader->filled && lead > 1) {
            lead--;
        } else {
            lead = next->filled == leader->filled ? lead + 1 : 1;
            leader = next;
        }
    }
    return leader;
}

/* What a column holds from some row on. */
typedef struct column_facts {
    size_t numerals, texts, prose, repeats; /* the last: cells that equal the one above them all */
} column_facts;

static column_facts look_below(const row_sample *sample, size_t top, size_t column)
{
    const text_word above = row_cell(&sample->rows[top], column);
    column_facts facts = {0};
    for (size_t i = top + 1; i < sample->count; i++) {
        const text_word cell = row_cell(&sample->rows[i], column);
        const bool is_numeral = word_is_numeral(&cell);
        facts.numerals += is_numeral;
        facts.texts += !is_numeral && cell.length > 0;
        facts.prose += word_is_prose(&cell);
        facts.repeats += strcmp(cell.text, above.text) == 0;
    }
    return facts;
}

/* ---- Columns ---- */

/* The most rows that have one and the same width, other than 1. A few may by chance. */
static size_t count_even_rows(const row_sample *sample)
{
    size_t rows[COMPARED_COLUMNS + 1] = {0}; /* by width */
    size_t most = 0;
    for (const row *next = sample->rows; next < sample->rows + sample->count; next++) {
        const size_t equal = ++rows[MB_MIN(next->count, COMPARED_COLUMNS)];
        most = next->count > 1 ? MB_MAX(most, equal) : most;
    }
    return most * 3 >= sample->count ? most : 0;
}

/* The separator is the one that divides the most rows evenly, so a title or a decimal comma here
 * and there does not mislead. The earlier wins a tie, as commas often stand inside fields. */
static mb_status detect_separator(text_reader *text, table_outline *outline)
{
    text_reader *lines; /* after this, a sample fails only if the separator does not suit it */
    mb_status status = text_open_sample(text, &lines);
    text_close(lines);
    size_t best = 0;
    outline->rows.separator = ',';
    for (const char *next = "\t;|,"; *next != '\0' && status == MB_OK; next++) {
        const row_options options = {.separator = *next, .skip_comments = true};
        status = rows_take_sample(text, &options, &outline->sample);
        status = status == MB_ERR_CORRUPT ? MB_OK : status;
        const size_t score =
            outline->sample.declared != 0 ? SIZE_MAX : count_even_rows(&outline->sample);
        if (score > best) {
            best = score;
            outline->rows.separator = (char)(score == SIZE_MAX ? outline->sample.declared : *next);
            outline->rival = 0;
        } else if (score == best && score > 0 && score != SIZE_MAX) {
            outline->rival = *next;
        }
    }
    return status;
}

/* How many columns have the name: exactly, or failing that in another letter case. A header may
 * start with #, as a comment does. */
static size_t find_column(const row *header, const text_word *name, size_t *column)
{
    size_t matches = 0;
    for (int is_exact = 1; is_exact >= 0 && matches == 0; is_exact--) {
        for (size_t i = 0; i < header->filled; i++) {
            const row_field *const field = &header->fields[i];
            const size_t mark = field->length - MB_MIN(field->length, name->length);
            if (field->length >= name->length && mark <= (i == 0 ? strspn(field->text, "# ") : 0) &&
                (is_exact ? strncmp : strncasecmp)(field->text + mark, name->text, name->length) ==
                    0) {
                *column = i;
                matches++;
            }
        }
    }
    return matches;
}

/* Ends the message of a failure with the columns that there are. */
static mb_status list_columns(const text_reader *text, const row *top, const char *advice)
{
    for (size_t i = 0; i < MB_MIN(top->filled, LISTED_COLUMNS); i++) {
        const text_word cell = row_cell(top, i);
        mb_set_error("%s%s %zu '%s'", mb_last_error(), i > 0 ? "," : "", i + 1,
                     word_quoted(&cell).text);
    }
    text_set_error(text, top->line, "%s%s%s", mb_last_error(),
                   top->filled > LISTED_COLUMNS ? ", ..." : "", advice);
    return MB_ERR_NOT_FOUND;
}

static mb_status place_choice(const text_reader *text, const row *top, const row *widest,
                              const column_choice *choice, size_t *column)
{
    if (choice->number > widest->count) {
        mb_set_error("there is no %s %zu, only:", choice->option, choice->number);
        return list_columns(text, widest, "");
    }
    *column = choice->number - 1;
    const size_t matches = choice->number > 0 ? 1 : find_column(top, &choice->name, column);
    if (matches == 1) {
        return MB_OK;
    }
    mb_set_error("%s column is named '%s'; %s can be a name or number of:",
                 matches == 0 ? "no" : "more than one", word_quoted(&choice->name).text,
                 choice->option);
    return list_columns(text, top, "");
}

static mb_status place_choices(const text_reader *text, const table_settings *settings,
                               table_outline *outline)
{
    const row_sample *const sample = &outline->sample;
    const row *const top = &sample->rows[outline->top];
    if (settings->choices[TABLE_KEY].option == NULL && facts_of(top).cells > 1) {
        mb_set_error("there are several columns:");
        return list_columns(text, top,
                            ". Choose the pages with --column NAME|N, or if every field is a page "
                            "or a verb, use --format native");
    }
    const row *widest = top;
    for (const row *next = top; next < sample->rows + sample->count; next++) {
        widest = next->count > widest->count ? next : widest;
    }
    outline->columns[TABLE_KEY] = facts_of(top).first;
    mb_status status = MB_OK;
    for (size_t i = 0; i < TABLE_MAX_CHOICES && status == MB_OK; i++) {
        if (settings->choices[i].option != NULL) {
            status = place_choice(text, top, widest, &settings->choices[i], &outline->columns[i]);
        }
    }
    return status;
}

/* ---- The title and the header ---- */

/* Whether the row at `index` is a title. `named` is the index of the row that has a column of the
 * name that the user gave, or SIZE_MAX. */
static bool is_title(const row_sample *sample, const row *usual, size_t index, size_t named)
{
    const row *const candidate = &sample->rows[index];
    const row_facts facts = facts_of(candidate);
    const text_word first = row_cell(candidate, facts.first);
    if (index == named || index == TABLE_MAX_TITLE_ROWS || index + 1 == sample->count ||
        word_is_numeral(&first)) {
        return false;
    }
    if (named != SIZE_MAX && facts.numerals == 0) {
        return true;
    }
    const size_t usual_cells = facts_of(usual).cells;
    const bool next_has_numerals = facts_of(candidate + 1).numerals > 0;
    if (usual_cells == 1) { /* the last text above a list of numbers is its header */
        return facts.cells == 1 && first.length > 1 && !word_is_heading(&first) &&
               !next_has_numerals && facts_of(usual).numerals > 0 &&
               look_below(sample, index, facts.first).texts <= TABLE_MAX_TITLE_ROWS;
    }
    if (facts.cells == 1) { /* pandas gives no name to the first of two columns */
        return candidate->count != 2 || usual->count != 2 || facts.first == 0;
    }
    return candidate->count != usual->count && facts.cells < usual_cells &&
           !(facts.numerals > 0 && next_has_numerals);
}

/* A header is unlike the rows below it: it has words where they have numbers, or nothing above
 * their first column. Among words alone, only a usual heading or a word among codes shows it. */
static header_guess guess_header(const row_sample *sample, size_t top, size_t key)
{
    bool is_unlike = false;
    bool is_alike = false;
    for (size_t i = 0; i < MB_MIN(sample->rows[top].filled, COMPARED_COLUMNS); i++) {
        const text_word cell = row_cell(&sample->rows[top], i);
        const column_facts below = look_below(sample, top, i);
        if (i == 0 && cell.length == 0 && below.repeats == 0 && top + 1 < sample->count) {
            return GUESSED_HEADER;
        }
        const bool is_over_numerals = cell.length > 0 && below.numerals > 0 && below.texts == 0;
        is_unlike |= is_over_numerals && !word_is_numeral(&cell);
        is_alike |= is_over_numerals && word_is_numeral(&cell);
    }
    const text_word heading = row_cell(&sample->rows[top], key);
    const column_facts below = look_below(sample, top, key);
    const bool is_text = heading.length > 0 && !word_is_numeral(&heading);
    const bool is_unique = heading.length > 1 && below.repeats == 0;
    const bool is_over_numerals = below.numerals > below.texts && (is_unique || below.texts == 0);
    const bool is_over_codes = word_is_prose(&heading) && below.texts > 0 && below.prose == 0;
    if (is_text && (is_over_numerals || word_is_heading(&heading) ||
                    (!is_alike && (is_unlike || is_over_codes)))) {
        return GUESSED_HEADER;
    }
    return is_unlike || (is_text && is_unique && !is_alike) ? GUESSED_DATA : GUESSED_NOTHING;
}

/* Takes the sample, and looks near its top for a row that has a column of this name. */
static mb_status take_sample(text_reader *text, const text_word *name, table_outline *outline,
                             size_t *named)
{
    row_sample *const sample = &outline->sample;
    const mb_status status = rows_take_sample(text, &outline->rows, sample);
    *named = SIZE_MAX;
    for (size_t i = MB_MIN(sample->count, TABLE_MAX_TITLE_ROWS + 1), column;
         name != NULL && i-- > 0;) {
        *named = find_column(&sample->rows[i], name, &column) > 0 ? i : *named;
    }
    return status;
}

static mb_status find_rows(text_reader *text, const text_word *name, table_outline *outline,
                           size_t *named)
{
    row_options *const options = &outline->rows;
    mb_status status = options->separator == 0 ? detect_separator(text, outline) : MB_OK;
    if (status == MB_OK) {
        status = take_sample(text, name, outline, named);
    }
    /* libCacheSim's tables have a header that looks like a comment: "# time, object". */
    if (status == MB_OK && name != NULL && *named == SIZE_MAX && options->skip_comments) {
        options->skip_comments = false;
        status = take_sample(text, name, outline, named);
    }
    return status;
}

mb_status table_find_outline(text_reader *text, const table_settings *settings,
                             table_outline *outline)
{
    const text_word *name = NULL;
    for (size_t i = TABLE_MAX_CHOICES; i-- > 0;) {
        name = settings->choices[i].name.length > 0 ? &settings->choices[i].name : name;
    }
    rows_free_sample(&outline->sample);
    *outline = (table_outline){.rows = settings->rows};
    const row_sample *const sample = &outline->sample;
    size_t named;
    mb_status status = find_rows(text, name, outline, &named);
    if (status != MB_OK || sample->count == 0) {
        return status;
    }
    /* With --header no, a row that has the key is data. */
    const row *const usual = usual_row(sample);
    const size_t key_number = MB_MAX(settings->choices[TABLE_KEY].number, 1);
    while (is_title(sample, usual, outline->top, named) &&
           (settings->header != HEADER_NO || name != NULL ||
            sample->rows[outline->top].filled < key_number)) {
        outline->top++;
    }
    outline->width = usual->count;
    outline->is_single = facts_of(usual).cells == 1;
    status = place_choices(text, settings, outline);
    if (status != MB_OK) {
        return status;
    }
    const size_t key = outline->columns[TABLE_KEY];
    if (name == NULL && settings->header == HEADER_DETECT) {
        outline->guess = guess_header(sample, outline->top, key);
    }
    const row *const top = &sample->rows[outline->top];
    const column_facts keys = look_below(sample, outline->top, key);
    outline->has_numeric_keys = keys.numerals > keys.texts;
    outline->has_header =
        name != NULL || settings->header == HEADER_YES || outline->guess == GUESSED_HEADER;
    outline->first_line = top->line + outline->has_header;
    outline->width = outline->has_header ? top->count : outline->width;
    return MB_OK;
}

void table_tell_guesses(const text_reader *text, const table_outline *outline, bool has_options)
{
    const row *const rows = outline->sample.rows;
    if (outline->rival != 0 && outline->rows.separator != '\t') {
        text_warn(text, rows[0].line, "'%c' is taken for the separator, not '%c'%s",
                  outline->rows.separator, outline->rival,
                  has_options ? "; say which with --separator" : "");
    }
    if (outline->top > 0) {
        text_warn(text, rows[0].line,
                  "what stands before line %" PRIu64 " is taken for a title, and left out%s",
                  rows[outline->top].line, has_options ? "; --skip N says that this is meant" : "");
    }
    if (outline->guess != GUESSED_NOTHING) {
        const text_word heading = row_cell(&rows[outline->top], outline->columns[TABLE_KEY]);
        text_warn(text, rows[outline->top].line,
                  "this row, with '%s', is taken for %s; say which with --header yes|no",
                  word_quoted(&heading).text,
                  outline->guess == GUESSED_HEADER ? "a header, not data" : "data, not a header");
    }
}
