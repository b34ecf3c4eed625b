#!/bin/bash
# The two promises, checked against the first release itself, which is built from git's history.
# `make check-release` runs this. MB_RELEASE_DIR may name a checkout that is built already.
# shellcheck source=tests/support/tap.sh
. "$(dirname "$0")/../support/tap.sh"

readonly RELEASE_COMMIT=c9dfe39

# The tests share one build, in the folder above their own.
need_release() {
    release=${MB_RELEASE_DIR:-$PWD/../release}
    [[ ! -x $release/build/minibase ]] || return 0
    git -C "$MB_SOURCE_DIR" cat-file -e "$RELEASE_COMMIT" || skip "git's history is not here"
    mkdir -p "$release/build"
    git -C "$MB_SOURCE_DIR" archive "$RELEASE_COMMIT" | tar -x -C "$release"
    (
        unset MAKEFLAGS MAKELEVEL
        cd "$release" && autoreconf -i && cd build &&
            ../configure --disable-dependency-tracking CFLAGS=-O0 && make -j"$(nproc)"
    ) >log 2>&1 || fail "$(tail -n 40 log)"
}

old() {
    "$release/build/minibase" "$@"
}

# Both programs print the same on standard output.
expect_same() {
    old "$@" >expected
    minibase "$@" >actual
    expect_text actual <expected
}

test_its_files_open_whole_and_can_be_changed() {
    need_release
    local size
    for size in 512 4096 65536; do
        seq 30000 | old heap load $size.db numbers - --page-size $size >/dev/null
        seq 9000 | old heap load $size.db dropped - >/dev/null
        seq -f 'line %g' 5000 | old heap load $size.db lines - >/dev/null
        old heap drop $size.db dropped >/dev/null
        expect_same heap list $size.db
        expect_same heap scan $size.db lines
        expect_same db dump $size.db 2
        expect_exit 0 minibase db check $size.db
        seq 30001 31000 | minibase heap load $size.db numbers - --append >/dev/null
        minibase db compact $size.db >/dev/null
        expect_exit 0 old db check $size.db # the format is still version 1
        old heap scan $size.db numbers | sort -n >sorted
        seq 31000 | expect_text sorted
    done
    old sample --db records.db >/dev/null
    echo 'GET 430' | minibase shell 3 --db records.db >answer
    expect_contains answer "F05-Rec430, Name430"
}

test_its_plug_in_binaries_load() {
    need_release
    cc -shared -fPIC -I"$release/include" -o window.so "$release/doc/examples/window_policy.c"
    echo 1 2 3 1 4 1 2 5 1 2 >trace
    expect_same sim trace --policy ./window.so --frames 2,3 --output csv
    expect_same explain trace --policy ./window.so --frames 3
    expect_exit 0 minibase verify ./window.so:size=1 --as round-robin --traces 100
}

test_its_policies_choose_the_same_victims() {
    need_release
    local policy policies output
    policies=$(old policies | sed -n 's/^\([a-z0-9][a-z0-9-]*\)  .*/\1/p')
    awk 'BEGIN { for (i = 0; i < 300; i++) print (i % 5 ? "read" : "write"), i * i % 37 % 13 }' >trace
    for policy in $policies; do
        expect_same explain trace --policy "$policy" --frames 5
    done
    for output in table csv json rates; do
        expect_same sim "$release/data/cs186/six-queries.trace.zst" --frames 16,64 \
            --policy "${policies//$'\n'/,}" --output $output
    done
}

test_its_course_suites_pass_with_this_library() {
    need_release
    local suite
    for suite in disk buffer policy; do
        # shellcheck disable=SC2046
        cc -w -I"$release" -o $suite "$release"/tests/support/{harness,paths}.c \
            "$release/tests/course/$suite"_*.c -D_GNU_SOURCE \
            $(PKG_CONFIG_PATH=$MB_BUILD_DIR pkg-config --cflags --libs minibase cunit)
        expect_exit 0 ./$suite
    done
}

# That builds its examples against this library, too.
test_the_commands_in_its_manual_print_what_it_says() {
    need_release
    MB_SOURCE_DIR=$release python3 -B "$release/tests/project/docs.py" >report || true
    expect_contains report "doc/heap.md"
    expect_equal "$(grep -v '^ok \|^1\.\.' report)" ""
}

run_tests "$@"
