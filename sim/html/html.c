#include "sim/html/html.h"

#include "base/error.h"
#include "sim/html/page_file.h"
#include "sim/html/templates.h"
#include "sim/text.h"

#include <assert.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_the_trace(const struct stat *file, const char *trace_path)
{
    struct stat trace;
    const int result =
        strcmp(trace_path, "-") == 0 ? fstat(STDIN_FILENO, &trace) : stat(trace_path, &trace);
    return result == 0 && trace.st_dev == file->st_dev && trace.st_ino == file->st_ino;
}

mb_status html_check_path(const char *path, const char *trace_path)
{
    if (path[0] == '\0' || strcmp(path, "-") == 0) {
        return MB_FAIL(MB_ERR_ARGUMENT, "--html needs the name of a file, such as page.html");
    }
    struct stat old;
    if (stat(path, &old) == 0) {
        if (is_the_trace(&old, trace_path)) {
            return MB_FAIL(MB_ERR_ARGUMENT, "%s is the trace; give --html another file", path);
        }
        if (S_ISFIFO(old.st_mode)) {
            return MB_OK; /* to open and close it would tell its reader that the page has ended */
        }
    }
    html_page_file file;
    const mb_status status = html_page_file_open(&file, path);
    if (status == MB_OK) {
        html_page_file_abandon(&file);
    }
    return status;
}

/* Only "<" can end a script element or change how it is parsed. JSON has it in strings alone, where
 * an escape means the same. */
static int write_json_for_script(const char *json, size_t size, void *stream)
{
    for (const char *angle; (angle = memchr(json, '<', size)) != NULL;) {
        const size_t length = (size_t)(angle - json);
        fwrite(json, 1, length, stream);
        fputs("\\u003c", stream);
        json += length + 1;
        size -= length + 1;
    }
    fwrite(json, 1, size, stream);
    return 0;
}

static mb_status write_page(const char *path, const unsigned char *template, const json_t *data)
{
    const char *const text = (const char *)template;
    const char *const mark = strstr(text, HTML_DATA_MARK);
    assert(mark != NULL);

    html_page_file file;
    const mb_status status = html_page_file_open(&file, path);
    if (status != MB_OK) {
        return status;
    }
    fwrite(text, 1, (size_t)(mark - text), file.stream);
    if (json_dump_callback(data, write_json_for_script, file.stream, JSON_COMPACT) != 0) {
        html_page_file_abandon(&file);
        return MB_FAIL_MEMORY("the page");
    }
    fputs(mark + strlen(HTML_DATA_MARK), file.stream);
    return html_page_file_finish(&file);
}

mb_status html_write_chart(const char *path, const char *trace_name, json_t *rows,
                           const char *ceiling)
{
    json_t *const report =
        json_pack("{s:o, s:o, s:O}", "trace", sim_text_to_json(trace_name), "ceiling",
                  ceiling == NULL ? json_null() : sim_text_to_json(ceiling), "rows", rows);
    if (report == NULL) {
        return MB_FAIL_MEMORY("the page");
    }
    const mb_status status = write_page(path, html_chart_template, report);
    json_decref(report);
    return status;
}

mb_status html_write_player(const char *path, const json_t *story)
{
    return write_page(path, html_player_template, story);
}
