#!/bin/bash
# Installs from the tarball and from a clone, deletes the source, and uses what was installed.
# Each test is a whole build, so `make check-install` runs them and `make check` does not.
# shellcheck source=tests/support/tap.sh
. "$(dirname "$0")/../support/tap.sh"

# Builds and installs the tree in ./source with the given configure arguments.
install_and_delete() {
    (
        unset MAKEFLAGS MAKELEVEL
        cd source &&
            ./configure --quiet --enable-werror --disable-dependency-tracking \
                --prefix="$OLDPWD/prefix" "$@" &&
            make -s -j"$(nproc)" install
    ) >log 2>&1 || fail "$(tail -n 40 log)"
    cp source/doc/examples/hello.c .
    rm -rf source
}

use_the_program() {
    echo 1 2 1 3 | prefix/bin/minibase sim - --policy lru --frames 2 --output rates >report
    expect_text report <<<"lru 2 25.00"
    prefix/bin/minibase sample
    echo 'GET 430' | prefix/bin/minibase shell 3 >answers
    expect_contains answers "F05-Rec430, Name430"
    test -s prefix/share/man/man1/minibase.1
    test -s prefix/share/bash-completion/completions/minibase
}

use_the_library() {
    local compiler linking
    export PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig
    for compiler in "cc -std=c11 -x c" "c++ -std=c++11 -x c++"; do
        for linking in "" -static; do
            # shellcheck disable=SC2046,SC2086
            $compiler -Wall -Wextra -pedantic -Werror $linking hello.c -o hello \
                $(pkg-config --cflags --libs minibase)
            rm -f hello.db
            LD_LIBRARY_PATH=$PWD/prefix/lib ./hello >greeting
            expect_contains greeting "hello"
        done
    done
}

test_from_the_tarball() {
    need_command c++
    "${MAKE:-make}" -s -C "$MB_BUILD_DIR" dist >/dev/null
    mkdir source
    tar -xzf "$MB_BUILD_DIR/minibase-$(minibase --version | cut -d' ' -f2).tar.gz" -C source \
        --strip-components=1
    install_and_delete CFLAGS=-O0
    use_the_program
    use_the_library
}

test_from_a_clone_with_clang() {
    need_command c++
    need_command clang
    [[ -e $MB_SOURCE_DIR/.git ]] || skip "the source is not a git checkout"
    git clone --quiet "file://$MB_SOURCE_DIR" source
    (cd source && autoreconf -fi) >log 2>&1 || fail "$(cat log)"
    install_and_delete CC=clang CFLAGS=-O0
    use_the_program
    use_the_library
}

run_tests "$@"
