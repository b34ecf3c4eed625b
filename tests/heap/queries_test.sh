#!/bin/bash
# minibase queries
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

# table FIRST LAST WIDTH: rows whose second field counts.
table() {
    seq "$1" "$2" | awk -v width="$3" '{ printf "x,%d,%0" width "d\n", $1, 0 }'
}

# expect_join ROWS ARGUMENT...
expect_join() {
    expect_exit 0 minibase queries --policy lru --frames 8 --output rates "${@:2}"
    expect_contains err "Join: $1 rows."
}

# expect_flooding: by the rates in `out`, for a pool that is smaller than S and one that holds both.
expect_flooding() {
    awk '$4 != "0.00" && $1 == "lru" && $2 == 16 { exit 1 }
         $1 == "lru" && $2 == 16 && $8 > 1 { exit 1 }
         $1 == "mru" && $2 == 16 && $8 < 50 { exit 1 }
         $3 != "0.00" || ($2 == 64 && $8 != "100.00") { exit 1 }
         END { if (NR != 4) exit 1 }' out || fail "no flooding in: $(cat out)"
}

test_the_course_tables_join_and_flood() {
    need_data
    need_full_effort
    expect_exit 0 minibase queries "$MB_DATA_DIR"/cs186/{R,S} --policy lru,mru --frames 16,64 \
        --output rates
    expect_text err <<<'R: 2400 rows in 21 pages. S: 2400 rows in 21 pages. Join: 2400 rows.'
    expect_flooding
}

test_the_generated_tables_join_and_flood() {
    need_full_effort
    expect_exit 0 minibase queries --policy lru,mru --frames 16,64 --output rates
    expect_text err <<<'R: 2400 rows in 21 pages. S: 2400 rows in 21 pages. Join: 2400 rows.'
    expect_flooding
}

# R has a header and 2 pages, and S a header and 5, so a join makes 3 + 4 * 6 requests.
test_a_request_is_a_page_visited() {
    table 1 4 4000 >R
    table 3 12 4000 >S
    expect_exit 0 minibase queries R S --policy lru --frames 4,9 --output csv
    expect_text err <<<'R: 4 rows in 3 pages. S: 10 rows in 6 pages. Join: 2 rows.'
    expect_text out <<'END'
policy,frames,phase,requests,hits,misses,writes,hit_rate
lru,4,scan1,3,0,3,0,0.00
lru,4,scan2,3,3,0,0,100.00
lru,4,scan3,3,3,0,0,100.00
lru,4,join1,27,2,25,0,7.41
lru,4,join2,27,0,27,0,0.00
lru,4,join3,27,0,27,0,0.00
lru,9,scan1,3,0,3,0,0.00
lru,9,scan2,3,3,0,0,100.00
lru,9,scan3,3,3,0,0,100.00
lru,9,join1,27,21,6,0,77.78
lru,9,join2,27,27,0,0,100.00
lru,9,join3,27,27,0,0,100.00
END
}

test_the_defaults_are_the_courses() {
    need_full_effort
    table 1 3 1 >R
    expect_exit 0 minibase queries R R --output rates
    cut -d' ' -f1,2 out >runs
    printf '%s\n' {clock,lru,mru,2q}' '{16,32,64,96} | expect_text runs
}

test_one_recording_replays_every_run() {
    local runs=(--frames '3,5,9,14' --output csv --policy
        'lru,mru,clock,pgclock,2q,lru-k,love-hate,random,arc,lirs,s3-fifo,sieve')
    table 1 12 2000 >R
    table 1 36 2000 >S
    minibase queries R S "${runs[@]}" --jobs 3 --record six.trace >live 2>/dev/null
    minibase sim six.trace "${runs[@]}" | expect_text live

    need_full_effort
    minibase queries R S "${runs[@]}" --jobs 1 2>/dev/null | expect_text live
    cp six.trace before
    expect_exit 1 minibase queries R S --record six.trace
    expect_contains err 'never overwrites'
    cmp six.trace before
}

test_keys_join_as_numbers_or_as_text() {
    printf 'x,%s\n' 7 7 0 -1.50 10 '' abc >R
    printf 'x,%s\n' 007 +7.0 -0.0 -01.5 1 1.5 '' abc ABC >S
    expect_join 7 R S
    expect_contains err 'R:6: warning: the key is empty'
    expect_contains err 'S:8: warning: the key is not a plain number'
}

test_tables_are_taken_however_they_were_saved() {
    printf 'a,1,x\nb,2,y\nc,3,z\n' >R
    printf '\xef\xbb\xbfPeople;;\r\n;;\r\nname;id;note\r\n"a;b";"1";"two\r\nlines"\r\n c ; 3 ;z' >S
    expect_join 2 R S
    expect_contains err 'S:1: warning: what stands before line 3 is taken for a title'
    expect_contains err "S:3: warning: this row, with 'id', is taken for a header"

    need_full_effort
    expect_join 2 S S --key ID
    expect_join 2 R S --key 2,id
    expect_join 3 S S --header no
    expect_join 2 R R --header yes
    tr , '\t' <R | iconv -t utf-16 | gzip >T
    expect_join 3 - R <T
}

test_a_table_of_words_alone_gets_a_note() {
    need_full_effort
    printf 'name,town\nann,york\nbob,bath\n' >R
    expect_join 3 R R
    expect_contains err "R:1: warning: this row, with 'town', is taken for data, not a header"
    printf 'id,page\nann,york\nbob,bath\n' >S # a header, as it is for sim
    expect_join 2 S S
    expect_join 2 R R --header yes
}

test_a_total_and_a_point_that_may_group_thousands_get_notes() {
    need_full_effort
    printf 'a;1\nb;1.000\nTotal;1001\n' >R
    expect_join 5 R R
    expect_contains err "R:2: warning: the point in the key is taken for a decimal point"
    expect_contains err 'R:3: warning: this row looks like a total'
}

test_bad_tables_are_refused_with_the_line() {
    table 1 3 1 >R
    printf 'a,1\nb,2\nc\nd,4\n' >short
    expect_exit 1 minibase queries R short
    expect_text err <<<'minibase: short:3: this row has 1 field, but the key is field 2 (--key)'

    need_full_effort
    table 1 2 9000 >wide
    expect_exit 1 minibase queries wide R
    expect_contains err 'wide:1: this row takes 9011 bytes, and the limit is 8160'
    printf 'a,1\n"b,2\n' >quote
    expect_exit 1 minibase queries R quote
    expect_contains err 'quote:2: '
    expect_exit 1 minibase queries R /dev/null
    expect_contains err 'the table has no rows'
    expect_exit 1 minibase queries R missing
    expect_exit 1 minibase queries R R --key id
    expect_contains err "R:1: no column is named 'id'"
    table 1 100001 1 >large
    expect_exit 1 minibase queries large large
    expect_contains err 'large:100000: too many rows for a nested-loop join'
    printf 'a,1,x\nb,c,2,y\nd,3,z\n' >ragged
    expect_join 2 R ragged
    expect_contains err 'ragged:2: warning: this row has more or fewer fields than most'
}

test_a_pool_that_is_too_small_fails_alone() {
    table 1 3 1 >R
    expect_exit 1 minibase queries R R --policy lru --frames 1,4 --output rates --record kept
    expect_contains err 'too small for the join; 3 frames are enough for any tables (lru, --frames 1)'
    expect_text out <<<'lru 4 0.00 100.00 100.00 75.00 100.00 100.00'
    [[ -s kept ]] || fail 'the run that succeeded was not recorded'

    need_full_effort
    expect_exit 1 minibase queries R R --frames 1 --record lost
    [[ ! -e lost && ! -s out ]] || fail 'a failed run left a trace or a report'
}

test_a_recording_is_whole_or_absent() {
    need_full_effort
    expect_exit 1 minibase queries --record absent/six.trace
    expect_text err <<<'minibase: absent/six.trace: cannot create the trace: No such file or directory'
    expect_text out </dev/null

    local status=0
    seq 30000 >R
    "$MB_BUILD_DIR/minibase" queries R R --key 1 --policy lru --frames 4 --record cut.trace &
    until [[ -s cut.trace ]]; do
        kill -0 $!
        sleep 0.01
    done
    kill -TERM $!
    wait $! || status=$?
    expect_equal "$status" 143
    [[ ! -e cut.trace ]] || fail 'a part of the trace was left'
}

test_wrong_calls_are_refused() {
    need_full_effort
    local call
    for call in R 'R S T' '- -' '--key 0' '--key 1,' '--policy opt' '--policy none' '--frames 0' \
        '--output xml' '--record -' '--jobs 0' '--header yes' 'R S --header maybe' \
        'R S --header no --key id'; do
        # shellcheck disable=SC2086
        expect_exit 2 minibase queries $call
    done
}

run_tests "$@"
