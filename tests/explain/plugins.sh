#!/usr/bin/env bash
# One C file, compiled with one line, is a policy in every command that takes one.
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

# compile NAME SOURCE [FLAG]...
compile() {
    # shellcheck disable=SC2086 # CC may be several words
    ${CC:-cc} -shared -fPIC -Wl,-undefined,dynamic_lookup -I"$MB_SOURCE_DIR/include" \
        -o "$1" "${@:3}" "$MB_SOURCE_DIR/tests/explain/plugins/$2"
}

test_sim_gives_the_counts_of_the_built_in_policy() {
    compile mine.so course.c
    awk 'BEGIN { for (i = 1; i <= 2000; i++) print (i * i + int(i / 7)) % 23 }' >trace
    minibase sim trace --policy clock,2q --frames 1,5,9 --output csv >expected
    expect_exit 0 minibase sim trace --frames 1,5,9 --output csv \
        --policy ./mine.so:rule=clock:as=clock,mine.so:rule=2q:as=2q
    expect_text out <expected
}

test_explain_needs_neither_describe_nor_explain() {
    expect_exit 0 minibase explain - --frames 2 \
        --policy "$MB_BUILD_DIR/tests/explain/course.so:rule=mru:as=mine" <<<'A B C'
    expect_text out <<'END'
mine with 2 frames

Step  Reference  Result   Frame 1   Frame 2  Victim
   1  read A     miss    >A         -
   2  read B     miss     A        >B
   3  read C     miss     A        >C        B

3 requests, 0 hits, 3 misses; hit rate 0.00%
END
}

test_explain_shows_the_steps_before_a_pinned_victim() {
    cp "$MB_BUILD_DIR/tests/explain/course.so" .
    expect_exit 1 minibase explain - --policy ./course.so:mistake=offers-pinned --frames 2 \
        <<<$'A\npin A\nB\nC'
    expect_contains out 'Up to step 3'
    expect_contains err 'standard input:4: cannot read page C: policy ./course.so'
    expect_contains err 'which is pinned'
}

test_explain_counts_each_policy_as_far_as_it_came() {
    cp "$MB_BUILD_DIR/tests/explain/course.so" .
    expect_exit 1 minibase explain - --policy fifo,./course.so:mistake=offers-pinned:as=mine \
        --frames 2 <<<$'A\npin A\nB\nC'
    expect_contains out 'The policies do not differ up to step 3.'
    expect_contains out 'fifo: Up to step 4: 4 requests'
    expect_contains out 'mine: Up to step 3: 3 requests'
    expect_contains err 'cannot read page C: policy mine'
}

test_shell_evicts_as_the_plugin_says() {
    cp "$MB_BUILD_DIR/tests/explain/course.so" .
    minibase sample
    expect_exit 0 minibase shell 2 --policy ./course.so:rule=mru <<<$'GET 1\nGET 101\nGET 201'
    expect_contains out 'Evicted file 2 from Frame 2'
}

expect_refusal() {
    expect_exit 1 minibase "$@" <<<A
    expect_contains err './future.so: made for version 99 of the policy interface'
    expect_text out </dev/null
}

test_another_interface_version_is_refused_by_name() {
    compile future.so unruly.c -DINTERFACE=99
    minibase sample
    expect_refusal sim - --policy ./future.so
    expect_refusal explain - --policy ./future.so --frames 1
    expect_refusal shell 3 --policy ./future.so
    expect_refusal verify ./future.so --as fifo
}

run_tests "$@"
