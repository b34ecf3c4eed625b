#!/bin/bash
# minibase heap
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

# expect_records NAME: a scan must print standard input.
expect_records() {
    expect_exit 0 minibase heap scan a.db "$1" </dev/null
    cmp - out || fail "the records of $1 differ"
}

# round_trip SAVED EXPECTED [OPTION]: both are formats for printf.
round_trip() {
    # shellcheck disable=SC2059
    printf "$1" | minibase heap load a.db t - --replace "${@:3}" >/dev/null
    # shellcheck disable=SC2059
    printf "$2" | expect_records t
}

# Starts a load, as process $loader, that has taken in much and waits for more on descriptor 3.
start_load() {
    mkfifo pipe
    # A background job ignores SIGINT, and one under nohup SIGHUP.
    env --default-signal "$MB_BUILD_DIR/minibase" heap load a.db new - <pipe 2>err &
    loader=$!
    exec 3>pipe
    seq 400000 >&3
}

# stop_load SIGNAL
stop_load() {
    local status=0
    kill -s "$1" "$loader"
    wait "$loader" 2>/dev/null || status=$?
    exec 3>&-
    rm pipe
    expect_equal "$status" $((128 + $(kill -l "$1")))
}

test_lines_come_back_and_files_are_listed_and_dropped() {
    seq 20000 >lines
    expect_exit 0 minibase heap load a.db numbers lines
    expect_text out <<<'Loaded 20000 records'
    expect_text err </dev/null
    expect_exit 0 minibase heap load a.db $'odd\e[1m' /dev/null
    expect_records numbers <lines
    expect_exit 0 minibase heap list a.db
    expect_text out <<'END'
     records      pages  name
       20000         90  numbers
           0          1  odd\x1B[1m
END
    expect_exit 0 minibase heap drop a.db numbers
    expect_exit 1 minibase heap scan a.db numbers
    expect_text err <<<"minibase: a.db: there is no heap file 'numbers'"
}

test_empty_lines_and_odd_bytes_come_back() {
    round_trip '\na line\n\n\t \x00\xff\xfe\ra\n# \nlast' '\na line\n\n\t \x00\xff\xfe\ra\n# \nlast\n'
}

test_text_is_taken_however_it_was_saved() {
    need_full_effort
    round_trip '\xef\xbb\xbfone\r\ntwo\r\n' 'one\ntwo\n'
    round_trip 'one\rtwo\r' 'one\ntwo\n'
    round_trip '\xff\xfeo\0n\0\xe9\0\r\0\n\0' 'oné\n'
    seq 5 | gzip | minibase heap load a.db packed - >/dev/null
    seq 5 | expect_records packed
}

test_only_a_mark_makes_text_wide() {
    need_full_effort
    round_trip 'ab\0\ncd\0\n' 'ab\0\ncd\0\n'
    round_trip '\xff\xfea\0\n\0' 'a\n'
}

test_raw_keeps_every_byte() {
    need_full_effort
    round_trip '\xef\xbb\xbfone\r\ntwo\r\n' '\xef\xbb\xbfone\r\ntwo\r\n' --raw
    round_trip '\x1f\x8b\x08a\0b\0\n' '\x1f\x8b\x08a\0b\0\n' --raw
}

test_a_name_that_exists_needs_append_or_replace() {
    need_full_effort
    echo one | minibase heap load a.db t - --append >/dev/null
    echo two >two
    expect_exit 1 minibase heap load a.db t two
    expect_contains err "a.db: 't' exists already; use --append or --replace"
    expect_exit 0 minibase heap load a.db t two --append
    expect_records t <<<$'one\ntwo'
}

test_an_empty_input_replaces_nothing() {
    echo old | minibase heap load a.db t - >/dev/null
    expect_exit 1 minibase heap load a.db t - --replace </dev/null
    expect_contains err "standard input is empty, so --replace would only erase 't'"
    expect_contains err 'heap drop'
    expect_records t <<<old
}

# The scan is many times larger than the pipe, so it is still open while the load writes.
test_a_pipeline_can_rewrite_the_file_that_it_scans() {
    need_full_effort
    seq 200000 | minibase heap load a.db t - >/dev/null
    minibase heap scan a.db t | sed 's/$/x/' | expect_exit 0 minibase heap load a.db t - --replace
    seq 200000 | sed 's/$/x/' | expect_records t
}

test_a_drop_works_on_a_full_disk_and_gives_space_back() {
    need_full_effort
    seq 100000 | minibase heap load a.db t - >/dev/null
    local size
    size=$(wc -c <a.db)
    (ulimit -f $((size / 1024)) && expect_exit 0 minibase heap drop a.db t)
    (($(wc -c <a.db) < size / 4)) || fail "the file kept $(wc -c <a.db) of $size bytes"
}

test_an_ignored_signal_stays_ignored() {
    need_full_effort
    minibase sample --db a.db >/dev/null
    mkfifo commands answers
    nohup "$MB_BUILD_DIR/minibase" shell 1 --db a.db <commands >answers &
    exec 3>commands 4<answers
    read -r line <&4 # by now it has set up its signals
    kill -HUP $!
    echo GET 1 >&3
    read -r line <&4
    exec 3>&-
    wait $!
    [[ $line == F01-Rec001* ]] || fail "the shell answered '$line'"
}

test_a_long_line_fails_the_whole_load() {
    { seq 200000 && printf '%4064s\n%4065s\n' x y; } >lines
    expect_exit 1 minibase heap load a.db t lines
    expect_contains err 'lines:200002: the line is too long: the limit is 4064 bytes'
    [[ ! -e a.db ]] || fail 'the new database was left behind'

    need_full_effort
    echo old | minibase heap load a.db t - >/dev/null
    expect_exit 1 minibase heap load a.db t lines --replace
    expect_exit 1 minibase heap load a.db t lines --append
    expect_exit 1 minibase heap load a.db t /dev/zero --append --raw
    expect_contains err '/dev/zero:1: the line is too long: the limit is 4064 bytes'
    expect_records t <<<old
    expect_exit 0 minibase heap load b.db t lines --page-size 8192
}

test_a_full_disk_fails_the_whole_load() {
    need_full_effort
    seq 200000 >lines
    minibase db create a.db --max-pages 50
    echo old | minibase heap load a.db t - >/dev/null
    expect_exit 1 minibase heap load a.db t lines --replace
    expect_contains err 'nothing was loaded'
    expect_records t <<<old

    rm a.db
    (ulimit -f 1000 && expect_exit 1 minibase heap load a.db t lines)
    [[ ! -e a.db ]] || fail 'the new database was left behind'
}

test_truncated_input_fails_the_whole_load() {
    need_full_effort
    seq 100000 | gzip >whole.gz
    head -c 100000 whole.gz >cut.gz
    expect_exit 1 minibase heap load a.db t cut.gz
    [[ ! -e a.db ]] || fail 'the new database was left behind'
}

test_a_signal_fails_the_whole_load() {
    need_full_effort
    local signal size
    for signal in INT TERM HUP; do
        start_load
        stop_load "$signal"
        expect_text err <<<'minibase: interrupted; nothing was loaded'
        [[ ! -e a.db ]] || fail "the new database was left behind by SIG$signal"
    done

    echo old | minibase heap load a.db t - >/dev/null
    size=$(wc -c <a.db)
    start_load
    expect_records t <<<old # beside the writer, and without what it has not committed
    expect_exit 0 minibase heap list a.db
    expect_equal "$(grep -c new out)" 0
    expect_exit 1 minibase heap drop a.db t # locked
    stop_load TERM
    expect_equal "$(wc -c <a.db)" "$size"
    start_load
    stop_load KILL
    expect_exit 1 minibase heap scan a.db new
    expect_records t <<<old
}

test_looking_changes_nothing_even_after_a_crash() {
    need_full_effort
    local fixture=$MB_SOURCE_DIR/tests/heap/fixtures/version1.db
    cat "$fixture" >a.db
    expect_exit 0 minibase heap list a.db
    expect_text out <<'END'
     records      pages  name
          99         54  letters
END
    expect_exit 0 minibase heap scan a.db letters
    cmp a.db "$fixture"
}

test_a_scan_gives_what_lies_before_a_damaged_page() {
    need_full_effort
    seq 100000 110000 | minibase heap load a.db t - >/dev/null
    printf '!' | dd of=a.db bs=1 conv=notrunc status=none \
        seek="$(LC_ALL=C grep -abo 105000 a.db | cut -d: -f1)"
    expect_exit 1 minibase heap scan a.db t
    expect_contains err 'a.db: page '
    seq 100000 104971 | expect_text out
    expect_exit 0 minibase heap drop a.db t
}

test_a_damaged_header_hides_no_other_file() {
    need_full_effort
    minibase heap load a.db first /dev/null >/dev/null
    printf '!' | dd of=a.db bs=1 conv=notrunc status=none \
        seek="$(LC_ALL=C grep -abo MBHF a.db | cut -d: -f1)"
    minibase heap load a.db second /dev/null >/dev/null
    expect_exit 1 minibase heap list a.db
    expect_contains err "the first page of 'first'"
    expect_contains out second
}

test_lost_output_is_a_failure() {
    need_full_effort
    seq 10000 | minibase heap load a.db t - >/dev/null
    local status=0
    minibase heap scan a.db t >/dev/full 2>err || status=$?
    expect_equal "$status" 1
    expect_contains err 'cannot write to standard output'

    status=0
    echo kept | minibase heap load a.db u - >/dev/full 2>err || status=$?
    expect_equal "$status" 1
    expect_contains err 'the records are loaded'
    expect_records u <<<kept
}

test_a_terminal_gets_progress_and_no_control_characters() {
    need_full_effort
    need_command script
    local program="'$MB_BUILD_DIR/minibase'"
    printf 'a\tb\033[2J\0c\n' >line
    SHELL=/bin/sh script --quiet --return /dev/null >screen --command \
        "{ seq 100000; sleep 0.7; cat line; } | $program heap load a.db t - &&
         $program heap load a.db u line && $program heap scan a.db u"
    expect_contains screen 'lines loaded: '
    expect_contains screen $'a\tb\\x1B[2J\\x00c'
}

test_wrong_calls_create_nothing() {
    need_full_effort
    expect_exit 2 minibase heap
    expect_exit 2 minibase heap load a.db t
    expect_exit 2 minibase heap load a.db '' /dev/null
    expect_exit 2 minibase heap load a.db t /dev/null --append --replace
    expect_exit 2 minibase heap load a.db t /dev/null --page-size 1000
    expect_exit 2 minibase heap load - t /dev/null
    expect_exit 2 minibase heap scan a.db t --raw
    expect_exit 1 minibase heap load a.db t missing
    expect_exit 1 minibase heap load a.db t .
    expect_exit 1 minibase heap load a.db .temporary-heap-1 /dev/null
    expect_exit 1 minibase heap list a.db
    expect_exit 1 minibase heap drop a.db t
    [[ ! -e a.db ]] || fail 'a database was created'

    seq 3 >text
    expect_exit 1 minibase heap load text t /dev/null
    seq 3 | expect_text text
    minibase db create a.db
    expect_exit 1 minibase heap load a.db t a.db --raw
    expect_contains err 'both the database and the input'
}

run_tests "$@"
