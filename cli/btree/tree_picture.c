#include "cli/btree/tree_picture.h"

#include "sim/report/escape.h"

#include <inttypes.h>
#include <stdlib.h>

enum { TEXT_WIDTH = 100 };

static const char *plural(uint64_t count, const char *one, const char *many)
{
    return count == 1 ? one : many;
}

static void print_summary(const tree_outline *outline)
{
    const mb_btree_counters *const tree = &outline->counters;
    printf("%" PRIu64 " %s, height %" PRIu32 ", %" PRIu64 " %s, %" PRIu64 " inner %s, %" PRIu64
           " overflow %s",
           tree->entries, plural(tree->entries, "entry", "entries"), tree->height, tree->leaf_pages,
           plural(tree->leaf_pages, "leaf", "leaves"), tree->inner_pages,
           plural(tree->inner_pages, "node", "nodes"), tree->overflow_pages,
           plural(tree->overflow_pages, "page", "pages"));
}

static void print_fill(const tree_outline *outline, const outline_node *node)
{
    if (node->info.level == 0) {
        printf("%" PRIu32 " %s", node->items, plural(node->items, "key", "keys"));
    } else {
        printf("%" PRIu32 " %s", node->items, plural(node->items, "child", "children"));
    }
    printf(", %" PRIu32 "%% full", node->info.used_bytes * 100 / outline->page_size);
}

/* Whether the gap comes just before this item. */
static bool follows_gap(const outline_node *node, uint32_t item)
{
    return item + 1 == node->items && outline_hidden(node) > 0;
}

/* ---- Text: a line for each node, indented below its parent ---- */

static bool is_last_child(const tree_outline *outline, const outline_node *node)
{
    return node->index + 1 == outline->nodes[node->parent].items;
}

/* The lines that pass by on the left of a node's children. Returns their width. */
static size_t print_margin(const tree_outline *outline, const outline_node *node)
{
    size_t width = 0;
    for (uint32_t level = outline->nodes[0].info.level; level-- > node->info.level; width += 4) {
        const outline_node *ancestor = node;
        while (ancestor->info.level < level) {
            ancestor = &outline->nodes[ancestor->parent];
        }
        fputs(is_last_child(outline, ancestor) ? "    " : "|   ", stdout);
    }
    return width;
}

static mb_status print_keys(const tree_outline *outline, const outline_node *leaf)
{
    size_t column = 0;
    for (uint32_t i = outline_first(leaf); i < leaf->items; i = outline_next(leaf, i)) {
        key_label label;
        const mb_status status = outline_label(outline, leaf, i, &label);
        if (status != MB_OK) {
            return status;
        }
        char gap[32] = "";
        if (follows_gap(leaf, i)) {
            snprintf(gap, sizeof gap, " (%" PRIu32 " more)", outline_hidden(leaf));
        }
        const size_t width = strlen(gap) + sim_text_width(label.text) + strlen(" \"\"");
        if (column == 0 || column + width > TEXT_WIDTH) {
            fputs(column > 0 ? "\n" : "", stdout);
            column = print_margin(outline, leaf) + 1;
            putchar(' ');
        }
        printf("%s \"%s\"", gap, label.text);
        column += width;
    }
    fputs(column > 0 ? "\n" : "", stdout);
    return MB_OK;
}

/* The branch from the parent, with the separator on the node's left. */
static mb_status print_branch(const tree_outline *outline, const outline_node *node)
{
    const outline_node *const parent = &outline->nodes[node->parent];
    if (follows_gap(parent, node->index)) {
        const uint32_t hidden = outline_hidden(parent);
        print_margin(outline, parent);
        printf(":   (%" PRIu32 " %s %s)\n", hidden, parent->leading > 0 ? "more" : "earlier",
               node->info.level == 0 ? plural(hidden, "leaf", "leaves")
                                     : plural(hidden, "inner node", "inner nodes"));
    }
    print_margin(outline, parent);
    fputs(is_last_child(outline, node) ? "`-- " : "|-- ", stdout);
    key_label label;
    const mb_status status =
        node->index > 0 ? outline_label(outline, parent, node->index - 1, &label) : MB_OK;
    if (status == MB_OK && node->index > 0) {
        printf("from \"%s\": ", label.text);
    }
    return status;
}

mb_status picture_print_text(const tree_outline *outline)
{
    sim_text_print(outline->name, stdout);
    fputs(": ", stdout);
    print_summary(outline);
    fputs("\n\n", stdout);
    mb_status status = MB_OK;
    for (size_t i = 0; i < outline->count && status == MB_OK; i++) {
        const outline_node *const node = &outline->nodes[i];
        status = i > 0 ? print_branch(outline, node) : MB_OK;
        printf("%s %" PRIu64 " (", node->info.level == 0 ? "leaf" : "node", node->page);
        print_fill(outline, node);
        fputs(")\n", stdout);
        if (status == MB_OK && node->info.level == 0) {
            status = print_keys(outline, node);
        }
    }
    return status;
}

/* ---- Graphviz: a table for each node. An inner node is a row of links and separators. A leaf is a
 * column of keys, which keeps the picture narrow. ---- */

/* In a table, Graphviz reads HTML's entities and then its own backslash codes. */
static void print_in_table(const char *text)
{
    for (; *text != '\0'; text++) {
        if (strchr("&<>\"'[]", *text) != NULL) {
            printf("&#%d;", *text);
        } else if (*text == '\\') {
            fputs("\\\\", stdout);
        } else {
            putchar(*text);
        }
    }
}

static mb_status print_key_cell(const tree_outline *outline, const outline_node *node, uint32_t key)
{
    key_label label;
    const mb_status status = outline_label(outline, node, key, &label);
    fputs("<td>", stdout);
    print_in_table(label.text);
    fputs("</td>", stdout);
    return status;
}

static void print_gap_cell(const outline_node *node)
{
    printf("<td><font color=\"gray35\"><i>%" PRIu32 " more</i></font></td>", outline_hidden(node));
}

static mb_status print_leaf_rows(const tree_outline *outline, const outline_node *leaf)
{
    mb_status status = MB_OK;
    for (uint32_t i = outline_first(leaf); i < leaf->items && status == MB_OK;
         i = outline_next(leaf, i)) {
        if (follows_gap(leaf, i)) {
            fputs("    <tr>", stdout);
            print_gap_cell(leaf);
            fputs("</tr>\n", stdout);
        }
        fputs("    <tr>", stdout);
        status = print_key_cell(outline, leaf, i);
        fputs("</tr>\n", stdout);
    }
    return status;
}

static mb_status print_inner_row(const tree_outline *outline, const outline_node *node)
{
    mb_status status = MB_OK;
    fputs("    <tr>", stdout);
    for (uint32_t i = outline_first(node); i < node->items && status == MB_OK;
         i = outline_next(node, i)) {
        if (follows_gap(node, i)) {
            print_gap_cell(node);
        }
        status = i > 0 ? print_key_cell(outline, node, i - 1) : MB_OK;
        printf("<td port=\"c%" PRIu32 "\" bgcolor=\"gray80\">&#8226;</td>", i);
    }
    fputs("</tr>\n", stdout);
    return status;
}

static mb_status print_table(const tree_outline *outline, size_t place)
{
    const outline_node *const node = &outline->nodes[place];
    const bool is_leaf = node->info.level == 0;
    const uint32_t drawn = node->items - outline_hidden(node);
    const uint32_t cells = 2 * drawn - (node->leading > 0) + (outline_hidden(node) > 0);
    printf("  n%zu [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\">\n"
           "    <tr><td colspan=\"%" PRIu32
           "\" bgcolor=\"%s\"><font point-size=\"10\">page %" PRIu64 "<br/>",
           place, is_leaf ? 1 : cells, is_leaf ? "#d9ead3" : "#cfe2f3", node->page);
    print_fill(outline, node);
    fputs("</font></td></tr>\n", stdout);
    const mb_status status =
        is_leaf ? print_leaf_rows(outline, node) : print_inner_row(outline, node);
    fputs("  </table>>];\n", stdout);
    if (place > 0) {
        printf("  n%zu:c%" PRIu32 ":s -> n%zu:n;\n", node->parent, node->index, place);
    }
    return status;
}

static mb_status print_title(const tree_outline *outline)
{
    char *name = NULL;
    size_t size = 0;
    FILE *const text = open_memstream(&name, &size);
    if (text != NULL) {
        sim_text_print(outline->name, text);
    }
    const bool is_made = text != NULL && fclose(text) == 0;
    if (is_made) {
        fputs("  label=<", stdout);
        print_in_table(name);
        fputs(": ", stdout);
        print_summary(outline);
        fputs(">;\n", stdout);
    }
    free(name);
    return is_made ? MB_OK : MB_FAIL_MEMORY("a label");
}

mb_status picture_print_dot(const tree_outline *outline)
{
    fputs("digraph btree {\n"
          "  graph [ordering=out, splines=line, labelloc=t, ranksep=0.7, fontname=Helvetica];\n"
          "  node [shape=plain, fontname=Helvetica, fontsize=12];\n",
          stdout);
    mb_status status = print_title(outline);
    for (size_t i = 0; i < outline->count && status == MB_OK; i++) {
        status = print_table(outline, i);
    }
    fputs("}\n", stdout);
    return status;
}
