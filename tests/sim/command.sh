#!/bin/bash
# `minibase sim` as its users call it, on small traces.
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

compile() {
    local output=$1
    shift
    # shellcheck disable=SC2086
    # shellcheck disable=SC2086
    ${CC:-cc} ${MB_PLUGIN_FLAGS:--shared -fPIC} -I"$MB_SOURCE_DIR/include" -o "$output" "$@"
}

test_no_options_shows_the_usual_policies_beside_opt() {
    echo 1 2 3 4 1 2 5 1 2 3 4 5 | minibase sim - >out
    grep -E '^(policy|fifo|opt) ' out >rows
    expect_text rows <<'END'
policy        1       2       3       4       5
fifo       0.00    0.00   25.00   16.67   58.33
opt        0.00   25.00   41.67   50.00   58.33
END
}

test_one_option_leaves_the_other_to_the_trace() {
    printf 'pin A\npin B\nC D C\n' >held.trace
    minibase sim held.trace --policy lru --output rates >out
    expect_text out <<'END'
lru 3 0.00
lru 4 20.00
END
    minibase sim held.trace --frames 4 --output rates >out
    expect_equal "$(head -n 1 out) / $(tail -n 1 out)" "lru 4 20.00 / opt 4 20.00"
}

test_a_small_pool_is_reported_once_and_the_others_still_print() {
    printf 'pin A\npin B\nread C\n' >held.trace
    expect_exit 1 minibase sim held.trace --policy lru,mru --frames 2,3 --output rates
    expect_text out <<'END'
lru 3 0.00
mru 3 0.00
END
    expect_text err <<<'minibase: held.trace:3: cannot read page C: all 2 frames are pinned'
}

test_a_wrong_trace_prints_no_report() {
    printf 'read A\nunpin A\n' >wrong.trace
    expect_exit 1 minibase sim wrong.trace --output csv --html page.html
    expect_text out </dev/null
    expect_text err <<<'minibase: wrong.trace:2: cannot unpin page A: it is not pinned'
    [[ ! -e page.html ]] || fail "a page was written"
}

test_wrong_calls_are_found_before_the_trace_is_opened() {
    need_full_effort
    local call
    for call in '--policy lur' '--policy lru:k=1' '--frames 0' '--frames 16777217' \
        '--output xml' '--jobs 0' '--format xml' 'second.trace' "--frames $(seq -s , 400)"; do
        # shellcheck disable=SC2086
        expect_exit 2 minibase sim missing.trace $call
        expect_contains err "Try 'minibase sim --help'"
    done
    expect_exit 2 minibase sim
    expect_exit 1 minibase sim missing.trace
    expect_contains err missing.trace
    expect_exit 1 minibase sim missing.trace --frames "$(seq -s , 16776900 16777200)"
    expect_contains err 'ask for fewer policies or smaller sizes'
}

test_too_many_rows_are_refused() {
    need_full_effort
    seq -f 'phase p%g' 5000 >phases.trace
    echo A >>phases.trace
    expect_exit 1 minibase sim phases.trace --policy lru --frames "$(seq -s , 1024)"
    expect_contains err 'phases.trace: the trace has more than 4096 phases'
}

test_the_page_has_opt_although_the_output_has_not() {
    echo A B C A B C >loop.trace
    minibase sim loop.trace --policy lru --frames 2 --output rates --html page.html >out
    expect_text out <<<'lru 2 0.00'
    expect_contains page.html 33.3
}

test_the_page_never_replaces_the_trace() {
    need_full_effort
    echo A B >short.trace
    expect_exit 2 minibase sim short.trace --html short.trace
    expect_text short.trace <<<'A B'
}

test_lost_output_is_a_failure() {
    need_full_effort
    [[ -w /dev/full ]] || skip "there is no /dev/full"
    local status=0
    echo A B | minibase sim - >/dev/full 2>err || status=$?
    expect_equal "$status" 1
    expect_contains err 'cannot write to standard output'
}

test_on_disk_leaves_nothing_behind_even_when_killed() {
    need_full_effort
    mkdir scratch
    mkfifo pipe
    TMPDIR=$PWD/scratch "$MB_BUILD_DIR/minibase" sim pipe --policy lru --frames 2 --on-disk &
    local program=$!
    # A pipe holds far less than this, so when seq ends the replay is under way.
    exec 3>pipe
    seq 200000 >&3
    find "/proc/$program/fd" -lname "$PWD/scratch/*" >open-files
    kill -KILL "$program"
    wait "$program" || true
    [[ -s open-files ]] || fail "no scratch file was open"
    expect_equal "$(ls -A scratch)" ""
}

test_on_disk_says_when_there_is_no_room() {
    need_full_effort
    seq 5000 >long.trace
    TMPDIR=$PWD/missing expect_exit 1 minibase sim long.trace --on-disk
    expect_contains err 'missing: cannot make a scratch file'
    ulimit -f 200
    expect_exit 1 minibase sim long.trace --policy lru --frames 2 --on-disk
    expect_contains err 'File too large'
}

test_a_plug_in_runs_with_its_parameters() {
    compile Mine.so "$MB_SOURCE_DIR/tests/sim/lowest_frame.c"
    echo A B C A | minibase sim - --policy Mine.so,./Mine.so:from=1:as=one --frames 2 \
        --output rates >out
    expect_text out <<'END'
Mine.so 2 0.00
one 2 25.00
END
    printf 'pin A\nB C\n' >held.trace
    expect_exit 1 minibase sim held.trace --policy ./Mine.so:careless=1,lru --frames 2 \
        --output rates
    expect_text out <<<'lru 2 0.00'
    expect_contains err 'held.trace:2: cannot read page C:'
    expect_contains err '(./Mine.so:careless=1, --frames 2)'
}

test_a_crash_in_a_plug_in_points_to_verify() {
    need_full_effort
    compile crash.so -DCRASH "$MB_SOURCE_DIR/tests/sim/lowest_frame.c"
    echo A B >short.trace
    ulimit -c 0
    expect_exit 134 minibase sim short.trace --policy crash.so --frames 1
    expect_contains err 'minibase verify'
}

test_what_is_no_plug_in_is_refused_by_name() {
    need_full_effort
    cp "$MB_SOURCE_DIR/tests/sim/lowest_frame.c" mine.c
    compile newer.so -DINTERFACE=99 mine.c
    compile nameless.so -Dmb_policy_plugin=other mine.c
    compile unfinished.so -Dcalloc=no_such_function mine.c
    cp mine.c text.so
    expect_exit 1 minibase sim - --policy newer.so
    expect_contains err './newer.so: made for version 99 of the policy interface'
    expect_exit 1 minibase sim - --policy nameless.so
    expect_contains err './nameless.so: not a plug-in'
    expect_exit 1 minibase sim - --policy unfinished.so
    expect_contains err no_such_function
    expect_exit 1 minibase sim - --policy text.so
    expect_contains err 'cannot load the plug-in: ./text.so'
    expect_exit 1 minibase sim - --policy ./mine.c
    expect_contains err 'must be compiled first'
}

run_tests "$@"
