#!/bin/bash
# What the author of a layer can do with the installed files alone, and the guide's example.
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

stack() {
    "$MB_BUILD_DIR/doc/examples/stack" "$@"
}

# Runs the given install targets, with ./root in the place of /.
install_parts() {
    (
        unset MAKEFLAGS MAKELEVEL
        "${MAKE:-make}" -s -C "$MB_BUILD_DIR" DESTDIR="$PWD/root" "$@"
    ) >log 2>&1 || fail "$(tail -n 40 log)"
}

installed_folder_of() {
    dirname "$(find "$PWD/root" -name "$1")"
}

test_the_layers_and_the_test_library_work_from_the_installed_files() {
    [[ -z ${MB_SANITIZER:-} ]] || skip "the libraries need a sanitizer's own"
    [[ -f $MB_BUILD_DIR/.libs/libminibase.so ]] || skip "there is no shared library"
    install_parts install-libLTLIBRARIES install-pkgincludeHEADERS install-pkgconfigDATA \
        install-dist_examplesDATA
    local example examples flags libraries layer
    examples=$(installed_folder_of stack.c)
    libraries=$(installed_folder_of libminibase.so)
    for example in "$MB_SOURCE_DIR"/doc/examples/*.[ch]; do
        cmp "$example" "$examples/${example##*/}"
    done
    flags=$(PKG_CONFIG_SYSROOT_DIR=$PWD/root PKG_CONFIG_LIBDIR=$libraries/pkgconfig \
        PKG_CONFIG_PATH='' PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 PKG_CONFIG_ALLOW_SYSTEM_LIBS=1 \
        pkg-config --cflags --libs minibase-testing)

    # shellcheck disable=SC2086
    ${CC:-cc} -std=c11 -pedantic -Wall -Wextra -Werror "$examples"/stack{,_test}.c $flags -o tested
    LD_LIBRARY_PATH=$libraries expect_exit 0 ./tested
    expect_contains out 'power cuts'

    # Linking proves that a layer calls nothing which the library does not export.
    for layer in heap btree; do
        mkdir "$layer"
        cp "$MB_SOURCE_DIR/$layer"/*.[ch] "$layer"
        # shellcheck disable=SC2086
        ${CC:-cc} -std=c11 -Werror -I. -fPIC -shared -Wl,--no-undefined "$layer"/*.c $flags \
            -o "$layer.so"
    done
}

test_each_fixed_width_helper_is_one_access_to_memory() {
    [[ $(uname -m) == x86_64 ]] || skip "it reads the assembly language of x86-64"
    local form type count=0
    echo '#include <minibase/helpers.h>' >access.c
    for form in 16 32 64 32_big 64_big; do
        type=uint${form%_big}_t
        echo "$type load$form(const char *p) { return mb_load$form(p + 1); }
              void store$form(char *p, $type v) { mb_store$form(p + 1, v); }" >>access.c
        count=$((count + 2))
    done
    ${CC:-cc} -O2 -S -I"$MB_SOURCE_DIR/include" access.c
    expect_equal "$(grep -c '(%rdi)' access.s)" "$count"
}

test_the_stack_spans_pages_and_gives_them_back() {
    minibase db create a.db --page-size 512
    mapfile -t numbers < <(seq 200)
    stack a.db "${numbers[@]}"
    expect_exit 0 stack a.db
    expect_text out <<<'5 pages are sound, and 0 have no known owner'
    expect_exit 0 stack a.db "${numbers[@]/*/pop}"
    seq 200 -1 1 | expect_text out
    expect_exit 0 minibase db check a.db
    expect_text out <<<'a.db: ok, 1 page checked'
    expect_contains err '1 page has no known owner'
}

test_a_failed_update_of_the_stack_is_dropped_whole() {
    minibase db create a.db --page-size 512 --max-pages 4
    expect_exit 1 stack a.db 1 rollback 2
    expect_contains err 'rolled back'
    stack a.db 7 sync 8 rollback
    mapfile -t numbers < <(seq 200)
    expect_exit 1 stack a.db "${numbers[@]}"
    expect_exit 1 stack a.db 8 eight
    expect_exit 1 stack a.db pop pop
    expect_text out <<<7
    expect_text err <<<'stack: the stack is empty'
}

test_the_stack_refuses_another_layers_page() {
    seq 3 | minibase heap load a.db numbers - >/dev/null
    expect_exit 1 stack a.db 7
    expect_text err <<<"stack: stack 'numbers': page 1 is not the header of a stack"
}

run_tests "$@"
