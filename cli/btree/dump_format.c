#include "cli/btree/dump_format.h"

#include <inttypes.h>

/* ---- Reading ---- */

static bool line_starts_with(const text_line *line, const char *text)
{
    return strncmp(line->text, text, strlen(text)) == 0;
}

/* Whether there are only spaces from `offset` on. An editor may have added them. */
static bool is_blank_from(const text_line *line, size_t offset)
{
    return offset + strspn(line->text + offset, " ") == line->length;
}

static bool line_is(const text_line *line, const char *text)
{
    return line_starts_with(line, text) && is_blank_from(line, strlen(text));
}

bool dump_starts_with(const text_line *line)
{
    return line_is(line, "VERSION=3");
}

/* Settings that only tune the store, such as `mapsize` and `db_pagesize`, are passed over. */
static mb_status read_setting(dump_reader *reader, const text_line *line)
{
    if (!reader->has_version) {
        reader->has_version = true;
        return dump_starts_with(line)
                   ? MB_OK
                   : MB_FAIL(MB_ERR_ARGUMENT, "this is not a dump, which starts with VERSION=3");
    }
    if (line_is(line, "HEADER=END")) {
        reader->expected = DUMP_KEY;
    } else if (line_is(line, "format=print")) {
        reader->is_print_format = true;
    } else if (line_is(line, "dupsort=1") || line_is(line, "duplicates=1")) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "this dump may have several values for a key, but a tree keeps only one");
    } else if (line_starts_with(line, "format=") && !line_is(line, "format=bytevalue")) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a dump's format must be bytevalue or print");
    } else if (line_starts_with(line, "type=") && !line_is(line, "type=btree")) {
        return MB_FAIL(MB_ERR_ARGUMENT, "a dump's type must be btree");
    } else if (line->text[0] == ' ' || strchr(line->text, '=') == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "expected NAME=VALUE or HEADER=END in the dump's header");
    }
    return MB_OK;
}

static int digit_value(char digit)
{
    if (digit >= '0' && digit <= '9') {
        return digit - '0';
    }
    const int letter = (digit | ('a' - 'A')) - 'a';
    return letter >= 0 && letter < 6 ? 10 + letter : -1;
}

/* The line's closing NUL is no digit, so this never reads past it. */
static int byte_value(const char *digits)
{
    const int high = digit_value(digits[0]);
    const int low = high < 0 ? -1 : digit_value(digits[1]);
    return low < 0 ? -1 : 16 * high + low;
}

/* Leaves the bytes at the start of the line. */
static mb_status decode(const dump_reader *reader, const text_line *line, size_t *size)
{
    char *const text = line->text;
    if (text[0] != ' ') {
        return MB_FAIL(MB_ERR_ARGUMENT, "expected a space and then a %s",
                       reader->expected == DUMP_KEY ? "key, or DATA=END" : "value");
    }
    size_t done = 0;
    for (size_t i = 1; i < line->length;) {
        int byte = (unsigned char)text[i];
        size_t width = 1;
        if (!reader->is_print_format && text[i] == ' ' && is_blank_from(line, i)) {
            break;
        }
        if (!reader->is_print_format) {
            byte = byte_value(text + i);
            width = 2;
        } else if (text[i] == '\\') {
            byte = text[i + 1] == '\\' ? '\\' : byte_value(text + i + 1);
            width = text[i + 1] == '\\' ? 2 : 3;
        }
        if (byte < 0) {
            return MB_FAIL(MB_ERR_ARGUMENT, "column %zu: expected two hexadecimal digits%s", i + 1,
                           reader->is_print_format
                               ? " or a backslash after a backslash; some versions of mdb_dump -p "
                                 "do not double it, so dump without -p"
                               : "");
        }
        text[done++] = (char)byte;
        i += width;
    }
    *size = done;
    return MB_OK;
}

static mb_status read_key(dump_reader *reader, const text_line *line, size_t max_key_size)
{
    if (line_is(line, "DATA=END")) {
        reader->expected = DUMP_ENDED;
        return MB_OK;
    }
    const mb_status status = decode(reader, line, &reader->key_size);
    if (status != MB_OK) {
        return status;
    }
    if (reader->key_size > MB_MIN(max_key_size, sizeof reader->key)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "the key has %zu bytes, and the limit is %zu, an eighth of the --page-size",
                       reader->key_size, max_key_size);
    }
    memcpy(reader->key, line->text, reader->key_size);
    reader->expected = DUMP_VALUE;
    return MB_OK;
}

static mb_status read_value(dump_reader *reader, const text_line *line, mb_btree_entry *entry)
{
    *entry = (mb_btree_entry){reader->key, reader->key_size, line->text, 0};
    const mb_status status = decode(reader, line, &entry->value_size);
    reader->expected = DUMP_KEY;
    return status;
}

mb_status dump_read_line(dump_reader *reader, const text_line *line, size_t max_key_size,
                         mb_btree_entry *entry)
{
    *entry = (mb_btree_entry){0};
    const bool is_in_data = reader->expected == DUMP_KEY || reader->expected == DUMP_VALUE;
    if (!is_in_data && is_blank_from(line, 0)) {
        return MB_OK;
    }
    /* An editor may have taken the space from an empty value. If its line were skipped, the next
     * key would become the value. */
    if (line->length == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "an empty line among the entries; put one space on it if "
                                        "it is an empty key or value, and otherwise remove it");
    }
    switch (reader->expected) {
    case DUMP_HEADER:
        return read_setting(reader, line);
    case DUMP_KEY:
        return read_key(reader, line, max_key_size);
    case DUMP_VALUE:
        return read_value(reader, line, entry);
    default:
        return MB_FAIL(MB_ERR_ARGUMENT, "the dump goes on after DATA=END; a tree holds one "
                                        "database, so dump one with mdb_dump -s");
    }
}

mb_status dump_read_end(const dump_reader *reader)
{
    if (reader->expected != DUMP_ENDED) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the dump is cut off: its last line is not DATA=END");
    }
    return MB_OK;
}

/* ---- Writing ---- */

/* mdb_load fails when the data outgrows `mapsize`. That only reserves addresses, so it can be
 * generous: LMDB may fill its pages less, and stores each key whole, with up to 511 bytes. */
void dump_write_header(const mb_btree_counters *counters, uint32_t page_size, FILE *out)
{
    enum { MIB = 1 << 20, MARGIN = 4, KEY_BYTES = 512 };
    const uint64_t bytes = MARGIN * (counters->pages * page_size + counters->entries * KEY_BYTES);
    fprintf(out, "VERSION=3\nformat=bytevalue\ntype=btree\nmapsize=%" PRIu64 "\nHEADER=END\n",
            (bytes / MIB + MARGIN) * MIB);
}

static void write_bytes(const uint8_t *bytes, size_t size, FILE *out)
{
    static const char digits[] = "0123456789abcdef";
    putc_unlocked(' ', out);
    for (size_t i = 0; i < size; i++) {
        putc_unlocked(digits[bytes[i] / 16], out);
        putc_unlocked(digits[bytes[i] % 16], out);
    }
    putc_unlocked('\n', out);
}

void dump_write_entry(const mb_btree_entry *entry, FILE *out)
{
    write_bytes(entry->key, entry->key_size, out);
    write_bytes(entry->value, entry->value_size, out);
}

void dump_write_end(FILE *out)
{
    fputs("DATA=END\n", out);
}
