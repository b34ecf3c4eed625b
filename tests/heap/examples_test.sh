#!/bin/bash
# The examples of doc/heap.md and doc/add-a-layer.md
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

stack() {
    "$MB_BUILD_DIR/doc/examples/stack" "$@"
}

test_people_leaves_two_records() {
    "$MB_BUILD_DIR/doc/examples/people" a.db
    expect_exit 0 minibase heap scan a.db people
    expect_text out <<<$'E. F. Codd\nGray'
}

test_the_stack_spans_pages_and_gives_them_back() {
    minibase db create a.db --page-size 512
    mapfile -t numbers < <(seq 200)
    stack a.db "${numbers[@]}"
    expect_exit 0 minibase db check a.db
    expect_contains out '5 pages'
    expect_exit 0 stack a.db "${numbers[@]/*/pop}"
    seq 200 -1 1 | expect_text out
    expect_exit 0 minibase db check a.db
    expect_contains out '1 page'
}

test_a_failed_update_of_the_stack_is_dropped_whole() {
    minibase db create a.db --page-size 512 --max-pages 4
    stack a.db 7
    mapfile -t numbers < <(seq 200)
    expect_exit 1 stack a.db "${numbers[@]}"
    expect_exit 1 stack a.db 8 eight
    expect_exit 1 stack a.db pop pop
    expect_text out <<<7
    expect_text err <<<'stack: the stack is empty'
}

test_the_stack_refuses_another_layers_page() {
    seq 3 | minibase heap load a.db numbers - >/dev/null
    expect_exit 1 stack a.db 7
    expect_text err <<<'stack: page 1 is not part of a stack'
}

run_tests "$@"
