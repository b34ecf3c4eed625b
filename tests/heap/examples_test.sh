#!/bin/bash
# The example of doc/heap.md
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

test_people_leaves_two_records() {
    "$MB_BUILD_DIR/doc/examples/people" a.db
    expect_exit 0 minibase heap scan a.db people
    expect_text out <<<$'E. F. Codd\nGray'
}

run_tests "$@"
