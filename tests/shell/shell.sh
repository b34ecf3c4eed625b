#!/bin/bash
# `minibase shell` and `minibase sample` on files and pipes. live.py has signals and terminals.
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

readonly READY='The program is ready for the next command'
readonly FIRST='F01-Rec007, Pat Doe, 12 Elm Ave, age031.'
readonly SECOND='F02-Rec200, Sam Roe, 99 Oak Way, age058.'

# Setting up is not what is being tested, so it runs without Valgrind.
sample() {
    "$MB_BUILD_DIR/minibase" sample "$@" >/dev/null
}

# stored BLOCK PLACE: a record of Project1, counted from 1 within its block.
stored() {
    cut -b "$(($2 * 40 - 39))-$(($2 * 40))" "Project1/F$1.txt"
}

every_case() {
    cat <<EOF
GET 100
SET 7 "$FIRST"
SET 200 "$SECOND"
PIN 1
PIN 1
PIN 3
GET 101
SET 101 "$FIRST"
PIN 2
UNPIN 2
UNPIN 1
UNPIN 1
GET 200
EOF
}

every_answer() {
    local full='because the memory buffers are full'
    cat <<EOF
$READY
F01-Rec100, Name100, address100, age100.; Brought file 1 from disk; Placed in Frame 1
Write was successful; File 1 already in memory; Located in Frame 1
Write was successful; Brought file 2 from disk; Placed in Frame 2
File 1 pinned in Frame 1; Not already pinned
File 1 pinned in Frame 1; Already pinned
File 3 pinned in Frame 2; Not already pinned; Evicted file 2 from Frame 2
The corresponding block #2 cannot be accessed from disk $full
The corresponding block #2 cannot be accessed from disk $full; Write was unsuccessful
The corresponding block 2 cannot be pinned $full
The corresponding block 2 cannot be unpinned because it is not in memory.
File 1 is unpinned in frame 1; Frame 1 was not already unpinned
File 1 in frame 1 is unpinned; Frame was already unpinned
$SECOND; Brought file 2 from disk; Placed in Frame 1; Evicted file 1 from Frame 1
EOF
}

test_every_case_has_its_line() {
    sample
    every_case | expect_exit 0 minibase shell 2
    every_answer | expect_text out
    expect_text err </dev/null
    expect_equal "$(stored 1 7)$(stored 2 100)" "$FIRST$SECOND"
}

test_a_database_gives_the_same_lines_and_keeps_changes() {
    expect_exit 0 minibase sample --db table.db
    { every_case && echo "SET 101 $FIRST"; } | expect_exit 0 minibase shell 2 --db table.db
    diff <(head -n -1 out) <(every_answer)
    printf 'GET 7\nGET 101\nGET 701\n' | expect_exit 1 minibase shell 1 --db table.db
    expect_equal "$(grep -c "^$FIRST" out)" 2
    expect_contains out 'record 701 is out of range: table.db has no block 8'
}

test_the_official_test_passes() {
    need_data
    need_full_effort
    local script=$MB_DATA_DIR/cs4432/testcase_commands_and_output.txt
    cp -R "$MB_DATA_DIR/cs4432/Project1" .
    chmod -R u+w Project1
    expect_exit 0 minibase shell 3 <"$script"
    # Its fourteenth answer words the case of the tenth differently.
    sed -n 's/ *\r$//; s/2 is pinned\(.*\)Frame 3 was not/2 pinned\1Not/; s/^Output: //p' "$script" |
        awk 1 >expected
    expect_equal "$(wc -l <expected)" 22
    diff -i expected <(tail -n +2 out)
    expect_equal "$(stored 5 30)" "$(sed -n 's/^Set 430 "\(.*\)".*/\1/p' "$script" | tail -n 1)"
    expect_equal "$(stored 1 10)" "$(sed -n 's/^Set 10 "\(.*\)".*/\1/p' "$script" | head -n 1)"

    sample --db table.db
    minibase shell 3 --db table.db <"$script" | expect_text out
}

test_commands_may_be_saved_in_any_way() {
    need_full_effort
    local filter
    for filter in 'sed s/$/\r/' 'tr \n \r' 'iconv -t UTF-16' 'iconv -t UTF-16BE' 'head -c -1' \
        'sed 1s/^/\xEF\xBB\xBF/' 'sed G'; do
        rm -rf Project1 && sample
        every_case | $filter | expect_exit 0 minibase shell 2
        every_answer | expect_text out
    done
}

test_the_default_policy_is_round_robin_and_others_can_be_chosen() {
    need_full_effort
    sample
    printf 'GET %s\n' 1 101 1 201 >commands
    minibase shell 2 <commands >out
    expect_contains out 'Evicted file 1 from Frame 1'
    minibase shell 2 --policy lru <commands >out
    expect_contains out 'Evicted file 2 from Frame 2'
}

test_a_plug_in_chooses_the_victim() {
    need_full_effort
    cat >last.c <<'EOF'
#include <minibase/policy.h>
static mb_status create(const mb_policy_setup *setup, void **self) { return MB_OK; }
static void destroy(void *self) {}
static void changed(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                    unsigned flags) {}
static mb_frame_id pick(void *self, mb_page_id incoming) { return 1; }
const mb_policy_type mb_policy_plugin = {MB_POLICY_INTERFACE, "second", .create = create,
    .destroy = destroy, .state_changed = changed, .pick_victim = pick};
EOF
    # shellcheck disable=SC2086
    ${CC:-cc} ${MB_PLUGIN_FLAGS:--shared -fPIC} -I"$MB_SOURCE_DIR/include" -o last.so last.c
    sample
    printf 'GET 1\nGET 101\nPIN 3\nGET 301\n' | expect_exit 1 minibase shell 2 --policy ./last.so
    expect_contains out 'Evicted file 2 from Frame 2'
    expect_contains out 'Error: standard input:4: '
}

test_a_failed_command_gets_one_line_and_changes_nothing() {
    sample
    truncate -s 3999 Project1/F2.txt
    cp Project1/F3.txt Project1/F3
    cp -R Project1 before
    {
        printf '%s\n' "SET 7 $FIRST" SHOW STATS 'GET 701' 'PIN 8' 'UNPIN 8' 'GET 101' 'PIN 3' \
            'SET 301 short' $'\e[2J'
        printf 'GET %070000d\n' 1
        printf '%s\n' SHOW STATS "SET 7 $(stored 1 7)"
    } | expect_exit 1 minibase shell 1
    expect_equal "$(sed -n 3,4p out)" "$(sed -n 13,14p out)"
    expect_contains out 'Error: standard input:11: '
    sed -n '5,11s/^Error: standard input//p' out >reasons
    expect_text reasons <<'EOF'
:4: record 701 is out of range: Project1 has no block 8: no file F8 or F8.txt
:5: block 8 is out of range: Project1 has no block 8: no file F8 or F8.txt
:6: block 8 is out of range: Project1 has no block 8: no file F8 or F8.txt
:7: Project1/F2.txt:1: 3999 bytes are not whole records; a block is 100 records of 40 bytes
:8: both Project1/F3 and Project1/F3.txt could be block 3; remove one
:9: a record has exactly 40 bytes, but the string has 5
:10: unknown command '\x1B[2J'; HELP lists the commands
EOF
    expect_contains err 'standard input:4: record 701'
    expect_contains err 'the first of 8 commands that failed'
    diff -r before Project1
}

test_messages_quote_control_characters_as_text() {
    need_full_effort
    sample
    printf '\e[2J\n' | expect_exit 1 minibase shell 1
    expect_contains err "minibase: standard input:1: unknown command '\\x1B[2J'"
}

test_show_stats_flush_and_help_are_one_line_each() {
    sample
    printf '%s\n' "SET 7 $FIRST" 'PIN 2' SHOW FLUSH FLUSH STATS HELP EXIT 'not read' |
        expect_exit 0 minibase shell 5 --policy fifo:as=mine
    sed -n '4,7{s/ ([^)]*)//g;p}' out >answers
    expect_text answers <<'EOF'
Frame 1: file 1, unpinned, dirty; Frame 2: file 2, pinned, clean; Frames 3 to 5: empty; Policy: mine
Wrote 1 dirty block to disk
Wrote 0 dirty blocks to disk
Hits: 0; Misses: 2; Evictions: 0; Write-backs: 0; Flushed: 1
EOF
    expect_contains out 'UNPIN b'
    expect_equal "$(wc -l <out)" 8
}

# within KIB ARGUMENT...: runs the program with a limit on the size of files.
within() {
    (ulimit -f "$1" && minibase "${@:2}")
}

test_changes_that_cannot_be_written_are_printed_as_commands() {
    need_full_effort
    local table
    local -A limits=([--db=table.db]=8 [--dir=Project1]=3) # room for headers, but for no block
    sample && sample --db table.db
    cp -R Project1 before
    for table in --db=table.db --dir=Project1; do
        printf '%s\n' "SET 7 $FIRST" 'GET 101' 'GET 7' "SET 9 $SECOND" |
            expect_exit 1 within "${limits[$table]}" shell 1 "$table"
        expect_contains out 'File too large'
        expect_contains out "$FIRST; File 1 already in memory"
        grep '^SET' err >again
        printf 'SET %s "%s"\n' 7 "$FIRST" 9 "$SECOND" | expect_text again
        diff -r before Project1
        expect_exit 0 minibase shell 1 "$table" <again
    done
    expect_equal "$(stored 1 9)" "$SECOND"
}

test_other_databases_and_missing_tables_are_refused() {
    need_full_effort
    minibase db create other.db >/dev/null
    expect_exit 1 minibase shell 3 --db other.db
    expect_contains err 'holds no table for the shell'
    echo line | minibase heap load other.db shell-table - >/dev/null
    expect_exit 1 minibase shell 3 --db other.db
    expect_contains err 'holds no table for the shell'
    expect_exit 1 minibase shell 3
    expect_contains err "'minibase sample' makes a table"
    expect_text out </dev/null
}

test_the_table_ends_before_the_pages_of_others() {
    need_full_effort
    sample --db table.db --blocks 1
    echo line | minibase heap load table.db lines - >/dev/null
    echo "SET 101 $FIRST" | expect_exit 1 minibase shell 3 --db table.db
    expect_contains out 'table.db has no block 2'
}

test_wrong_calls_exit_2() {
    need_full_effort
    local call
    for call in shell 'shell 0' 'shell x' 'shell 1000001' 'shell 3 4' 'shell 3 --dir a --db b' \
        'shell 3 --policy none' 'shell 3 --policy opt' 'sample 7' 'sample --blocks 0' \
        'sample --blocks 100' 'sample --dir a --db b'; do
        # shellcheck disable=SC2086
        expect_exit 2 minibase $call
        expect_contains err '--help'
    done
    expect_equal "$(echo *)" 'err out'
}

test_sample_numbers_records_on_across_blocks() {
    expect_exit 0 minibase sample --blocks 11
    expect_equal "$(cat Project1/* | wc -c)" 44000
    expect_equal "$(stored 2 1)" 'F02-Rec101, Name101, address101, age101.'
    expect_equal "$(stored 10 100)" 'F10-Rec000, Name000, address000, age000.'
    expect_equal "$(stored 11 1)" 'F11-Rec001, Name001, address001, age001.'
}

test_sample_equals_the_course_data() {
    need_data
    sample
    diff -r "$MB_DATA_DIR/cs4432/Project1" Project1
}

test_sample_never_overwrites() {
    mkdir Project1
    echo mine | tee Project1/F12 >table.db
    expect_exit 1 minibase sample
    expect_contains err 'Project1/F12 already exists'
    expect_equal "$(ls -A Project1)" F12
    need_full_effort
    expect_exit 1 minibase sample --db table.db
    expect_equal "$(cat table.db)" mine
    mv Project1/F12 Project1/notes
    expect_exit 0 minibase sample
}

test_sample_leaves_nothing_when_there_is_no_room() {
    need_full_effort
    expect_exit 1 within 3 sample
    expect_contains err 'File too large'
    expect_exit 1 within 64 sample --db table.db --blocks 99
    expect_equal "$(ls -A)" $'err\nout'
}

test_sample_takes_back_its_files_after_a_late_failure() {
    need_full_effort
    need_command strace
    strace -o /dev/null true || skip "tracing is not allowed here"
    local nth
    for nth in 1 2 3 4; do
        ASAN_OPTIONS=detect_leaks=0 expect_exit 1 strace -o /dev/null \
            -e inject=fsync:error=EIO:when=$nth "$MB_BUILD_DIR/minibase" sample --blocks 2
        expect_contains err 'Input/output error'
        [[ ! -e Project1 ]] || fail "Project1 was left after fsync $nth failed"
    done
}

run_tests "$@"
