#include "sim/report/escape.h"
#include "tests/sim/fixture.h"
#include "tests/support/harness.h"

#include <stdlib.h>
#include <string.h>

static const char two_phases[] = "phase cold\nA B A\nphase warm\nwrite C\nA B A\n";

static void check_output(const char *trace, const char *policies, const char *sizes,
                         sim_output output, const char *expected)
{
    sweep_case sweep = {.trace = trace, .policy_text = policies, .size_text = sizes};
    CHECK_OK(sweep_case_run(&sweep));
    char *const text = report_text(&sweep.report, output);
    CHECK_TEXT(text, expected);
    free(text);
    sweep_case_release(&sweep);
}

TEST(report, rows_come_by_policy_then_size_then_phase)
{
    check_output(two_phases, "mru,lru:as=L", "3,2", SIM_OUTPUT_RATES,
                 "mru 3 33.33 75.00\n"
                 "mru 2 33.33 50.00\n"
                 "L 3 33.33 75.00\n"
                 "L 2 33.33 50.00\n");
}

TEST(report, json_has_the_keys_of_csv)
{
    check_output(two_phases, "lru", "2", SIM_OUTPUT_CSV,
                 "policy,frames,phase,requests,hits,misses,writes,hit_rate\n"
                 "lru,2,cold,3,1,2,0,33.33\n"
                 "lru,2,warm,4,2,2,1,50.00\n");
    check_output(two_phases, "lru", "2", SIM_OUTPUT_JSON,
                 "[\n"
                 "  {\"policy\": \"lru\", \"frames\": 2, \"phase\": \"cold\", \"requests\": 3, "
                 "\"hits\": 1, \"misses\": 2, \"writes\": 0, \"hit_rate\": 33.33},\n"
                 "  {\"policy\": \"lru\", \"frames\": 2, \"phase\": \"warm\", \"requests\": 4, "
                 "\"hits\": 2, \"misses\": 2, \"writes\": 1, \"hit_rate\": 50.0}\n"
                 "]\n");
}

TEST(report, the_table_of_one_policy_has_its_counts)
{
    check_output("A B A C A B A", "lru", "2,1000", SIM_OUTPUT_TABLE,
                 "policy  frames  requests    hits  misses  writes  hit rate\n"
                 "lru          2         7       3       4       0     42.86\n"
                 "lru       1000         7       4       3       0     57.14\n");
}

TEST(report, the_table_of_a_sweep_has_a_column_for_each_size)
{
    check_output("pin A\nB C B A\n", "lru,opt", "1,2,3", SIM_OUTPUT_TABLE,
                 "Hit rate in percent of 5 requests, by frames in the pool\n"
                 "\n"
                 "policy       1       2       3\n"
                 "lru     failed   20.00   40.00\n"
                 "opt     failed   20.00   40.00\n");
}

TEST(report, the_table_of_phases_has_a_column_for_each)
{
    check_output("phase 表表表表\nA A\nphase none\n", "lru,mru", "1,2", SIM_OUTPUT_TABLE,
                 "Hit rate in percent, by phase\n"
                 "\n"
                 "policy    frames  表表表表    none  overall\n"
                 "lru            1     50.00       -    50.00\n"
                 "lru            2     50.00       -    50.00\n"
                 "\n"
                 "mru            1     50.00       -    50.00\n"
                 "mru            2     50.00       -    50.00\n"
                 "\n"
                 "requests                 2       0        2\n");
}

TEST(report, a_wide_table_goes_on_below)
{
    check_output("A A", "lru,mru", "1,2,3,4,5,6,7,8,9,10,11,12", SIM_OUTPUT_TABLE,
                 "Hit rate in percent of 2 requests, by frames in the pool\n"
                 "\n"
                 "policy       1       2       3       4       5       6       7       8       9"
                 "      10      11\n"
                 "lru      50.00   50.00   50.00   50.00   50.00   50.00   50.00   50.00   50.00"
                 "   50.00   50.00\n"
                 "mru      50.00   50.00   50.00   50.00   50.00   50.00   50.00   50.00   50.00"
                 "   50.00   50.00\n"
                 "\n"
                 "policy      12\n"
                 "lru      50.00\n"
                 "mru      50.00\n");
}

/* Prints a report of zeros whose label and phase are both `name`. */
static void check_name(const char *name, sim_output output, const char *expected)
{
    const sim_policy_list policies = {&(sim_policy_choice){.label = (char *)name}, 1};
    const sim_size_list sizes = {{1}, 1};
    sim_report report;
    CHECK_OK(sim_report_init(&report, &policies, &sizes, (const char *[]){name, name}, 2));
    char *const text = report_text(&report, output);
    CHECK_CONTAINS(text, expected);
    CHECK(strchr(text, '\033') == NULL);
    free(text);
    sim_report_release(&report);
}

TEST(report, users_text_stays_text)
{
    check_name("a,\"b\"", SIM_OUTPUT_CSV, "\n\"a,\"\"b\"\"\",1,\"a,\"\"b\"\"\",0,");
    check_name("=1+1", SIM_OUTPUT_CSV, "\n'=1+1,1,'=1+1,0,");
    check_name(" @x;y", SIM_OUTPUT_CSV, "\n\"' @x;y\",1,");
    check_name("a\nb\033", SIM_OUTPUT_CSV, "\na\\x0Ab\\x1B,1,");
    check_name("\"é\xFF\033", SIM_OUTPUT_JSON, "\"phase\": \"\\\"é\\\\xFF\\\\x1B\"");
    check_name("my lru", SIM_OUTPUT_RATES, "my_lru 1 0.00 0.00\n");
    check_name("\033[2J", SIM_OUTPUT_RATES, "\\x1B[2J 1 0.00 0.00\n");
    check_name("\033[2J", SIM_OUTPUT_TABLE, "\n\\x1B[2J        1        -");
}

TEST(report, only_sound_utf8_is_shown_as_it_is)
{
    CHECK_EQUAL(sim_text_width("é𝄞"), 2);
    CHECK_EQUAL(sim_text_width("e\xCC\x81"), 1);         /* a combining accent */
    CHECK_EQUAL(sim_text_width("\xC2\x9B"), 8);          /* a control */
    CHECK_EQUAL(sim_text_width("\xC0\xAF"), 8);          /* overlong */
    CHECK_EQUAL(sim_text_width("\xED\xA0\x80"), 12);     /* a surrogate */
    CHECK_EQUAL(sim_text_width("\xF4\x90\x80\x80"), 16); /* past U+10FFFF */
    CHECK_EQUAL(sim_text_width("\xE8\xA1"), 8);          /* cut short */
}

TEST(report, wrong_sizes_and_outputs_are_refused)
{
    static const char *const wrong[] = {"",    "0",   "3,",       "-3",    "3x",
                                        "3 4", "1e3", "16777217", "1,024", "18446744073709551619"};
    sim_size_list sizes;
    for (size_t i = 0; i < sizeof wrong / sizeof wrong[0]; i++) {
        test_context("--frames '%s'", wrong[i]);
        CHECK_STATUS(sim_size_list_parse(wrong[i], &sizes), MB_ERR_ARGUMENT);
    }
    CHECK_OK(sim_size_list_parse("16777216, 1", &sizes));
    CHECK_EQUAL(sizes.count, 2);

    sim_output output;
    CHECK_STATUS(sim_output_parse("xml", &output), MB_ERR_ARGUMENT);
    CHECK_OK(sim_output_parse("CSV", &output));
    CHECK_EQUAL(output, SIM_OUTPUT_CSV);
}
