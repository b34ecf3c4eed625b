#!/bin/bash
# `minibase db check` and `minibase heap drop` on damaged files, and on a full disk.
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

# The fixture's checksums are right, but its structure is not; see tests/heap/fixtures/README.md.
test_check_finds_a_wrong_link_and_drop_does_not_follow_it() {
    cp "$MB_SOURCE_DIR/tests/heap/fixtures/wrong-link.db" a.db
    chmod u+w a.db
    expect_exit 1 minibase db check a.db
    expect_text out </dev/null
    expect_contains err "a.db: heap file 'bad': page 4 belongs to another file"
    expect_contains err 'a.db: 2 faults in the structure'
    expect_exit 0 minibase heap drop a.db bad
    expect_exit 0 minibase db check a.db
    expect_text out <<<'a.db: ok, 2 pages checked'
    expect_text err </dev/null
}

test_a_file_with_an_unreadable_header_is_dropped() {
    need_full_effort
    seq 1000 | minibase heap load a.db bad - >/dev/null
    printf '%64s' '' | dd of=a.db bs=1 conv=notrunc status=none \
        seek="$(LC_ALL=C grep -abo MBHF a.db | cut -d: -f1)"
    seq 3 | minibase heap load a.db good - >/dev/null
    expect_exit 1 minibase db check a.db
    expect_exit 0 minibase heap drop a.db bad
    expect_exit 0 minibase db check a.db
    expect_text out <<<'a.db: ok, 2 pages checked'
    expect_exit 0 minibase heap scan a.db good
    seq 3 | expect_text out
}

drop_without_growing() (
    trap '' XFSZ
    ulimit -f $(($(wc -c <a.db) / 1024))
    minibase heap drop a.db "$1"
)

test_a_drop_commits_when_the_file_cannot_grow() {
    need_full_effort
    seq 1000 | minibase heap load a.db small - >/dev/null
    expect_exit 0 drop_without_growing small
    seq 100000 | minibase heap load a.db large - >/dev/null
    seq 10 | minibase heap load a.db last - >/dev/null
    expect_exit 0 drop_without_growing large
    expect_exit 0 minibase db check a.db
    expect_text out <<<'a.db: ok, 2 pages checked'
}

run_tests "$@"
