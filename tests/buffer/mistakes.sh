#!/bin/bash
# A student's mistake with a page is reported at the line that makes it, by Valgrind and by
# AddressSanitizer, with the library built as usual.
# shellcheck source=tests/support/tap.sh
. "$(dirname "$0")/../support/tap.sh"

source_file=$MB_SOURCE_DIR/tests/buffer/mistakes.c

build() {
    [[ -z ${MB_SANITIZER:-} ]] || skip "the library is built with a sanitizer"
    # DWARF 4, because Valgrind 3.19 cannot read clang's DWARF 5.
    # shellcheck disable=SC2086
    "$MB_BUILD_DIR/libtool" --quiet --tag=CC --mode=link ${CC:-cc} -gdwarf-4 "$@" -no-install \
        -I"$MB_SOURCE_DIR/include" -o student "$source_file" "$MB_BUILD_DIR/libminibase.la"
}

expect_reports() {
    local mistake line
    expect_exit 0 "$@" ./student none
    for mistake in past-end write-after-unpin read-after-flush; do
        line=$(grep -nF "/* $mistake */" "$source_file" | cut -d: -f1)
        expect_exit 9 "$@" ./student "$mistake"
        expect_contains err "mistakes.c:$line"
    done
}

test_valgrind_names_the_line() {
    need_full_effort
    need_command valgrind
    grep -q 'define HAVE_VALGRIND_MEMCHECK_H' "$MB_BUILD_DIR/config.h" ||
        skip "the library was built without Valgrind's headers"
    build
    expect_reports valgrind --quiet --error-exitcode=9
}

test_address_sanitizer_names_the_line() {
    need_full_effort
    echo 'int main(void) { return 0; }' >probe.c
    # shellcheck disable=SC2086
    { ${CC:-cc} -fsanitize=address -o probe probe.c && ./probe; } ||
        skip "AddressSanitizer does not work here"
    build -fsanitize=address
    expect_reports env ASAN_OPTIONS=exitcode=9
}

test_the_debug_option_names_the_page_that_was_unpinned_clean() {
    build
    expect_exit 1 ./student unpin-clean
    expect_contains err "MB_ERR_UNMARKED_CHANGE: page 1 was changed, first at byte 4095"
}

run_tests "$@"
