#include "sim/html/html.h"

#include "base/error.h"
#include "base/whole_file.h"
#include "input/path.h"
#include "sim/report/escape.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define HTML_DATA_MARK "@DATA@" /* stands once in each template, where the JSON goes */

static mb_status fail_to_write(const char *path)
{
    return MB_FAIL_ERRNO("%s: cannot write the page", path);
}

/* By its name, or by the way that our own pages begin. */
static bool is_page(const char *path)
{
    const char *const suffix = strrchr(path, '.');
    if (suffix != NULL && (strcasecmp(suffix, ".html") == 0 || strcasecmp(suffix, ".htm") == 0)) {
        return true;
    }
    FILE *const file = fopen(path, "r");
    if (file == NULL) {
        return false;
    }
    static const char doctype[] = "<!DOCTYPE html>";
    char start[sizeof doctype];
    const bool matches = fgets(start, sizeof start, file) != NULL && strcmp(start, doctype) == 0;
    (void)fclose(file); /* it was only read */
    return matches;
}

mb_status html_check_path(const char *path, const char *trace_path)
{
    if (path[0] == '\0' || strcmp(path, "-") == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--html needs the name of a file, such as page.html");
    }
    struct stat old;
    if (stat(path, &old) != 0) {
        return path_can_create(path) ? MB_OK : fail_to_write(path);
    }
    if (path_is_input(path, trace_path)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s is the trace; give --html another file", path);
    }
    if (S_ISDIR(old.st_mode)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s is a directory; give --html a file", path);
    }
    if (S_ISREG(old.st_mode) && path_is_open_as(path, STDOUT_FILENO)) {
        return MB_FAIL(MB_ERR_ARGUMENT, "%s is standard output; give --html another file", path);
    }
    if (S_ISREG(old.st_mode) && old.st_size > 0 && !is_page(path)) {
        return MB_FAIL(MB_ERR_ARGUMENT,
                       "%s exists and is not a page, so --html will not replace it", path);
    }
    return access(path, W_OK) == 0 ? MB_OK : fail_to_write(path);
}

static mb_status store(const char *path, const char *page, size_t size)
{
    struct stat old;
    if (stat(path, &old) != 0) {
        return mb_whole_file_create(path, page, size);
    }
    if (S_ISREG(old.st_mode)) {
        return mb_whole_file_replace(path, page, size);
    }
    FILE *const device = fopen(path, "w"); /* or a pipe; neither is ours to replace */
    if (device == NULL) {
        return fail_to_write(path);
    }
    const bool is_written = fwrite(page, 1, size, device) == size;
    return fclose(device) == 0 && is_written ? MB_OK : fail_to_write(path);
}

/* Only "<" can end a script element or change how it is parsed. JSON has it in strings alone, where
 * an escape means the same. */
static int write_json_for_script(const char *json, size_t size, void *stream)
{
    for (const char *angle; (angle = memchr(json, '<', size)) != NULL;) {
        const size_t length = (size_t)(angle - json);
        if (fwrite(json, 1, length, stream) != length || fputs("\\u003c", stream) < 0) {
            return -1;
        }
        json += length + 1;
        size -= length + 1;
    }
    return fwrite(json, 1, size, stream) == size ? 0 : -1;
}

static mb_status write_page(const char *path, const unsigned char *template, const json_t *data)
{
    const char *const text = (const char *)template;
    const char *const mark = strstr(text, HTML_DATA_MARK);
    assert(mark != NULL);

    char *page = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&page, &size);
    if (stream == NULL) {
        return MB_FAIL_MEMORY("the page");
    }
    const size_t head = (size_t)(mark - text);
    const bool is_whole =
        fwrite(text, 1, head, stream) == head &&
        json_dump_callback(data, write_json_for_script, stream, JSON_COMPACT) == 0 &&
        fputs(mark + strlen(HTML_DATA_MARK), stream) >= 0;
    const mb_status status = fclose(stream) == 0 && is_whole && page != NULL
                                 ? store(path, page, size)
                                 : MB_FAIL_MEMORY("the page");
    free(page);
    return status;
}

mb_status html_write_chart(const char *path, const char *trace_name, const sim_report *report)
{
    json_t *rows;
    mb_status status = sim_report_to_json(report, &rows);
    if (status != MB_OK) {
        return status;
    }
    const char *const ceiling = sim_policy_list_find_opt(report->policies)->label;
    json_t *const data = json_pack("{s:o, s:o, s:o}", "trace", sim_text_to_json(trace_name),
                                   "ceiling", sim_text_to_json(ceiling), "rows", rows);
    status =
        data != NULL ? write_page(path, html_chart_template, data) : MB_FAIL_MEMORY("the page");
    json_decref(data);
    return status;
}

mb_status html_write_player(const char *path, const json_t *story)
{
    return write_page(path, html_player_template, story);
}
