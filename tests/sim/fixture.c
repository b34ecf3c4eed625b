#include "tests/sim/fixture.h"

#include "base/random.h"
#include "tests/support/harness.h"

#include <stdlib.h>
#include <string.h>

static bool needs_future(const sim_policy_list *policies)
{
    bool needed = false;
    for (size_t i = 0; i < policies->count; i++) {
        needed |= sim_policy_needs_future(&policies->choices[i]);
    }
    return needed;
}

mb_status sweep_case_run(sweep_case *self)
{
    const stream_source text = {.path = "t", .memory = self->trace, .size = strlen(self->trace)};
    sim_source source = {0};
    sim_survey survey = {.wants_future = true};
    CHECK_OK(sim_size_list_parse(self->size_text, &self->sizes));
    mb_status status = sim_policy_list_parse(self->policy_text, &self->policies);
    if (status == MB_OK) {
        status = trace_open(&text, &(trace_options){.format = "native"}, &source.reader);
    }
    if (status == MB_OK && needs_future(&self->policies)) {
        status = sim_source_look_ahead(&source, &survey);
    }
    if (status == MB_OK) {
        const sim_sweep sweep = {&self->policies, &self->sizes, &survey.future, self->jobs,
                                 self->store};
        status = sim_sweep_run(&sweep, &source, &self->report);
    }
    trace_close(source.reader);
    sim_source_release(&source);
    sim_survey_release(&survey);
    return status;
}

void sweep_case_release(sweep_case *self)
{
    sim_report_release(&self->report);
    sim_policy_list_release(&self->policies);
}

/* A stream whose text is at `text` once it has been finished. */
typedef struct text_stream {
    FILE *stream;
    char *text;
    size_t length;
} text_stream;

static FILE *start_text(text_stream *self)
{
    self->stream = open_memstream(&self->text, &self->length);
    CHECK(self->stream != NULL);
    return self->stream;
}

static char *finish_text(text_stream *self)
{
    CHECK(fclose(self->stream) == 0);
    return self->text;
}

char *report_text(const sim_report *report, sim_output output)
{
    text_stream text;
    CHECK_OK(sim_report_print(report, output, start_text(&text)));
    return finish_text(&text);
}

char *sweep_case_outcome(sweep_case self)
{
    CHECK_OK(sweep_case_run(&self));
    char *const csv = report_text(&self.report, SIM_OUTPUT_CSV);
    text_stream text;
    fputs(strchr(csv, '\n') + 1, start_text(&text));
    free(csv);
    for (size_t i = 0; i < self.policies.count * self.sizes.count; i++) {
        if (self.report.results[i].failure != NULL) {
            fprintf(text.stream, "%s\n", self.report.results[i].failure);
        }
    }
    sweep_case_release(&self);
    return finish_text(&text);
}

void check_outcome(const char *trace, const char *policies, const char *sizes, const char *expected)
{
    char *const outcome = sweep_case_outcome(
        (sweep_case){.trace = trace, .policy_text = policies, .size_text = sizes});
    CHECK_TEXT(outcome, expected);
    free(outcome);
}

typedef struct generator {
    FILE *stream;
    mb_random random;
    uint32_t held[MOST_HELD_PINS];
    uint32_t held_count;
} generator;

static bool is_held(const generator *self, uint32_t page)
{
    bool found = false;
    for (uint32_t i = 0; i < self->held_count; i++) {
        found |= self->held[i] == page;
    }
    return found;
}

static void write_brief_request(generator *self, uint32_t page)
{
    const uint32_t choice = mb_random_below(&self->random, 20);
    const char *verb = choice < 6 ? "write" : "read";
    if (choice == 18) {
        verb = "!flush";
    } else if (choice == 19 && !is_held(self, page)) {
        verb = "!free";
    }
    fprintf(self->stream, "%s %u\n", verb, page);
}

static void write_holding_request(generator *self, uint32_t page)
{
    const uint32_t choice = mb_random_below(&self->random, 8);
    if (choice == 0) {
        fprintf(self->stream, "phase p%u\n", page % 3);
    } else if (choice < 5 && self->held_count < MOST_HELD_PINS) {
        static const char *const flags[] = {"", "", " scan", " blank", ""};
        fprintf(self->stream, "%s %u%s\n", choice == 4 ? "!prefetch" : "pin", page, flags[choice]);
        self->held[self->held_count++] = page;
    } else if (self->held_count > 0 && choice == 5) {
        fprintf(self->stream, "!dirty %u\n", self->held[0]);
    } else if (self->held_count > 0) {
        uint32_t *const chosen = &self->held[mb_random_below(&self->random, self->held_count)];
        const uint32_t released = *chosen;
        *chosen = self->held[--self->held_count];
        const bool frees = choice == 6 && page % 4 == 0 && !is_held(self, released);
        fprintf(self->stream, "%s %u%s\n", frees ? "!free" : "unpin", released,
                choice == 7 ? " dirty" : "");
    }
}

char *random_trace(uint64_t seed, uint32_t lines, uint32_t pages, trace_kind kind)
{
    text_stream text;
    generator self = {.stream = start_text(&text), .random = {seed}};
    fputs("phase p0\nread 0\n", self.stream);
    for (uint32_t i = 0; i < lines; i++) {
        /* Low pages are the popular ones. */
        const uint32_t page =
            mb_random_below(&self.random, 1 + mb_random_below(&self.random, pages));
        if (kind == WITH_HELD_PINS && mb_random_below(&self.random, 2) == 0) {
            write_holding_request(&self, page);
        } else {
            write_brief_request(&self, page);
        }
    }
    return finish_text(&text);
}

const char *all_builtin_policies(void)
{
    static char list[1024];
    size_t length = 0;
    for (size_t i = 0; mb_policy_builtin(i) != NULL; i++) {
        length += (size_t)snprintf(list + length, sizeof list - length, "%s%s", i > 0 ? "," : "",
                                   mb_policy_builtin(i)->name);
        CHECK(length < sizeof list);
    }
    return list;
}
