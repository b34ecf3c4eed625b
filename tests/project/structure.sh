#!/bin/bash
# The promises about the project's shape: layers, exports, and what the library never does.
# shellcheck source=tests/support/tap.sh
. "$(dirname "$0")/../support/tap.sh"

# What each folder may include besides itself. `minibase/x.h` is the public header of x.
# A package that is not listed is a layer on top, and may use public headers only.
allowed_includes() {
    case $1 in
    base) echo 'minibase/(base|helpers)\.h' ;;
    storage | policy) echo "minibase/(base|helpers|$1)\\.h|base/" ;;
    buffer) echo 'minibase/(base|helpers|storage|policy|buffer)\.h|(base|storage|policy)/' ;;
    testing) echo 'minibase/|(base|storage)/' ;;
    input) echo 'minibase/|base/' ;;
    sim) echo 'minibase/|(base|input)/' ;;
    cli) echo 'minibase/|(base|input|sim)/' ;;
    *) echo 'minibase/' ;;
    esac
}

# Prints the includes in the tree $1 that point up or sideways.
wrong_includes() {
    local fragment package
    for fragment in "$1"/*/package.mk; do
        package=$(basename "$(dirname "$fragment")")
        [[ $package != @(tests|labs|doc) ]] || continue
        grep -rnE --include='*.[ch]' '^# *include *("|<minibase/)' "$1/$package" |
            grep -vE "include *[\"<]($package/|$(allowed_includes "$package"))" || true
    done
    grep -rnE --include='*.[ch]' '^# *include.*\.\./' "$1"/*/ --exclude-dir='build*' || true
}

test_includes_point_downward() {
    expect_equal "$(wrong_includes "$MB_SOURCE_DIR")" ""
}

test_an_include_that_points_upward_is_found() {
    mkdir policy heap
    touch policy/package.mk heap/package.mk
    printf '#include <minibase/%s.h>\n' policy buffer >policy/bad.c
    printf '#include "%s"\n' base/error.h buffer/pool.h heap/../buffer/pool.h >heap/bad.c
    wrong_includes . | cut -d: -f1,2 | sort >found
    printf '%s\n' ./heap/bad.c:1 ./heap/bad.c:2 ./heap/bad.c:3 ./policy/bad.c:2 | expect_text found
}

test_each_public_header_stands_alone() {
    local header
    for header in "$MB_SOURCE_DIR"/include/minibase/*.h; do
        # shellcheck disable=SC2086
        ${CC:-cc} -std=c11 -pedantic -Wall -Wextra -Werror -I"$MB_SOURCE_DIR/include" \
            -fsyntax-only -x c "$header"
        [[ $header == */@(minibase|testing).h ]] ||
            expect_contains "$MB_SOURCE_DIR/include/minibase/minibase.h" "/${header##*/}>"
    done
}

test_check_threads_has_every_suite_that_starts_threads() {
    local folder
    sed -n '/^THREADED_TESTS/,/[^\\]$/p' "$MB_SOURCE_DIR/tests/package.mk" >listed
    (cd "$MB_SOURCE_DIR" && grep -rl --include='*.c' pthread_create tests) | cut -d/ -f2 >folders
    expect_contains folders buffer
    while read -r folder; do
        [[ $folder == bench ]] || expect_contains listed "tests/$folder.test"
    done <folders
}

need_library() {
    library=$MB_BUILD_DIR/.libs/libminibase.$1
    [[ -f $library ]] || skip "libminibase.$1 is not built"
    [[ -z ${MB_SANITIZER:-} ]] || skip "a sanitizer adds symbols of its own"
    ! nm "$library" | grep -E 'gcov|__[a-z]*san_init' >/dev/null || skip "the build is instrumented"
}

# A release may add a line to exports.txt, and never take one away.
test_the_exports_are_exactly_the_list() {
    need_library so
    nm -D --defined-only "$library" | awk '{ print $3 }' | LC_ALL=C sort >exported
    expect_text exported <"$MB_SOURCE_DIR/tests/project/exports.txt"
}

test_the_static_library_claims_only_mb_names() {
    need_library a
    nm -g --defined-only "$library" | awk 'NF == 3 { print $3 }' >names
    expect_contains names mb_pool_pin
    expect_equal "$(grep -v '^mb_' names)" ""
}

test_the_only_mutable_global_is_the_error_text() {
    need_library a
    objdump -t "$library" |
        awk '$(NF > 2 ? NF - 2 : 1) ~ /^\.t?(data|bss)$/ && $NF !~ /^\./ { print $NF }' >globals
    expect_text globals <<<last_error
}

test_the_library_neither_prints_nor_exits() {
    need_library a
    nm -u "$library" | awk '{ print $2 }' >used
    expect_contains used malloc
    expect_equal "$(grep -xE 'std(out|err)|(__)?v?printf(_chk)?|puts|putchar|perror|_?exit' used)" ""
}

run_tests "$@"
