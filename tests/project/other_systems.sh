#!/bin/bash
# What can be proved here about other systems: the library's suites pass with the musl C library,
# and the source compiles for macOS. Nothing is run on macOS. Each test is a whole build, so
# `make check-musl` and `make check-macos` run them and `make check` does not.
# shellcheck source=tests/support/tap.sh
. "$(dirname "$0")/../support/tap.sh"

# Shows the other system's compiler some of this system's headers, and none of its C library's.
borrow_headers() {
    local header path
    mkdir -p borrowed
    for header in "$@"; do
        path=$(echo "#include <$header>" | cc -M -x c - | grep -o "[^ ]*/$header" | head -n 1)
        ln -s "${path%"$header"}${header%%/*}" borrowed/
    done
}

quietly() {
    "$@" >log 2>&1 || fail "$(grep -vE '^(PASS|SKIP): |^  [A-Z]+ ' log | tail -n 60)"
}

configure_the_library() {
    unset MAKEFLAGS MAKELEVEL
    quietly "$MB_SOURCE_DIR/configure" --disable-program --enable-werror PKG_CONFIG=false \
        --disable-dependency-tracking CPPFLAGS="-isystem $PWD/borrowed" "$@"
}

# There is no CUnit built for musl at hand, so this one gets the few names that only glibc has.
borrow_cunit() {
    local archive
    archive=$(cc -print-file-name=libcunit.a)
    [[ -f $archive ]] || skip "there is no static CUnit"
    cp "$archive" libcunit.a
    objcopy --redefine-sym __longjmp_chk=_longjmp --redefine-sym __strcat_chk=strcat libcunit.a
    musl-gcc -c -o glibc_printing.o "$MB_SOURCE_DIR/tests/project/glibc_printing.c"
    ar rs libcunit.a glibc_printing.o
}

test_the_library_passes_its_suites_with_musl() {
    need_command musl-gcc
    borrow_headers xxhash.h CUnit/CUnit.h
    borrow_cunit
    configure_the_library CC=musl-gcc CFLAGS=-O1 CUNIT_LIBS="-L$PWD" --disable-shared
    MB_TEST_EFFORT=light quietly make -k -j"$(nproc)" check-suites
    expect_contains log "PASS: tests/storage.test"
    ! readelf --program-headers tests/storage.test | grep ld-linux || fail "this is glibc"
}

# Leaves ./cc and ./ar, which compile and archive for macOS.
find_zig() {
    local zig
    zig=${ZIG:-$(PATH=$MB_BUILD_DIR/zig/bin:$PATH command -v zig)} ||
        skip "zig is not installed (./bootstrap tools)"
    export ZIG_GLOBAL_CACHE_DIR=$PWD/cache ZIG_LOCAL_CACHE_DIR=$PWD/cache
    printf '#!/bin/sh\nexec "%s" cc -target aarch64-macos "$@"\n' "$zig" >./cc
    printf '#!/bin/sh\nexec "%s" ar "$@"\n' "$zig" >./ar
    chmod +x cc ar
}

expect_macos_binary() {
    expect_equal "$(od -An -tx1 -N8 "$1")" " cf fa ed fe 0c 00 00 01" # Mach-O, for arm64
}

# compile_for_macos FLAG...: the files that standard input names.
compile_for_macos() {
    # shellcheck disable=SC2016
    quietly xargs -P "$(nproc)" -I {} sh -c './cc "$@" -o "$$.o" && rm "$$.o"' sh -c {} -std=c11 \
        -Wall -Wextra -Werror -isystem borrowed "$@"
}

test_the_source_compiles_for_macos() {
    find_zig
    borrow_headers xxhash.h
    configure_the_library --host=aarch64-apple-darwin CC="$PWD/cc" AR="$PWD/ar" RANLIB=: \
        CFLAGS=-O0 --disable-shared
    quietly make -j"$(nproc)"
    local public=(-I"$MB_SOURCE_DIR/include")
    # Libtool's way to link a dylib needs Apple's own tools.
    mapfile -t objects < <(find . -name '*.lo' -not -path './testing/*' | sed 's/lo$/o/')
    quietly ./cc -shared -o libminibase.dylib "${objects[@]}"
    quietly ./cc "${public[@]}" -o hello "$MB_SOURCE_DIR/doc/examples/hello.c" libminibase.dylib
    quietly ./cc "${public[@]}" -o window.so "$MB_SOURCE_DIR/doc/examples/window_policy.c" \
        -shared -fPIC -Wl,-undefined,dynamic_lookup
    for binary in libminibase.dylib hello window.so; do
        expect_macos_binary "$binary"
    done

    # The program's libraries are not at hand for macOS, so it is compiled and not linked.
    borrow_headers zstd.h utf8proc.h csv.h histedit.h jansson.h jansson_config.h CUnit/CUnit.h
    find "$MB_SOURCE_DIR"/{input,sim,cli,tests} -name '*.c' |
        grep -vE '/tests/(bench|fuzz|labs)/' |
        compile_for_macos -include config.h "${public[@]}" -I"$MB_SOURCE_DIR"

    local rubric lab
    for rubric in "$MB_SOURCE_DIR"/labs/*/rubric.json; do
        lab=$(basename "$(dirname "$rubric")")
        quietly make -C "$MB_BUILD_DIR" lab LAB="$lab"
        tar -xzf "$MB_BUILD_DIR/lab-$lab.tar.gz"
        quietly make -C "lab-$lab" CC="$PWD/cc"
    done
}

run_tests "$@"
