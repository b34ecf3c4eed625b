#!/usr/bin/env bash
# minibase verify, on right plug-ins, on seeded mistakes and on plug-ins that misbehave.
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

# Under Valgrind a trace takes longer than the default allows.
verify() {
    local patience=()
    [[ -z ${MB_TEST_WRAPPER:-} ]] || patience=(--timeout 60000)
    [[ -e course.so ]] || cp "$MB_BUILD_DIR"/tests/explain/{course,unruly}.so .
    minibase verify "$@" "${patience[@]}"
}

# Leaves in `trace` what the report in `out` has between its first two empty lines.
save_trace() {
    awk -v RS= 'NR == 2' out >trace
}

test_a_right_plugin_passes() {
    expect_exit 0 verify ./course.so --as lru --traces 20
    expect_contains out './course.so chose the same victims as lru on 20 random traces'
}

test_each_right_rule_passes_with_its_parameters() {
    need_full_effort
    local policy
    for policy in mru fifo lifo clock 2q love-hate lru-k lru-k:k=3:crp=2:rip=7; do
        expect_exit 0 verify "./course.so:rule=${policy%%:*}" --as $policy --traces 200
    done
    expect_contains out './course.so:rule=lru-k:k=3:crp=2:rip=7 chose'
}

test_a_plugins_own_parameter_wins_and_an_undeclared_one_is_left_out() {
    need_full_effort
    expect_exit 1 verify ./course.so:rule=lru-k:K=1 --as 'LRU-K: k = 2 :crp=0:as=paper'
    expect_contains out './course.so:rule=lru-k:K=1:crp=0 differs from paper'
    expect_exit 0 verify ./course.so:mistake=none --as lru:order=release --traces 5
}

test_report_has_the_trace_and_both_policies_steps() {
    expect_exit 1 verify ./course.so:mistake=frame-0-if-none --as lru
    expect_text out <<'END'
./course.so:mistake=frame-0-if-none breaks the rules for victims on this trace, with 1 frame:

pin 1
read 2

                 | ./course.so:mistake=frame-0-if-none  | lru
Step  Reference  | Result   Frame 1                     | Result   Frame 1
   1  pin 1      | miss    >1 [pins=1]                  | miss    >1 [pins=1]
   2  read 2     | stops                                | stops

At step 2:
  ./course.so:mistake=frame-0-if-none proposes frame 1 (pick_victim returns 0), which is pinned
  lru returns MB_NO_FRAME, because every frame is pinned

To replay it, save the trace and run: minibase explain TRACE --policy POLICY --frames 1
END
}

# Prints how a replay of `trace` ends: with the last step's victim, or with an error.
ending() {
    rm -f page.html
    if minibase explain trace --policy "$1" --frames "$2" --html page.html >/dev/null 2>error; then
        grep -o '"victim":{"page":"[0-9]*"' page.html | tail -n 1
    else
        echo "failed: $(<error)"
    fi
}

test_each_seeded_mistake_gets_a_short_trace_that_replays() {
    need_full_effort
    local policy mistake lines frames plugin
    while read -r policy mistake lines; do
        expect_exit 1 verify "./course.so:rule=${policy%%:*}:mistake=$mistake" --as "$policy"
        save_trace
        (($(wc -l <trace) <= lines)) || fail "$mistake has more than $lines lines: $(<out)"
        read -r plugin _ <out
        frames=$(sed -n '1s/.* with \([0-9]*\) frame.*/\1/p' out)
        [[ $(ending "$plugin" "$frames") != "$(ending "$policy" "$frames")" ]] ||
            fail "$mistake does not show in a replay: $(<out)"
    done <<'END'
lru stamps-at-pin 4
lru ignores-hits 4
lru offers-pinned 3
lru nested-pin-releases 3
lru skips-last-frame 2
lru counts-from-1 2
lru narrow-stamp 9
mru stamps-at-pin 4
fifo stamps-at-hit 4
lifo stamps-at-hit 4
clock hand-stays 5
clock hand-restarts 5
clock one-turn 2
2q rounds-half-up 6
2q forgets-pinned 7
2q no-fallback 3
lru-k history-by-frame 6
lru-k narrow-page 4
lru-k keeps-freed 6
lru-k ignores-nested 5
lru-k:k=3 shifts-upward 4
lru-k:crp=2 strict-crp 5
lru-k:crp=2 no-crp-shift 8
lru-k:rip=5 ignores-rip 9
love-hate last-pin-decides 5
END
}

test_random_asks_only_for_a_legal_victim() {
    need_full_effort
    expect_exit 0 verify ./course.so:rule=clock --as Random:seed=5 --traces 100
    expect_contains out 'chose only unpinned victims'
    expect_exit 1 verify ./course.so:mistake=offers-pinned --as random
    expect_contains out 'which is pinned'
}

test_globals_do_not_carry_over_and_chatter_is_no_fault() {
    need_full_effort
    FAULT=chatter FAULT_IN=state_changed expect_exit 0 verify ./unruly.so --as fifo --traces 100
    expect_equal "$(cat out err | wc -l)" 1
}

# expect_fault FAULT PLACE LINES VERDICT [OPTION]...
expect_fault() {
    FAULT=$1 FAULT_IN=$2 expect_exit 1 verify ./unruly.so --as fifo "${@:5}"
    expect_contains out "./unruly.so $4"
    save_trace
    expect_equal "$(wc -l <trace)" "$3"
    expect_equal "$(LC_ALL=C tr -d '\n -~' <out)$(<err)" ''
}

test_a_crash_is_found_wherever_it_is() {
    need_full_effort
    expect_fault crash load 1 'crashes in its loading: Segmentation fault'
    expect_fault crash create 1 'crashes in create'
    expect_fault crash state_changed 2 'crashes in state_changed for MB_FRAME_REPINNED of frame 1'
    expect_fault crash pick_victim 4 'crashes in pick_victim'
    expect_fault crash describe 1 'crashes in describe for frame 1'
    expect_fault crash explain 2 'crashes in explain'
    expect_fault crash destroy 1 'crashes in destroy'
    expect_fault crash unload 1 'crashes in its unloading'
    expect_contains out '  | last words \x1B[2J'
}

test_a_free_of_no_frame_is_tried() {
    need_full_effort
    expect_exit 1 verify ./course.so:mistake=free-of-no-frame --as lru
    expect_contains out 'crashes in state_changed for MB_FRAME_FREE of MB_NO_FRAME'
    save_trace
    expect_text trace <<<$'read 1\n!free 2'
}

test_an_early_exit_is_no_success() {
    need_full_effort
    expect_fault exit load 1 'exits with status 0 in its loading'
    expect_fault exit pick_victim 4 'exits with status 0 in pick_victim'
    expect_fault exit destroy 1 'exits with status 0 in destroy'
}

test_a_hang_is_found_and_shrunk() {
    need_full_effort
    expect_fault spin pick_victim 4 'runs out of time in pick_victim' --timeout 300
    expect_fault block create 1 'runs out of time in create' --timeout 300
    expect_fault flood state_changed 2 'runs out of time in state_changed' --timeout 300
    expect_contains out 'The end of what the plug-in printed'
    (($(wc -c <out) < 3000))
}

test_a_create_that_fails_is_shrunk_to_the_fewest_frames() {
    need_full_effort
    expect_fault refuse create 1 'fails to start on this trace, with 3 frames'
    expect_contains out 'too many frames for me'
}

test_a_fault_that_does_not_repeat_is_still_reported() {
    need_full_effort
    touch once
    FAULT=once FAULT_IN=pick_victim expect_exit 1 verify ./unruly.so --as fifo --traces 5
    expect_contains out 'crashes in pick_victim'
    expect_contains out 'It did not happen again'
}

test_what_cannot_be_tried_is_an_error() {
    need_full_effort
    expect_exit 1 verify ./absent.so --as lru
    expect_contains err './absent.so: cannot open the plug-in'
    expect_exit 2 verify ./course.so:depth=3 --as lru
    expect_contains err 'unknown parameter "depth"'
    expect_exit 2 verify ./course.so --as opt
    expect_exit 2 verify ./course.so --as lur
    expect_exit 2 verify ./course.so
    expect_exit 2 verify --as lru
    expect_exit 2 verify ./course.so --as lru --traces 0
}

run_tests "$@"
