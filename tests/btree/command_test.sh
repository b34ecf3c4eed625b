#!/bin/bash
# minibase btree, and the example of doc/btree.md
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

# expect_scan [OPTION]...: a scan of the tree `t` must print standard input.
expect_scan() {
    expect_exit 0 minibase btree scan a.db t "$@" </dev/null
    expect_text out
}

# expect_refused FORMAT MESSAGE: the input is a format for printf. No database may be left.
expect_refused() {
    # shellcheck disable=SC2059
    printf "$1" >input
    expect_exit 1 minibase btree load new.db t input "${@:3}"
    expect_contains err "$2"
    [[ ! -e new.db ]] || fail "a database was left"
}

# A dump with every byte in its keys and values, an empty value and a long one.
make_dump() {
    local byte
    printf 'VERSION=3\nformat=bytevalue\ntype=btree\nHEADER=END\n'
    for ((byte = 0; byte < 256; byte++)); do
        [[ $byte == "${1:-}" ]] || printf ' %02x\n 00%02x\n' "$byte" "$byte"
    done
    printf ' ff00\n \n ff01\n %020000d\nDATA=END\n' 7
}

dump_data() {
    sed '1,/^HEADER=END$/d' "$@"
}

test_entries_are_put_found_deleted_listed_and_dropped() {
    expect_exit 0 minibase btree put a.db t bee buzz
    expect_exit 0 minibase btree put a.db t -- -1 $'two\nlines'
    expect_exit 0 minibase btree get a.db t -- -1
    expect_text out <<<$'two\nlines'
    expect_scan <<<$'-1\ttwo\\x0Alines\nbee\tbuzz'
    expect_contains err "use --dump"
    expect_exit 0 minibase btree delete a.db t bee
    expect_exit 1 minibase btree get a.db t bee
    expect_text err <<<"minibase: a.db: B+-tree 't' has no key 'bee'"
    expect_exit 0 minibase btree list a.db
    expect_text out <<'END'
     entries      pages  height  name
           1          2       1  t
END
    expect_exit 0 minibase btree drop a.db t
    expect_exit 1 minibase btree scan a.db t
    expect_contains err "there is no B+-tree 't'"
}

test_a_load_splits_at_the_first_tab_and_a_scan_takes_a_range() {
    printf '\xef\xbb\xbfdog\tw\to\r\n\r\n \t\r\nant\t\r\ncat\told\r\nbee\tb\r\ncat\tnew' >input
    expect_exit 0 minibase btree load a.db t input
    expect_text out <<<'Loaded 5 entries'
    expect_contains err "1 of them had a key that was there already"
    expect_scan <<<$'ant\t\nbee\tb\ncat\tnew\ndog\tw\to'
    expect_scan --from b --to cat --reverse <<<$'cat\tnew\nbee\tb'
    expect_scan --from c --to b </dev/null
    expect_contains err "the range is empty"
}

test_many_keys_come_back_sorted() {
    need_full_effort
    seq 20000 | sed 's/.*/&\tvalue &/' >input
    expect_exit 0 minibase btree load a.db t input --page-size 512
    LC_ALL=C sort input | expect_scan
    expect_exit 0 minibase db check a.db
}

test_a_failed_load_changes_nothing() {
    printf 'a\t1\n' | minibase btree load a.db t - >/dev/null
    printf 'b\t2\n%0600d\t3\n' 0 >input
    expect_exit 1 minibase btree load a.db t input --replace
    expect_contains err "input:2: B+-tree 't': the key has 600 bytes, and the limit is 512"
    expect_scan <<<$'a\t1'
    expect_refused 'Animals\nant\t1\n' 'input:2: this line has a tab, but line 1 has none'
    expect_refused 'ant\t1\nbee\n' 'input:2: this line has no tab, but line 1 has one'
}

test_lines_without_tabs_are_keys() {
    expect_exit 0 minibase btree load a.db t - <<<$'b\na'
    expect_contains err "no line has a tab"
    expect_scan <<<$'a\t\nb\t'
}

test_a_dump_keeps_every_byte() {
    make_dump >input
    expect_exit 0 minibase btree load a.db t input
    expect_text out <<<'Loaded 258 entries'
    minibase btree scan a.db t --dump | dump_data >output
    dump_data input | expect_text output
}

test_a_dump_may_have_gained_spaces_and_empty_lines() {
    printf '\nVERSION=3 \r\n \nHEADER=END \n 4B \n  \nDATA=END \n \n' >input
    expect_exit 0 minibase btree load a.db t input
    expect_scan <<<$'K\t'
}

test_a_dump_whose_empty_values_lost_their_space_is_refused() {
    expect_refused 'VERSION=3\nHEADER=END\n 61\n\n 62\n\nDATA=END\n' 'input:4: an empty line'
}

test_a_wrong_dump_is_refused() {
    need_full_effort
    local head='VERSION=3\nHEADER=END\n'
    expect_refused "$head 61\n 62\n" 'input: the dump is cut off'
    expect_refused "$head 61\nDATA=END\n" 'input:4: expected a space and then a value'
    expect_refused "$head 616\n 62\nDATA=END\n" 'input:3: column 4: expected two hexadecimal'
    expect_refused "${head}DATA=END\n$head" 'input:4: the dump goes on after DATA=END'
    expect_refused 'VERSION=3\ndupsort=1\n' 'several values for a key'
    expect_refused 'VERSION=3\ntype=hash\n' 'type must be btree'
    expect_refused 'VERSION=3\nformat=print\nHEADER=END\n a\\z\n' 'dump without -p'
    expect_refused 'a\tb\n' 'this is not a dump' --dump
}

test_dumps_go_to_lmdb_and_back() {
    need_command mdb_load
    need_command mdb_dump
    # Some versions of mdb_dump -p get the backslash, byte 92, wrong.
    make_dump 92 >input
    minibase btree load a.db t input >/dev/null
    minibase btree scan a.db t --dump | mdb_load -n theirs.mdb
    mdb_dump -n theirs.mdb | dump_data >theirs
    dump_data input | expect_text theirs
    local option
    for option in -n -np; do
        mdb_dump "$option" theirs.mdb | minibase btree load a.db back - --replace >/dev/null
        minibase btree scan a.db back --dump | dump_data | expect_text theirs
    done
}

test_a_dump_larger_than_lmdbs_default_map_is_loaded() {
    need_full_effort
    need_command mdb_load
    seq -f '%0400.0f' 30000 | minibase btree load a.db t - >/dev/null 2>&1
    minibase btree scan a.db t --dump | mdb_load -n theirs.mdb
    mdb_stat -n theirs.mdb >out
    expect_contains out 'Entries: 30000'
}

test_a_small_tree_is_shown_whole() {
    printf '%s\t%0140d\n' ant 0 bee 0 cat 0 dog 0 $'eel\e' 0 >input
    minibase btree load a.db t input --page-size 512 >/dev/null
    expect_exit 0 minibase btree show a.db t
    expect_text out <<'END'
t: 5 entries, height 2, 2 leaves, 1 inner node, 0 overflow pages

node 3 (2 children, 8% full)
|-- leaf 2 (3 keys, 93% full)
|     "ant" "bee" "cat"
`-- from "d": leaf 4 (2 keys, 64% full)
      "dog" "eel\x1B"
END
    expect_exit 0 minibase btree show a.db t --node 4
    expect_equal "$(tail -n 1 out)" '  "dog" "eel\x1B"'
    expect_exit 1 minibase btree show a.db t --node 999
    expect_text err <<<"minibase: a.db: page 999 is not allocated"
}

test_a_large_tree_is_shown_in_part() {
    need_full_effort
    seq -f '%060.0f' 60000 | minibase btree load a.db t - --page-size 512 >/dev/null 2>&1
    expect_exit 0 minibase btree show a.db t
    expect_contains out 'height 4'
    expect_contains out ' earlier leaves)'
    expect_contains out '"0000000000...0000060000"'
    (($(wc -l <out) < 60)) || fail "the picture is too long"
    expect_equal "$(awk 'length > 100' out)" ""
}

test_keys_stay_text_in_graphviz() {
    need_command dot
    printf '%s\t\n' '<b>&amp;"' '\N\n' $'\xff]]>' '' >input
    minibase btree load a.db '<\G>' input --raw >/dev/null
    minibase btree show a.db '<\G>' --dot | dot -Tsvg >picture
    expect_contains picture '>&lt;b&gt;&amp;amp;&quot;<'
    expect_contains picture '>\N\n<'
    expect_contains picture '>\xFF]]&gt;<'
    expect_contains picture '>&lt;\G&gt;: 4 entries'
}

test_a_tree_whose_header_fails_its_checksum_is_dropped() {
    seq 2000 | minibase btree load a.db t - >/dev/null 2>&1
    local offset
    offset=$(grep -obUa MBTH a.db | cut -d: -f1)
    printf 'damage' | dd of=a.db bs=1 seek=$((offset + 100)) conv=notrunc 2>/dev/null
    expect_exit 1 minibase btree list a.db
    expect_exit 1 minibase db check a.db
    expect_exit 0 minibase btree drop a.db t
    expect_exit 0 minibase db check a.db
    expect_exit 0 minibase db info a.db
    grep -qiE 'allocated pages:? +0$' out || fail "pages have leaked: $(cat out)"
}

test_a_wrong_call_exits_2() {
    need_full_effort
    expect_exit 2 minibase btree
    expect_exit 2 minibase btree put a.db t key
    expect_exit 2 minibase btree get a.db '' key
    expect_exit 2 minibase btree show a.db t --node x
    expect_exit 2 minibase btree get a.db t key --reverse
    expect_contains err "get does not take --reverse"
}

test_the_example_finds_the_records_of_one_country() {
    expect_exit 0 "$MB_BUILD_DIR/doc/examples/index" a.db Niger
    expect_text out <<<$'Niger,Niamey\nNiger,Zinder\nNiger,Agadez'
    expect_exit 0 minibase db check a.db
}

run_tests "$@"
