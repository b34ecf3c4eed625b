#include "cli/btree/entry_print.h"

#include "cli/btree/dump_format.h"
#include "cli/cli.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

typedef void byte_printer(const void *bytes, size_t size, FILE *out);

static void print_raw(const void *bytes, size_t size, FILE *out)
{
    fwrite(bytes, 1, size, out);
}

/* On a terminal, control characters are shown and not obeyed. */
static byte_printer *printer_for_output(void)
{
    return isatty(STDOUT_FILENO) ? sim_text_print_bytes : print_raw;
}

/* A line end would start another entry, and a tab in a key would start the value. They are printed
 * as \xNN. Returns whether there were any. */
static bool print_field(const char *bytes, size_t size, bool is_key, byte_printer *print, FILE *out)
{
    size_t start = 0;
    if (is_key || memchr(bytes, '\n', size) != NULL) {
        for (size_t i = 0; i < size; i++) {
            if (bytes[i] == '\n' || (is_key && bytes[i] == '\t')) {
                print(bytes + start, i - start, out);
                fprintf(out, "\\x%02X", bytes[i]);
                start = i + 1;
            }
        }
    }
    print(bytes + start, size - start, out);
    return start > 0;
}

void print_key_safely(const void *key, size_t size, FILE *out)
{
    (void)print_field(key, size, true, sim_text_print_bytes, out);
}

mb_status print_value(mb_btree *tree, const char *key)
{
    /* The first call only learns the size. */
    size_t size;
    mb_status status = mb_btree_get(tree, key, strlen(key), NULL, 0, &size);
    if (status != MB_OK && status != MB_ERR_ARGUMENT) {
        return status;
    }
    char *const value = malloc(size + 1);
    if (value == NULL) {
        return MB_FAIL_MEMORY("the value");
    }
    status = mb_btree_get(tree, key, strlen(key), value, size, &size);
    if (status == MB_OK) {
        value[size] = '\n';
        byte_printer *const print = printer_for_output();
        for (const char *line = value, *end; line <= value + size; line = end + 1) {
            end = memchr(line, '\n', (size_t)(value + size + 1 - line));
            print(line, (size_t)(end - line), stdout);
            putchar('\n');
        }
    }
    free(value);
    return status;
}

static mb_status print_all(mb_btree_scan *scan, bool as_dump)
{
    byte_printer *const print = printer_for_output();
    uint64_t escaped = 0;
    mb_status status = MB_OK;
    mb_btree_entry entry;
    while (!ferror(stdout) && (status = mb_btree_scan_next(scan, &entry)) == MB_OK) {
        if (as_dump) {
            dump_write_entry(&entry, stdout);
            continue;
        }
        const bool in_key = print_field(entry.key, entry.key_size, true, print, stdout);
        putchar_unlocked('\t');
        escaped += print_field(entry.value, entry.value_size, false, print, stdout) || in_key;
        putchar_unlocked('\n');
    }
    if (escaped > 0) {
        cli_message("note: in %" PRIu64 " of the entries, a line end or a key's tab is shown as "
                    "\\x0A or \\x09; use --dump for an exact copy",
                    escaped);
    }
    return status == MB_ERR_NOT_FOUND ? MB_OK : status;
}

mb_status print_entries(mb_btree *tree, const mb_btree_scan_options *range, bool as_dump,
                        uint32_t page_size)
{
    mb_btree_counters counters;
    mb_btree_scan *scan = NULL;
    mb_status status = mb_btree_get_counters(tree, &counters);
    if (status == MB_OK) {
        status = mb_btree_scan_open(tree, range, &scan);
    }
    if (status == MB_OK && as_dump) {
        dump_write_header(&counters, page_size, stdout);
    }
    if (status == MB_OK) {
        status = print_all(scan, as_dump);
    }
    if (status == MB_OK && as_dump) { /* without this line, a load knows that entries are missing */
        dump_write_end(stdout);
    }
    const mb_status closed = mb_btree_scan_close(scan);
    return status != MB_OK ? status : closed;
}
