#include "sim/trace/settings.h"

#include "base/compiler.h"
#include "input/decode.h"
#include "input/rows.h"
#include "sim/trace/word.h"

#include <string.h>

typedef struct format_name {
    const char *name;
    trace_format_id format;
} format_name;

static const format_name option_values[] = {
    {"native", FORMAT_NATIVE},
    {"references", FORMAT_REFERENCES},
    {"arc", FORMAT_ARC},
    {"csv", FORMAT_CSV},
    {"tsv", FORMAT_CSV},
    {"oracle-general", FORMAT_ORACLE_GENERAL},
    {"oraclegeneral", FORMAT_ORACLE_GENERAL}, /* as libCacheSim spells it */
    {NULL, FORMAT_NATIVE},
};

static const format_name suffixes[] = {
    {"lis", FORMAT_ARC},
    {"csv", FORMAT_CSV},
    {"tsv", FORMAT_CSV},
    {"oraclegeneral", FORMAT_ORACLE_GENERAL},
    {"oracle-general", FORMAT_ORACLE_GENERAL},
    {"oracle_general", FORMAT_ORACLE_GENERAL},
    {"trace", FORMAT_NATIVE},
    {"txt", FORMAT_NATIVE},
    {NULL, FORMAT_NATIVE},
};

static trace_word whole(const char *text)
{
    return word_from_text(text, strlen(text));
}

/* The entry with that name, or the one that ends the list. */
static const format_name *look_up(const format_name *list, const trace_word *word)
{
    while (list->name != NULL && !word_is(word, list->name)) {
        list++;
    }
    return list;
}

/* The last suffix that names a format decides. That sees through ".zst" and ".gz", and through the
 * ".bin" or ".sample10" of libCacheSim's collection. */
static trace_format_id format_by_name(const char *path)
{
    const char *const slash = strrchr(path, '/');
    trace_format_id format = FORMAT_NATIVE;
    for (const char *dot = slash != NULL ? slash : path; (dot = strchr(dot, '.')) != NULL; dot++) {
        const trace_word suffix = word_from_text(dot + 1, strcspn(dot + 1, "."));
        const format_name *const entry = look_up(suffixes, &suffix);
        format = entry->name != NULL ? entry->format : format;
    }
    return format;
}

static bool has_table_option(const trace_options *options)
{
    return options->column != NULL || options->header != NULL || options->separator != NULL;
}

static mb_status resolve_format(const char *path, const trace_options *options,
                                trace_settings *settings)
{
    settings->format_is_given = options->format != NULL;
    if (options->format == NULL) {
        settings->format = format_by_name(path);
        settings->only_name_says_csv = settings->format == FORMAT_CSV && !has_table_option(options);
        if (settings->format == FORMAT_NATIVE && has_table_option(options)) {
            settings->format = FORMAT_CSV;
        }
        return MB_OK;
    }
    const trace_word word = whole(options->format);
    const format_name *const entry = look_up(option_values, &word);
    if (entry->name == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "--format must be native, references, arc, csv, tsv or oracle-general, "
                       "not '%s'",
                       word_quoted(&word).text);
    }
    settings->format = entry->format;
    settings->separator = word_is(&word, "tsv") ? '\t' : 0;
    return MB_OK;
}

static mb_status resolve_column(const char *text, trace_settings *settings)
{
    const trace_word word = whole(text);
    uint64_t number;
    if (word_to_number(&word, &number) && number >= 1 && number <= ROW_MAX_FIELDS) {
        settings->column_number = (size_t)number;
    } else if (word.length > 0 && !word.is_number && !(text[0] == '-' && word_is_numeral(&word))) {
        settings->column_name = text;
    } else {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "--column must be a name or a number from 1 to %d, not '%s'", ROW_MAX_FIELDS,
                       word_quoted(&word).text);
    }
    return MB_OK;
}

static mb_status resolve_header(const char *text, trace_settings *settings)
{
    const trace_word word = whole(text);
    if (!word_is(&word, "yes") && !word_is(&word, "no")) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--header must be yes or no, not '%s'",
                       word_quoted(&word).text);
    }
    settings->header = word_is(&word, "yes") ? HEADER_YES : HEADER_NO;
    if (settings->header == HEADER_NO && settings->column_name != NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "with --header no, --column must be a number");
    }
    return MB_OK;
}

static mb_status resolve_separator(const char *text, trace_settings *settings)
{
    const trace_word word = whole(text);
    if (word_is(&word, "tab") || word_is(&word, "\\t") || word_is(&word, "\t")) {
        settings->separator = '\t';
    } else if (word.length == 1 && text[0] >= ' ' && text[0] <= '~' && text[0] != '"') {
        settings->separator = text[0];
    } else {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "--separator must be tab or one ASCII character but the quote, not '%s'",
                       word_quoted(&word).text);
    }
    return MB_OK;
}

static mb_status resolve_skip(const char *text, trace_settings *settings)
{
    const trace_word word = whole(text);
    if (!word_to_number(&word, &settings->skip)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--skip must be a number of lines, not '%s'",
                       word_quoted(&word).text);
    }
    return MB_OK;
}

static mb_status resolve_encoding(const char *text, trace_settings *settings)
{
    /* To iconv, "" is the locale's encoding, and "//IGNORE" drops what it cannot read. */
    if (text[0] == '\0' || strchr(text, '/') != NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--encoding must be a plain name, such as windows-1252");
    }
    settings->encoding = text;
    return decode_check_encoding(text);
}

static mb_status check_options_apply(const trace_options *options, trace_format_id format)
{
    if (format != FORMAT_CSV && has_table_option(options)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--column, --header and --separator need --format csv");
    }
    if (format == FORMAT_ORACLE_GENERAL && (options->skip != NULL || options->encoding != NULL)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--skip and --encoding are for text, not oracle-general");
    }
    return MB_OK;
}

mb_status settings_resolve(const char *path, const trace_options *options, trace_settings *settings)
{
    const trace_options given = options != NULL ? *options : (trace_options){0};
    const struct {
        const char *text;
        mb_status (*resolve)(const char *text, trace_settings *settings);
    } steps[] = {
        {given.column, resolve_column},       {given.header, resolve_header},
        {given.separator, resolve_separator}, {given.skip, resolve_skip},
        {given.encoding, resolve_encoding},
    };
    *settings = (trace_settings){0};
    mb_status status = resolve_format(path, &given, settings);
    for (size_t i = 0; i < MB_COUNT_OF(steps) && status == MB_OK; i++) {
        status = steps[i].text != NULL ? steps[i].resolve(steps[i].text, settings) : MB_OK;
    }
    return status != MB_OK ? status : check_options_apply(&given, settings->format);
}
