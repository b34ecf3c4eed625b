/* minibase btree: B+-trees whose keys and values are text, or the bytes of a dump. */
#include "cli/btree/entry_load.h"
#include "cli/btree/entry_print.h"
#include "cli/btree/tree_picture.h"
#include "cli/layers.h"
#include "sim/report/escape.h"

#include <inttypes.h>

static const char help[] =
    "Usage: minibase btree load DB NAME FILE [OPTION]...\n"
    "       minibase btree get DB NAME KEY\n"
    "       minibase btree put DB NAME KEY VALUE\n"
    "       minibase btree delete DB NAME KEY\n"
    "       minibase btree scan DB NAME [OPTION]...\n"
    "       minibase btree show DB NAME [OPTION]...\n"
    "       minibase btree list DB\n"
    "       minibase btree drop DB NAME\n"
    "Keeps keys and their values in the B+-tree NAME in database DB.\n"
    "\n"
    "  load    store each line of FILE (- for standard input), all or none; a line is a key,\n"
    "          a tab and a value; FILE may also be a dump from mdb_dump; creates DB if missing\n"
    "  get     print the value of KEY\n"
    "  put     store VALUE under KEY; creates DB and NAME if missing\n"
    "  delete  remove KEY and its value\n"
    "  scan    print the entries in the order of their keys, one a line\n"
    "  show    draw the tree; of a large one, only some nodes\n"
    "  list    show each tree with its entries, pages and height\n"
    "  drop    remove a tree, even a damaged one, and free its pages\n"
    "Write -- before a KEY or VALUE that starts with a hyphen.\n"
    "\n"
    "Options of load, which without the first two refuses a NAME that exists:\n"
    "  --append           add the entries to NAME; a key that is there gets the new value\n"
    "  --replace          put them in place of NAME; an empty FILE is refused\n"
    "  --page-size BYTES  of a new DB: a power of two from 512 to 65536 (default 4096);\n"
    "                     a key may have an eighth of that\n"
    "  --raw              keep every byte but LF; otherwise gzip and zstd are unpacked,\n"
    "                     UTF-16 with a BOM becomes UTF-8, and a BOM and the CR of CRLF go\n"
    "  --dump             refuse a FILE that is not a dump\n"
    "Options of scan:\n"
    "  --from KEY         the lowest key to print\n"
    "  --to KEY           the highest key to print\n"
    "  --reverse          print from the highest key to the lowest\n"
    "  --dump             write a dump for mdb_load or load; it keeps every byte\n"
    "Options of show:\n"
    "  --dot              write for Graphviz: ... --dot | dot -Tsvg >tree.svg\n"
    "  --node PAGE        draw only the node on this page, and what is below it\n"
    "\n"
    "Example:\n"
    "  printf 'bee\\tbuzz\\nant\\t\\n' | minibase btree load my.db sounds -\n"
    "  minibase btree scan my.db sounds\n";

/* The command line, and what it has opened. */
typedef struct btree_call {
    load_request load; /* DB and NAME are here for every action */
    char **words;      /* the operands after those two */
    const char *from, *to, *node;
    bool reverse, dump, dot;
    mb_page_id top;
    cli_database database;
    mb_btree *tree;
} btree_call;

/* ---- The actions ---- */

static mb_status open_tree(btree_call *call)
{
    return mb_btree_open(call->database.disk, call->database.pool, call->load.name, &call->tree);
}

/* The library's message cannot name the key, which need not be text. */
static mb_status name_missing_key(const btree_call *call, mb_status status)
{
    if (status == MB_ERR_NOT_FOUND && call->tree != NULL) {
        mb_set_error("B+-tree '%s' has no key '%s'", call->load.name, call->words[0]);
    }
    return status;
}

static mb_status run_get(btree_call *call)
{
    const mb_status status = open_tree(call);
    return status != MB_OK ? status
                           : name_missing_key(call, print_value(call->tree, call->words[0]));
}

static mb_status run_put(btree_call *call)
{
    mb_status status = open_tree(call);
    if (status == MB_ERR_NOT_FOUND) {
        status =
            mb_btree_create(call->database.disk, call->database.pool, call->load.name, &call->tree);
    }
    const char *const key = call->words[0];
    const char *const value = call->words[1];
    return status != MB_OK ? status
                           : mb_btree_put(call->tree, key, strlen(key), value, strlen(value));
}

static mb_status run_delete(btree_call *call)
{
    const char *const key = call->words[0];
    const mb_status status = open_tree(call);
    return status != MB_OK ? status
                           : name_missing_key(call, mb_btree_delete(call->tree, key, strlen(key)));
}

static mb_status run_scan(btree_call *call)
{
    const mb_btree_scan_options range = {.low = call->from,
                                         .low_size = call->from != NULL ? strlen(call->from) : 0,
                                         .high = call->to,
                                         .high_size = call->to != NULL ? strlen(call->to) : 0,
                                         .reverse = call->reverse,
                                         .prefetch = true};
    const mb_status status = open_tree(call);
    if (status == MB_OK && call->from != NULL && call->to != NULL &&
        strcmp(call->from, call->to) > 0) {
        cli_message("note: the range is empty, because --from is above --to; keys are compared "
                    "byte by byte, and --from is the lower one even with --reverse");
    }
    return status != MB_OK ? status
                           : print_entries(call->tree, &range, call->dump,
                                           mb_disk_page_size(call->database.disk));
}

/* The tree would report a page that is not allocated as a broken link of its own. */
static mb_status check_top_exists(const btree_call *call)
{
    mb_pin pin = {0};
    return mb_unpin(call->database.pool, &pin,
                    mb_pool_pin(call->database.pool, call->top, 0, &pin.page));
}

static mb_status run_show(btree_call *call)
{
    mb_status status = open_tree(call);
    tree_outline outline = {.tree = call->tree,
                            .name = call->load.name,
                            .page_size = mb_disk_page_size(call->database.disk)};
    if (status == MB_OK && call->top != 0) {
        status = check_top_exists(call);
    }
    if (status == MB_OK) {
        status = outline_make(&outline, call->top);
    }
    return status != MB_OK ? status
                           : (call->dot ? picture_print_dot : picture_print_text)(&outline);
}

static mb_status print_row(const cli_database *database, const char *name)
{
    mb_btree *tree;
    mb_btree_counters counters;
    mb_status status = mb_btree_open(database->disk, database->pool, name, &tree);
    if (status == MB_OK && (status = mb_btree_get_counters(tree, &counters)) == MB_OK) {
        printf("%12" PRIu64 " %10" PRIu64 " %7" PRIu32 "  ", counters.entries, counters.pages,
               counters.height);
        sim_text_print(name, stdout);
        putchar('\n');
    }
    (void)mb_btree_close(tree);
    return status;
}

static mb_status run_list(btree_call *call)
{
    printf("%12s %10s %7s  %s\n", "entries", "pages", "height", "name");
    return database_list(&call->database, mb_btree_next_entry, print_row)
               ? MB_OK
               : MB_FAIL(MB_ERR_CORRUPT, "the list is not complete");
}

static mb_status run_drop(btree_call *call)
{
    return cli_drop_file(mb_btree_layer(), &call->database, call->load.name);
}

typedef struct btree_action {
    const char *name;
    const char *operands;
    const char *options; /* that it takes, each between spaces */
    int operand_count;
    database_access access;
    mb_status (*run)(btree_call *call); /* NULL for load, which opens the database itself */
} btree_action;

static const btree_action actions[] = {
    {"load", "DB, NAME and FILE", " append replace raw page-size dump ", 3, DATABASE_WRITE, NULL},
    {"get", "DB, NAME and KEY", "", 3, DATABASE_READ, run_get},
    {"put", "DB, NAME, KEY and VALUE", "", 4, DATABASE_WRITE_OR_CREATE, run_put},
    {"delete", "DB, NAME and KEY", "", 3, DATABASE_WRITE, run_delete},
    {"scan", "DB and NAME", " from to reverse dump ", 2, DATABASE_READ, run_scan},
    {"show", "DB and NAME", " dot node ", 2, DATABASE_READ, run_show},
    {"list", "DB", "", 1, DATABASE_READ, run_list},
    {"drop", "DB and NAME", "", 2, DATABASE_WRITE, run_drop}};

static cli_exit perform(const btree_action *action, btree_call *call)
{
    mb_status status = database_open(&call->database, call->load.database, action->access, 0);
    if (status == MB_OK) {
        status = action->run(call);
    }
    if (status == MB_OK && action->access != DATABASE_READ) {
        status = database_commit(&call->database);
    }
    const cli_exit code = cli_finish(database_blame(&call->database, status));
    (void)mb_btree_close(call->tree);
    database_close(&call->database);
    return code;
}

/* ---- The command line ---- */

static const btree_action *find_action(const cli_operands *operands)
{
    for (size_t i = 0; i < MB_COUNT_OF(actions) && operands->count > 0; i++) {
        if (strcmp(operands->words[0], actions[i].name) == 0) {
            return &actions[i];
        }
    }
    return NULL;
}

static cli_exit check_options(const btree_action *action, const cli_option *options)
{
    for (const cli_option *option = options; option->name != NULL; option++) {
        char word[32];
        snprintf(word, sizeof word, " %s ", option->name);
        const bool is_given = option->flag != NULL ? *option->flag : *option->value != NULL;
        if (is_given && strstr(action->options, word) == NULL) {
            return CLI_REFUSE(&cli_btree_command, "%s does not take --%s", action->name,
                              option->name);
        }
    }
    return CLI_SUCCESS;
}

static void read_operands(const btree_action *action, const cli_operands *operands,
                          btree_call *call)
{
    const cli_command *const command = &cli_btree_command;
    const int count = 1 + action->operand_count;
    cli_check_operands(command, operands, count, count, action->operands);
    call->load.database = operands->words[1];
    if (action->operand_count > 1) {
        call->load.name = operands->words[2];
        call->words = operands->words + 3;
    }
    cli_check_database(command, call->load.database, call->load.name);
    call->top = cli_number(command, "--node", call->node, 1, MB_MAX_PAGES, 0);
}

static cli_exit run(int argc, char **argv)
{
    btree_call call = {0};
    const cli_option options[] = {LOAD_OPTIONS(call.load),    {"from", &call.from, NULL},
                                  {"to", &call.to, NULL},     {"reverse", NULL, &call.reverse},
                                  {"dump", NULL, &call.dump}, {"dot", NULL, &call.dot},
                                  {"node", &call.node, NULL}, {NULL, NULL, NULL}};
    cli_operands operands;
    cli_parse(&cli_btree_command, argc, argv, options, &operands);

    const btree_action *const action = find_action(&operands);
    if (action == NULL) {
        return CLI_REFUSE(&cli_btree_command,
                          "expected load, get, put, delete, scan, show, list or drop, and then DB");
    }
    if (check_options(action, options) != CLI_SUCCESS) {
        return CLI_WRONG_CALL;
    }
    read_operands(action, &operands, &call);
    if (action->run != NULL) {
        return perform(action, &call);
    }
    call.load.input = operands.words[3];
    return entry_load(&call.load, call.dump);
}

const cli_command cli_btree_command = {
    .name = "btree",
    .summary = "keep keys and values in a B+-tree; load, look up, scan or draw it",
    .help = help,
    .run = run,
};
