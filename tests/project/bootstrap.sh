#!/bin/bash
# What `bootstrap` installs on each kind of system. The package managers here only note their calls.
# shellcheck source=tests/support/tap.sh
. "$(dirname "$0")/../support/tap.sh"

# A PATH with almost nothing in it stands for a bare system.
bare_system() {
    local command
    mkdir bin
    for command in dirname mkdir rm env tail; do
        ln -s "$(command -v "$command")" bin/
    done
    cp "$MB_SOURCE_DIR/bootstrap" .
    stand_in id 'echo 0'
}

# stand_in NAME SCRIPT
stand_in() {
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# It ends with a failure, when it goes on to build with tools that were not really installed.
run_bootstrap() {
    expect_exit 1 env PATH="$PWD/bin" /bin/sh bootstrap "$1"
}

test_it_lists_what_is_missing_where_it_cannot_install() {
    bare_system
    run_bootstrap demo
    expect_contains err "missing packages: gcc libc6-dev make autoconf"
    expect_contains err "install your system's equivalents"
    expect_exit 2 /bin/sh bootstrap
}

test_fedora_gets_its_own_names() {
    bare_system
    stand_in dnf 'echo "$*" >>calls'
    run_bootstrap check
    expect_contains calls "install --assumeyes gcc glibc-devel make"
    expect_contains calls " CUnit-devel "
    expect_contains calls " valgrind valgrind-devel"
    expect_equal "$(grep -c -e '-dev\b' calls)" 0
}

test_homebrew_gets_its_own_names_without_sudo_or_valgrind() {
    bare_system
    stand_in id 'echo 501'
    # shellcheck disable=SC2016
    stand_in brew 'if [ "$1" = --prefix ]; then echo /brew; else echo "$*" >>calls; fi'
    run_bootstrap check
    expect_contains err "xcode-select --install"

    # shellcheck disable=SC2016
    stand_in cc 'echo "$*" >flags; read -r line; [ "$line" = "#include <stdio.h>" ]'
    stand_in glibtoolize :
    run_bootstrap check
    expect_text calls <<'END'
install autoconf automake pkgconf xxhash zstd libcsv jansson utf8proc cunit python bash coreutils gnu-sed grep
install lmdb
END
    expect_contains flags "-I/brew/include"
}

test_only_the_tests_ask_for_valgrind_and_they_go_on_without_it() {
    bare_system
    stand_in apt-get 'echo "$*" >>calls; case "$*" in *valgrind*) exit 100 ;; esac'
    run_bootstrap demo
    expect_contains calls "libxxhash-dev"
    expect_equal "$(grep -c valgrind calls)" 0
    run_bootstrap check
    expect_contains calls "valgrind"
    expect_contains err "going on without them"
    expect_contains err "generating configure"
}

run_tests "$@"
