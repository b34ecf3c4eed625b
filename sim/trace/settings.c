#include "sim/trace/settings.h"

#include "base/compiler.h"
#include "input/decode.h"

#include <inttypes.h>

/* Each format's names for --format, and its suffixes. libCacheSim writes "oracleGeneral". */
static const struct {
    const char *names, *suffixes;
} formats[] = {[FORMAT_NATIVE] = {"native", "trace,txt"},
               [FORMAT_REFERENCES] = {"references", ""},
               [FORMAT_ARC] = {"arc", "lis"},
               [FORMAT_TABLE] = {"csv,tsv", "csv,tsv"},
               [FORMAT_ORACLE_GENERAL] = {"oracle-general,oraclegeneral",
                                          "oracle-general,oraclegeneral,oracle_general"}};

/* Leaves `format` alone if the word is none of them. */
static bool find_format(const text_word *word, bool is_suffix, trace_format_id *format)
{
    for (size_t i = 0; i < MB_COUNT_OF(formats); i++) {
        if (word_is_among(word, is_suffix ? formats[i].suffixes : formats[i].names)) {
            *format = (trace_format_id)i;
            return true;
        }
    }
    return false;
}

/* The last suffix that names a format decides. That sees through ".zst" and ".gz", and through the
 * ".bin" or ".sample10" of libCacheSim's collection. */
static trace_format_id format_by_name(const char *path)
{
    const char *const slash = strrchr(path, '/');
    trace_format_id format = FORMAT_NATIVE;
    for (const char *dot = slash != NULL ? slash : path; (dot = strchr(dot, '.')) != NULL; dot++) {
        const text_word suffix = word_from_text(dot + 1, strcspn(dot + 1, "."));
        find_format(&suffix, true, &format);
    }
    return format;
}

static mb_status resolve_format(const char *path, trace_settings *settings)
{
    const trace_options *const given = &settings->given;
    const bool has_table_option = given->column != NULL || given->header != NULL ||
                                  given->separator != NULL || given->size_column != NULL ||
                                  given->op_column != NULL || given->volume_column != NULL ||
                                  given->where != NULL;
    const text_word word = word_from_string(given->format != NULL ? given->format : "");
    settings->format = format_by_name(path);
    if (given->format != NULL && !find_format(&word, false, &settings->format)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "--format must be native, references, arc, csv, tsv or oracle-general, "
                       "not '%s'",
                       given->format);
    }
    settings->is_called_table = settings->format == FORMAT_TABLE;
    settings->table.rows =
        (row_options){.separator = word_is(&word, "tsv") ? '\t' : 0, .skip_comments = true};
    if (given->format == NULL && settings->format == FORMAT_NATIVE && has_table_option) {
        settings->format = FORMAT_TABLE;
    }
    return settings->format != FORMAT_TABLE && has_table_option
               ? MB_FAIL(MB_ERR_ARGUMENT, "the options for columns need --format csv")
               : MB_OK;
}

static mb_status resolve_separator(const char *text, row_options *rows)
{
    const text_word word = word_from_string(text);
    rows->is_lined_up = text[0] == ' ' || word_is(&word, "space");
    const char *const mark = word_is_among(&word, "tab,\\t") ? "\t"
                             : word_is(&word, "space")
                                 ? " "
                                 : text + (rows->is_lined_up && word.length == 2);
    rows->separator = mark[0];
    if (strlen(mark) != 1 || (mark[0] != '\t' && mark[0] < ' ') || mark[0] > '~' ||
        mark[0] == '"') {
        return MB_FAIL(
            MB_ERR_ARGUMENT,
            "--separator must be tab, space or one ASCII character but the quote, not '%s'", text);
    }
    return MB_OK;
}

static mb_status resolve_where(const char *text, trace_settings *settings)
{
    mb_status status = MB_OK;
    for (size_t i = COLUMN_WHERE; text != NULL && status == MB_OK; i++) {
        const size_t length = strcspn(text, ",");
        const size_t name = strcspn(text, ",=");
        if (name == length || i == TABLE_MAX_CHOICES) {
            return MB_FAIL(MB_ERR_ARGUMENT,
                           "--where takes up to %d of COLUMN=VALUE, with commas between",
                           TABLE_MAX_CHOICES - COLUMN_WHERE);
        }
        status = table_choose(&settings->table, i, "--where", word_from_text(text, name));
        settings->wanted[i] = word_from_text(text + name + 1, length - name - 1);
        text = text[length] == ',' ? text + length + 1 : NULL;
    }
    return status;
}

static mb_status resolve_table(trace_settings *settings)
{
    const trace_options *const given = &settings->given;
    const char *const columns[][2] = {[COLUMN_PAGE] = {"--column", given->column},
                                      [COLUMN_SIZE] = {"--size-column", given->size_column},
                                      [COLUMN_OP] = {"--op-column", given->op_column},
                                      [COLUMN_VOLUME] = {"--volume-column", given->volume_column}};
    mb_status status = table_set_header(&settings->table, given->header);
    for (size_t i = 0; i < MB_COUNT_OF(columns) && status == MB_OK; i++) {
        if (columns[i][1] != NULL) {
            status =
                table_choose(&settings->table, i, columns[i][0], word_from_string(columns[i][1]));
        }
    }
    if (status == MB_OK && given->separator != NULL) {
        status = resolve_separator(given->separator, &settings->table.rows);
    }
    return status == MB_OK ? resolve_where(given->where, settings) : status;
}

static mb_status resolve_numbers(trace_settings *settings)
{
    const trace_options *const given = &settings->given;
    const struct {
        const char *option, *text;
        uint64_t minimum, *value;
    } numbers[] = {{"--skip", given->skip, 0, &settings->skip},
                   {"--page-size", given->page_size, 1, &settings->page_size},
                   {"--unit", given->unit, 1, &settings->unit},
                   {"--size-unit", given->size_unit, 1, &settings->size_unit},
                   {"--radix", given->radix, 0, &settings->radix}};
    for (size_t i = 0; i < MB_COUNT_OF(numbers); i++) {
        const text_word word = word_from_string(numbers[i].text != NULL ? numbers[i].text : "");
        if (numbers[i].text != NULL &&
            (!word_to_number(&word, numbers[i].value) || *numbers[i].value < numbers[i].minimum)) {
            return MB_FAIL(MB_ERR_ARGUMENT, "%s must be a whole number from %" PRIu64 ", not '%s'",
                           numbers[i].option, numbers[i].minimum, numbers[i].text);
        }
    }
    return MB_OK;
}

/* An option that would have no effect is refused, since its user expects one. */
static const char *find_conflict(const trace_settings *settings)
{
    const trace_options *const given = &settings->given;
    const bool is_binary = settings->format == FORMAT_ORACLE_GENERAL;
    const struct {
        bool holds;
        const char *message;
    } conflicts[] = {
        {is_binary && (given->skip || given->encoding),
         "--skip and --encoding are for text, not oracle-general"},
        {given->page_size && (is_binary || settings->format == FORMAT_ARC),
         "--page-size is for addresses, but this format holds pages"},
        {!given->page_size &&
             (given->size_column || given->volume_column || given->unit || given->radix),
         "--size-column, --volume-column, --unit and --radix need --page-size"},
        {!given->column &&
             (given->size_column || given->op_column || given->volume_column || given->where),
         "the options for other columns need --column"},
        {given->size_unit && !given->size_column, "--size-unit needs --size-column"},
        {(given->reads || given->writes) && !given->op_column,
         "--reads and --writes need --op-column"},
        {given->radix && settings->radix != 10 && settings->radix != 16,
         "--radix must be 10 or 16"},
        /* To iconv, "" is the locale's encoding, and "//IGNORE" drops what it cannot read. */
        {given->encoding && (given->encoding[0] == '\0' || strchr(given->encoding, '/')),
         "--encoding must be a plain name, such as windows-1252"},
    };
    for (size_t i = 0; i < MB_COUNT_OF(conflicts); i++) {
        if (conflicts[i].holds) {
            return conflicts[i].message;
        }
    }
    return NULL;
}

mb_status settings_resolve(const char *path, const trace_options *options, trace_settings *settings)
{
    *settings = (trace_settings){
        .given = options != NULL ? *options : (trace_options){0}, .unit = 1, .size_unit = 1};
    mb_status status = resolve_format(path, settings);
    if (status == MB_OK) {
        status = resolve_table(settings);
    }
    if (status == MB_OK) {
        status = resolve_numbers(settings);
    }
    if (status == MB_OK && find_conflict(settings) != NULL) {
        status = MB_FAIL(MB_ERR_ARGUMENT, "%s", find_conflict(settings));
    }
    return status == MB_OK && settings->given.encoding != NULL
               ? decode_check_encoding(settings->given.encoding)
               : status;
}
