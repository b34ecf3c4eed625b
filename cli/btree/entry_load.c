#include "cli/btree/entry_load.h"

#include "cli/btree/dump_format.h"

#include <inttypes.h>

/* The first line that is not empty decides. If only some lines had a tab, one of the others would
 * most likely be a title, or a value that was broken in two. So the two kinds cannot be mixed. */
typedef enum input_kind { INPUT_UNKNOWN, INPUT_PAIRS, INPUT_KEYS, INPUT_DUMP } input_kind;

typedef struct tree_load {
    mb_btree *tree; /* or NULL */
    bool is_raw;
    input_kind kind;
    uint64_t first_line; /* the one that decided the kind */
    uint64_t puts;
    uint64_t entries_before;
    uint64_t replaced; /* puts of a key that was there already */
    dump_reader dump;
} tree_load;

static mb_status count_entries(const tree_load *load, uint64_t *entries)
{
    mb_btree_counters counters = {0};
    const mb_status status = mb_btree_get_counters(load->tree, &counters);
    *entries = counters.entries;
    return status;
}

static mb_status open_tree(void *self, const cli_database *database, const char *name, bool create)
{
    tree_load *const load = self;
    return (create ? mb_btree_create : mb_btree_open)(database->disk, database->pool, name,
                                                      &load->tree);
}

static void close_tree(void *self)
{
    tree_load *const load = self;
    (void)mb_btree_close(load->tree);
    load->tree = NULL;
}

static mb_status split_line(const tree_load *load, const text_line *line, mb_btree_entry *entry)
{
    const char *const tab = memchr(line->text, '\t', line->length);
    if ((tab != NULL) != (load->kind == INPUT_PAIRS)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "this line has %s tab, but line %" PRIu64 " has %s; either each line is a "
                       "key, a tab and a value, or each is only a key",
                       tab != NULL ? "a" : "no", load->first_line, tab != NULL ? "none" : "one");
    }
    *entry = (mb_btree_entry){.key = line->text, .key_size = line->length};
    if (tab != NULL) {
        entry->key_size = (size_t)(tab - line->text);
        entry->value = tab + 1;
        entry->value_size = line->length - entry->key_size - 1;
    }
    return MB_OK;
}

static mb_status put_entry(tree_load *load, const mb_btree_entry *entry)
{
    const mb_status status =
        mb_btree_put(load->tree, entry->key, entry->key_size, entry->value, entry->value_size);
    if (status == MB_ERR_ARGUMENT && entry->key_size > mb_btree_max_key_size(load->tree)) {
        mb_set_error("%s, an eighth of the --page-size%s", mb_last_error(),
                     load->kind == INPUT_KEYS ? " (the line has no tab, so all of it is the key)"
                                              : "");
    }
    load->puts++;
    return status;
}

static mb_status add_line(void *self, const text_line *line)
{
    tree_load *const load = self;
    if (line->text == NULL) {
        return MB_FAIL(MB_ERR_ARGUMENT, "the line is too long: a value can have at most 1 GiB");
    }
    /* A spreadsheet saves an empty row as tabs. */
    if (load->kind != INPUT_DUMP && strspn(line->text, load->is_raw ? "" : " \t") == line->length) {
        return MB_OK;
    }
    mb_status status = MB_OK;
    if (load->first_line == 0) {
        const bool has_tab = memchr(line->text, '\t', line->length) != NULL;
        const bool is_dump = load->kind == INPUT_DUMP || dump_starts_with(line);
        load->kind = is_dump ? INPUT_DUMP : has_tab ? INPUT_PAIRS : INPUT_KEYS;
        load->first_line = line->number;
        status = count_entries(load, &load->entries_before);
    }
    mb_btree_entry entry = {0};
    if (status == MB_OK) {
        status = load->kind == INPUT_DUMP
                     ? dump_read_line(&load->dump, line, mb_btree_max_key_size(load->tree), &entry)
                     : split_line(load, line, &entry);
    }
    return status == MB_OK && entry.key != NULL ? put_entry(load, &entry) : status;
}

static mb_status finish(void *self, uint64_t *count)
{
    tree_load *const load = self;
    *count = load->puts;
    mb_status status = load->kind == INPUT_DUMP ? dump_read_end(&load->dump) : MB_OK;
    uint64_t entries = 0;
    if (status == MB_OK && load->puts > 0) {
        status = count_entries(load, &entries);
        load->replaced = load->puts - (entries - load->entries_before);
    }
    return status;
}

static const load_target tree_target = {
    .command = &cli_btree_command,
    .layer = mb_btree_layer,
    .singular = "entry",
    .plural = "entries",
    /* In a dump, a byte takes up to three characters. */
    .max_line = 3 * MB_BTREE_MAX_VALUE_SIZE + 1,
    /* Keys in no order reach all over the tree. Only the frames that are used take memory. */
    .pool_bytes = 64 << 20,
    .open = open_tree,
    .close = close_tree,
    .add = add_line,
    .finish = finish};

cli_exit entry_load(const load_request *request, bool must_be_dump)
{
    tree_load load = {.is_raw = request->raw, .kind = must_be_dump ? INPUT_DUMP : INPUT_UNKNOWN};
    const cli_exit code = line_load(request, &tree_target, &load);
    if (code == CLI_SUCCESS && load.kind == INPUT_KEYS) {
        cli_message("note: no line has a tab, so each whole line is a key with an empty value");
    }
    if (code == CLI_SUCCESS && load.replaced > 0) {
        cli_message("note: %" PRIu64 " of them had a key that was there already; the later value "
                    "replaced the earlier",
                    load.replaced);
    }
    return code;
}
