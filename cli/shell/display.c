#include "cli/shell/display.h"

#include "base/compiler.h"
#include "cli/shell/records.h"
#include "sim/report/escape.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum { DESCRIPTION_SIZE = 256, SYNTAX_WIDTH = 18 };

static const char *row_separator(void)
{
    return isatty(STDOUT_FILENO) ? "\n" : "; ";
}

void shell_print_record(const char *record, FILE *stream)
{
    if (isatty(fileno(stream))) {
        char text[SHELL_RECORD_SIZE + 1] = {0};
        memcpy(text, record, SHELL_RECORD_SIZE);
        sim_text_print(text, stream);
    } else {
        fwrite(record, 1, SHELL_RECORD_SIZE, stream);
    }
}

static void print_description(const mb_pool *pool, mb_frame_id frame)
{
    char text[DESCRIPTION_SIZE];
    mb_policy_describe(mb_pool_policy(pool), frame, text, sizeof text);
    if (text[0] != '\0') {
        fputs(" (", stdout);
        sim_text_print(text, stdout);
        putchar(')');
    }
}

mb_status shell_print_frames(mb_pool *pool)
{
    const char *const separator = row_separator();
    const uint32_t frames = mb_pool_frame_count(pool);
    for (mb_frame_id frame = 0; frame < frames; frame++) {
        mb_frame_info info;
        const mb_status status = mb_pool_get_frame(pool, frame, &info);
        if (status != MB_OK) {
            return status;
        }
        /* Frames fill from the first and the shell never empties one, so the rest are empty too. */
        if (!info.valid && frame + 1 < frames) {
            printf("Frames %" PRIu32 " to %" PRIu32 ": empty%s", frame + 1, frames, separator);
            break;
        }
        printf("Frame %" PRIu32 ": ", frame + 1);
        if (info.valid) {
            printf("file %" PRIu64 ", %s, %s", info.page,
                   info.pin_count > 0 ? "pinned" : "unpinned", info.dirty ? "dirty" : "clean");
            print_description(pool, frame);
        } else {
            fputs("empty", stdout);
        }
        fputs(separator, stdout);
    }
    fputs("Policy: ", stdout);
    sim_text_print(mb_policy_label(mb_pool_policy(pool)), stdout);
    print_description(pool, MB_NO_FRAME);
    putchar('\n');
    return MB_OK;
}

mb_status shell_print_counters(mb_pool *pool)
{
    mb_pool_counters counters;
    const mb_status status = mb_pool_get_counters(pool, &counters);
    if (status == MB_OK) {
        printf("Hits: %" PRIu64 "; Misses: %" PRIu64 "; Evictions: %" PRIu64
               "; Write-backs: %" PRIu64 "; Flushed: %" PRIu64 "\n",
               counters.hits, counters.misses, counters.evictions, counters.write_backs,
               counters.flushes);
    }
    return status;
}

void shell_print_help(void)
{
    static const struct {
        const char *syntax;
        const char *effect;
    } commands[] = {
        {"GET k", "prints record k"},
        {"SET k \"40 bytes\"", "changes record k in memory"},
        {"PIN b", "keeps block b in memory"},
        {"UNPIN b", "lets block b be evicted again"},
        {"SHOW", "lists the frames"},
        {"STATS", "counts hits, misses, evictions and writes"},
        {"FLUSH", "writes the dirty blocks"},
        {"HELP", "lists the commands"},
        {"EXIT or QUIT", "writes the dirty blocks and leaves"},
    };
    const int width = isatty(STDOUT_FILENO) ? SYNTAX_WIDTH : 0;
    for (size_t i = 0; i < MB_COUNT_OF(commands); i++) {
        printf("%s%-*s %s", i > 0 ? row_separator() : "", width, commands[i].syntax,
               commands[i].effect);
    }
    putchar('\n');
}
