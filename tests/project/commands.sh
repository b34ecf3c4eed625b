#!/bin/bash
# What all commands have in common, and that the man page and the completion keep up with them.
# shellcheck source=tests/support/tap.sh
. "$(dirname "$0")/../support/tap.sh"

readonly commands=(sim explain policies verify shell sample db heap btree queries)

test_the_help_lists_every_command() {
    minibase --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' >listed
    printf '%s\n' "${commands[@]}" | expect_text listed
}

test_every_command_has_help_with_an_example_and_a_version() {
    local command
    for command in "" "${commands[@]}"; do
        expect_exit 0 minibase ${command:+"$command"} --help
        expect_contains out "Usage: minibase $command"
        expect_contains out "Example"
        expect_equal "$(awk 'length > 100' out)" ""
        expect_exit 0 minibase ${command:+"$command"} --version
        grep -qxE 'minibase [0-9]+\.[0-9]+\.[0-9]+' out
    done
}

test_a_wrong_call_exits_2_and_names_the_word() {
    local command
    for command in "${commands[@]}"; do
        expect_exit 2 minibase "$command" --no-such-option
        expect_contains err "option --no-such-option"
        expect_contains err "minibase $command --help"
        expect_text out </dev/null
    done
    expect_exit 2 minibase
    expect_exit 2 minibase frobnicate
    expect_contains err "unknown command 'frobnicate'"
    expect_exit 2 minibase sim t --policy
    expect_contains err "--policy needs a value"
    expect_exit 2 minibase sim t --on-disk=yes
    expect_contains err "--on-disk takes no value"
    expect_exit 2 minibase sim t --policy lru --policy mru
    expect_contains err "--policy is given twice"
    expect_exit 2 minibase sim t -x
    expect_contains err "unknown option -x"
}

# Each row has a command, and its options in release 1.0.0.
readonly released_options=(
    'sim policy frames output html jobs on-disk format column header separator skip encoding'
    'explain policy frames steps html format column header separator skip encoding'
    'verify as traces seed timeout' 'shell dir db policy' 'sample blocks dir db' 'policies'
    'db page-size max-pages' 'heap append replace raw page-size'
    'queries key header policy frames output record jobs'
)

# Only the shortest abbreviation is tried: an option that takes a longer one away takes that too.
test_released_abbreviations_keep_their_meaning() {
    local row command names name others length short
    for row in "${released_options[@]}"; do
        read -r command names <<<"$row help version"
        for name in $names; do
            others=" $names " length=1
            while [[ ${others/ $name / } == *" ${name:0:length}"* ]]; do length=$((length + 1)); done
            short=--${name:0:length}
            case $name in
            help) [[ $(minibase "$command" "$short") == Usage* ]] ;;
            version) [[ $(minibase "$command" "$short") == "minibase "[0-9]* ]] ;;
            on-disk | append | replace | raw)
                expect_exit 2 minibase "$command" "$short=1"
                expect_contains err "takes no value"
                ;;
            *)
                expect_exit 2 minibase "$command" "--$name" 1 "$short" 1
                expect_contains err "--$name is given twice"
                ;;
            esac
        done
    done
    expect_exit 2 minibase sim t --f 3
    expect_contains err "ambiguous option --f"
    expect_exit 2 minibase sim t --page-size=1 --pa=1
    expect_contains err "--page-size is given twice"
    expect_exit 1 minibase sim -- --p
    expect_contains err "--p: cannot open"
}

test_a_dash_is_never_a_database() {
    need_full_effort
    local call
    for call in 'db create' 'heap list' 'sample --db' 'shell 1 --db'; do
        # shellcheck disable=SC2086
        expect_exit 2 minibase $call -
        expect_contains err "a database must be a file"
    done
}

test_a_message_shows_control_characters_as_text() {
    expect_exit 1 minibase db info $'a\e[2Jb'
    expect_contains err 'a\x1B[2Jb'
}

test_output_that_cannot_be_written_is_a_failure() {
    [[ -w /dev/full ]] || skip "there is no /dev/full"
    local status=0
    minibase policies >/dev/full 2>err || status=$?
    expect_equal "$status" 1
    expect_contains err "cannot write to standard output"
}

test_no_file_takes_the_place_of_a_closed_stream() {
    need_full_effort
    minibase sample --db table.db >/dev/null
    expect_exit 1 minibase shell 1 --db table.db <&-
    expect_contains err "standard input: cannot read"
    expect_exit 1 minibase heap load table.db lines - <&-
    expect_contains err "standard input: cannot read"

    local status=0 # a trace this long is kept in a scratch file
    seq 1100000 | minibase sim - --policy opt --frames 1 >&- 2>err || status=$?
    expect_equal "$status" 1
    expect_contains err "cannot write to standard output"
}

test_the_man_page_has_every_command_and_option() {
    local command option
    sed 's/\\-/-/g' "$MB_SOURCE_DIR/doc/minibase.1" >page
    for command in "${commands[@]}"; do
        expect_contains page ".SS $command"
        expect_exit 0 minibase "$command" --help
        while read -r option; do
            expect_contains page "$option"
        done < <(grep -oE -- '--[a-z][a-z-]+' out | grep -v cflags)
    done
}

test_the_man_page_is_well_formed() {
    need_command groff
    expect_exit 0 groff -man -ww -z "$MB_SOURCE_DIR/doc/minibase.1"
    expect_text err </dev/null
}

# Prints what bash would offer for the last of the words.
offers() {
    COMP_WORDS=("$MB_BUILD_DIR/minibase" "$@")
    COMP_CWORD=$#
    COMPREPLY=()
    _minibase
    echo "${COMPREPLY[*]}"
}

test_completion_offers_commands_options_and_values() {
    # shellcheck source=doc/completion.bash
    . "$MB_SOURCE_DIR/doc/completion.bash"
    set +e
    trap - ERR
    expect_equal "$(offers s)" "sim shell sample"
    expect_equal "$(offers sim --on)" "--on-disk"
    expect_equal "$(offers sim --policy lru-)" "lru-k"
    expect_equal "$(offers sim --policy = lru,sie)" "lru,sieve"
    expect_equal "$(offers sim --output r)" "rates"
    expect_equal "$(offers db c)" "create check compact"
    expect_equal "$(offers heap l)" "load list"
    expect_equal "$(offers btree s)" "scan show"
}

run_tests "$@"
