/* The file that a page goes to, which is replaced whole or not at all. */
#ifndef SIM_HTML_PAGE_FILE_H
#define SIM_HTML_PAGE_FILE_H

#include <limits.h>
#include <minibase/base.h>
#include <stdio.h>

typedef struct html_page_file {
    FILE *stream;             /* write the page here; html_page_file_finish checks for errors */
    const char *path;         /* as it was typed; borrowed */
    char target[PATH_MAX];    /* with symbolic links followed, so that they survive */
    char temporary[PATH_MAX]; /* beside the target; empty for a pipe or device, written directly */
} html_page_file;

/* After success, exactly one of the next two calls must follow. */
mb_status html_page_file_open(html_page_file *file, const char *path);

mb_status html_page_file_finish(html_page_file *file);
void html_page_file_abandon(html_page_file *file);

#endif
