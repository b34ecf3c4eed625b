#include "base/compiler.h"
#include "cli/shell/language.h"
#include "tests/support/harness.h"

#include <string.h>

#define FORTY "F01-Rec007, Pat Doe, 12 Elm Ave, age031."

static mb_status parse(const char *line, shell_command *command)
{
    test_context("%s", line);
    return shell_parse(line, strlen(line), command);
}

TEST(commands, take_any_case_blanks_and_comments)
{
    static const struct {
        const char *line;
        shell_verb verb;
        uint64_t number;
    } cases[] = {
        {"GET 430", SHELL_GET, 430},
        {" \tgEt\u00A0 007\t// a \"comment\"", SHELL_GET, 7},
        {"pin 5//comment", SHELL_PIN, 5},
        {"Unpin 3 ", SHELL_UNPIN, 3},
        {"show", SHELL_SHOW, 0},
        {"Stats // now", SHELL_STATS, 0},
        {"FLUSH", SHELL_FLUSH, 0},
        {"help", SHELL_HELP, 0},
        {"exit", SHELL_EXIT, 0},
        {"Quit", SHELL_EXIT, 0},
        {"", SHELL_NOTHING, 0},
        {"  // GET 1", SHELL_NOTHING, 0},
        {"java Main.java 3 // start", SHELL_NOTHING, 0},
        {"Output: GET 1", SHELL_NOTHING, 0},
        {"OUTPUT:text", SHELL_NOTHING, 0},
    };
    for (size_t i = 0; i < MB_COUNT_OF(cases); i++) {
        shell_command command;
        CHECK_OK(parse(cases[i].line, &command));
        CHECK_EQUAL(command.verb, cases[i].verb);
        CHECK_EQUAL(command.number, cases[i].number);
    }
}

TEST(commands, a_string_has_straight_curly_or_no_quotes)
{
    static const char *const cases[][2] = {
        {"SET 7 \"" FORTY "\"", FORTY},
        {"SET 7 \"" FORTY "\"// a \"quoted\" comment \"", FORTY},
        {"SET 7 \u201C" FORTY "\u201D // curly", FORTY},
        {"SET 7 \u201D" FORTY "\"", FORTY},
        {"SET 7 '" FORTY "'", FORTY},
        {"SET 7 \u2018" FORTY "\u2019", FORTY},
        {"SET 7   " FORTY "  ", FORTY},
        {"SET 7 " FORTY " // comment", FORTY},
        {"SET 7 " FORTY "// comment", FORTY},
        {"SET 7 \"two slashes // inside quotes stay text..\" // these do not",
         "two slashes // inside quotes stay text.."},
        {"SET 7 \"she said \"yes\" and so did O'Neil: \"yes!\"\"",
         "she said \"yes\" and so did O'Neil: \"yes!\""},
        {"SET 7 \"  blanks at both ends are kept          \"",
         "  blanks at both ends are kept          "},
        {"SET 7 file://host/a/path/without/any/quotes.db",
         "file://host/a/path/without/any/quotes.db"},
        {"SET 7 \"caf\u00E9 takes five bytes of these forty...\"",
         "caf\u00E9 takes five bytes of these forty..."},
    };
    for (size_t i = 0; i < MB_COUNT_OF(cases); i++) {
        shell_command command;
        CHECK_OK(parse(cases[i][0], &command));
        CHECK_EQUAL(command.verb, SHELL_SET);
        CHECK_EQUAL(command.number, 7);
        CHECK(memcmp(command.record, cases[i][1], SHELL_RECORD_SIZE) == 0);
    }
}

TEST(commands, a_bad_one_says_why)
{
    static const char *const cases[][2] = {
        {"FETCH 1", "unknown command 'FETCH'"},
        {"GETS 1", "unknown command"},
        {"javascript", "unknown command"},
        {"GET", "GET needs a record number"},
        {"PIN // 1", "PIN needs a block number"},
        {"GET 0", "numbered from 1"},
        {"GET -1", "'-1' is not a record number"},
        {"GET 1.5", "not a record number"},
        {"UNPIN 0x1", "not a block number"},
        {"PIN 18446744073709551615", "out of range"},
        {"GET 18446744073709551617", "out of range"},
        {"GET 1 2", "unexpected '2'"},
        {"EXIT now", "unexpected 'now'"},
        {"SET 7", "needs a string"},
        {"SET \"" FORTY "\"", "not a record number"},
        {"SET 7 \"\"", "has 0"},
        {"SET 7 \"" FORTY "!\"", "has 41"},
        {"SET 7 " FORTY " more", "has 45"},
        {"SET 7 \"thirty-eight bytes, forty with quotes.\"", "has 38"},
        {"SET 7 too short // though the whole is forty..", "has 9"},
        {"SET 7 \"caf\u00E9 makes it forty characters, not 40 B\"", "has 41 (some characters"},
        {"SET 7 \"" FORTY, "closing quote"},
        {"SET 7 \"" FORTY "\" more", "closing quote"},
        {"SET 7 \"\033[2J\"", "byte 1 of the string is a control character"},
        {"SET 7 \"\uFEFFthirty-seven bytes follow the mark...\"", "byte-order mark"},
    };
    for (size_t i = 0; i < MB_COUNT_OF(cases); i++) {
        shell_command command;
        CHECK_STATUS(parse(cases[i][0], &command), MB_ERR_ARGUMENT);
        CHECK_CONTAINS(mb_last_error(), cases[i][1]);
    }
}

TEST(commands, a_nul_does_not_hide_the_rest_of_a_line)
{
    shell_command command;
    CHECK_STATUS(shell_parse("GET 1\0002", 7, &command), MB_ERR_ARGUMENT);
    CHECK_CONTAINS(mb_last_error(), "NUL");
}
