#!/bin/bash
# minibase db
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

copy_fixture() {
    cat "$MB_SOURCE_DIR/tests/fixtures/version1.db" >a.db
}

# damage OFFSET
damage() {
    printf '!' | dd of=a.db bs=1 seek="$1" conv=notrunc status=none
}

# damage_text TEXT: changes the first byte of each place where it is stored.
damage_text() {
    local offset offsets
    mapfile -t offsets < <(LC_ALL=C grep -abo -F "$1" a.db | cut -d: -f1)
    for offset in "${offsets[@]}"; do
        damage "$offset"
    done
}

test_create_makes_an_empty_database_once() {
    expect_exit 0 minibase db create a.db --page-size 1024 --max-pages 50
    expect_exit 1 minibase db create a.db
    expect_text err <<<'minibase: a.db: cannot create: File exists'
    expect_exit 0 minibase db info a.db
    expect_text out <<'END'
format version   1
page size        1024 bytes
page limit       50
allocated pages  0
file size        8192 bytes, of which 0 are free
syncs            0

Directory: empty

Space map: every page is free
END
}

test_looking_changes_nothing() {
    copy_fixture
    touch -d '2001-01-01' a.db
    expect_exit 0 minibase db info a.db
    expect_contains out 'allocated pages  36'
    expect_contains out '        33  café'
    expect_contains out 'one mark for 8 pages'
    expect_contains out '         1  #+###... ........'
    expect_contains out '      4609  ........ ........ ........ ........ ........ ........ +.......'
    expect_exit 0 minibase db check a.db
    expect_text out <<<'a.db: ok, 36 pages checked'
    expect_exit 0 minibase db dump a.db 33
    expect_text out <<'END'
page 33
00000000  54 68 69 73 20 69 73 20  70 61 67 65 20 33 33 2e  |This is page 33.|
00000010  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|
*
000001f0  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 21  |...............!|
00000200
END
    cmp a.db "$MB_SOURCE_DIR/tests/fixtures/version1.db"
    expect_equal "$(date -r a.db +%Y)" 2001
}

test_check_names_every_damaged_page() {
    copy_fixture
    damage_text 'This is page 3.'
    damage_text 'This is page 5000.'
    expect_exit 1 minibase db check a.db
    expect_contains err 'a.db: page 3 is damaged: wrong checksum at byte'
    expect_contains err 'a.db: page 5000 is damaged'
    expect_contains err 'a.db: 2 of 36 pages cannot be read'
    expect_text out </dev/null

    need_full_effort
    expect_exit 1 minibase db dump a.db
    expect_equal "$(grep -c '^page' out)" 34
    expect_exit 1 minibase db dump a.db 3
    expect_exit 1 minibase db dump a.db 12
    expect_text err <<<'minibase: a.db: page 12 is not allocated'
}

test_check_reports_a_header_without_mending_it() {
    need_full_effort
    copy_fixture
    damage 4120
    cp a.db before
    expect_exit 1 minibase db check a.db
    expect_contains err 'copy 2 of the header is damaged'
    expect_exit 0 minibase db info a.db
    expect_contains out 'damage           copy 2 of the header'
    cmp a.db before
}

test_files_that_do_not_open_get_the_cause() {
    need_full_effort
    copy_fixture
    head -c 12000 a.db >short.db
    damage_text 'first'
    : >empty.db
    echo 'some text' >text.db
    local case
    for case in 'a.db/of the directory is damaged' 'short.db/truncated' 'empty.db/is empty' \
        'text.db/not a Minibase database' 'none.db/No such file' './Is a directory'; do
        expect_exit 1 minibase db check "${case%/*}"
        expect_contains err "${case#*/}"
    done
}

test_a_writer_keeps_out_only_compact() {
    need_full_effort
    need_command flock
    copy_fixture
    local call
    for call in 'info a.db' 'check a.db' 'dump a.db 33' 'backup a.db copy.db'; do
        # shellcheck disable=SC2086
        expect_exit 0 flock --exclusive a.db "$MB_BUILD_DIR/minibase" db $call
    done
    expect_exit 1 flock --exclusive a.db "$MB_BUILD_DIR/minibase" db compact a.db
    expect_contains err 'a.db: the database is locked'
}

test_backup_and_compact_keep_every_page() {
    copy_fixture
    chmod 600 a.db
    expect_exit 0 minibase db backup a.db copy.db
    expect_text out <<<'copy.db: 36 pages copied from a.db'
    expect_equal "$(find copy.db -perm 600)" copy.db
    head -c 100000 /dev/zero >>a.db # as a writer leaves it that is killed
    expect_exit 0 minibase db compact a.db
    expect_contains out "now"
    (($(wc -c <a.db) <= $(wc -c <copy.db))) || fail 'a compacted file is longer than a new one'

    need_full_effort
    minibase db dump "$MB_SOURCE_DIR/tests/fixtures/version1.db" >pages
    minibase db dump copy.db | expect_text pages
    minibase db dump a.db | expect_text pages
}

test_a_backup_is_not_opened_to_another_group() {
    need_full_effort
    copy_fixture
    local group modes
    for group in $(id -G) 1; do
        [[ $group != "$(id -g)" ]] && chgrp "$group" a.db 2>err && break
    done
    [[ -z $(find a.db -group "$(id -g)") && -n $(find err -group "$(id -g)") ]] ||
        skip 'this user cannot give a file to a second group'
    umask 0
    for modes in 640/600 604/600 664/644; do
        chmod "${modes%/*}" a.db
        expect_exit 0 minibase db backup a.db copy.db
        expect_equal "$(find copy.db -perm "${modes#*/}")" copy.db
        rm copy.db
    done
}

test_a_backup_is_whole_or_absent_and_never_overwrites() {
    need_full_effort
    copy_fixture
    echo 'mine' >taken
    expect_exit 1 minibase db backup a.db taken
    expect_text err <<<'minibase: taken: cannot create: File exists'
    expect_text taken <<<'mine'
    (
        ulimit -f 12
        expect_exit 1 minibase db backup a.db copy.db
    )
    expect_contains err 'File too large'
    damage_text 'This is page 5000.'
    expect_exit 1 minibase db backup a.db copy.db
    expect_contains err 'a.db: page 5000 is damaged'
    expect_equal "$(ls -A)" $'a.db\nerr\nout\ntaken'
}

test_a_heap_file_is_dropped_when_the_file_cannot_grow() {
    need_full_effort
    seq 1000 | minibase heap load g.db a - >out
    (
        ulimit -f $(($(wc -c <g.db) / 1024))
        expect_exit 0 minibase heap drop g.db a
    )
    expect_exit 0 minibase db check g.db
    expect_text out <<<'g.db: ok, 0 pages checked'
}

# load_while DB COMMAND...: runs the command in the middle of a load. The first lines are more than
# a pipe and the load's buffers hold, so the load has opened DB when they are written.
load_while() {
    expect_exit 1 minibase heap load "$1" lines - < <(
        printf '%0400d\n' {1..8000}
        "${@:2}"
    )
}

test_a_load_spares_a_file_that_has_taken_its_name() {
    need_full_effort
    echo 'mine' >other
    load_while new.db mv other new.db
    expect_contains err 'new.db: the file was replaced by another while it was open'
    expect_text new.db <<<'mine'
}

test_a_load_says_once_that_its_file_was_deleted() {
    need_full_effort
    copy_fixture
    local name
    for name in a.db new.db; do
        load_while "$name" rm "$name"
        expect_contains err "$name: the file was deleted while it was open"
        expect_equal "$(grep -c . err)" 1
    done
}

test_a_create_that_cannot_finish_leaves_no_file() {
    need_full_effort
    (
        trap '' XFSZ
        ulimit -f 4
        expect_exit 1 minibase db create a.db
    )
    expect_contains err 'a.db: cannot create: File too large'
    expect_equal "$(ls -A)" $'err\nout'
}

test_wrong_calls_exit_2() {
    need_full_effort
    local call
    for call in '' 'a.db' 'info' 'info a.db b.db' 'info -' 'dump a.db x' 'dump a.db 1 2' \
        'check a.db --page-size 512' 'create a.db --page-size 1000' 'create a.db --page-size 4k' \
        'create a.db --max-pages 0' 'backup a.db' 'backup a.db -' 'compact a.db b.db'; do
        # shellcheck disable=SC2086
        expect_exit 2 minibase db $call
        expect_contains err "Try 'minibase db --help'."
    done
    [[ ! -e a.db ]] || fail 'a wrong call made a file'
}

run_tests "$@"
