# shellcheck shell=bash
# For tests of whole programs. Source this file, define functions named test_*, and end with
# `run_tests "$@"`. Each runs under `set -e` in a subshell and an empty directory of its own.
# Arguments name the tests to run. Results are printed as TAP.

MB_SOURCE_DIR=${MB_SOURCE_DIR:-$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)}
MB_BUILD_DIR=${MB_BUILD_DIR:-$MB_SOURCE_DIR/build}
MB_DATA_DIR=${MB_DATA_DIR:-$MB_SOURCE_DIR/../shared/data}
readonly SKIPPED=77

# The program under test; `make check-valgrind` sets the wrapper.
minibase() {
    # shellcheck disable=SC2086
    ${MB_TEST_WRAPPER:-} "$MB_BUILD_DIR/minibase" "$@"
}

fail() {
    printf '%s\n' "$*" >&2
    exit 1
}

skip() {
    printf '%s\n' "$*"
    exit "$SKIPPED"
}

need_data() {
    [[ -d $MB_DATA_DIR ]] || skip "the outside data is absent (MB_DATA_DIR)"
}

need_command() {
    command -v "$1" >/dev/null || skip "$1 is not installed"
}

# For what is too slow to repeat under Valgrind and the sanitizers.
need_full_effort() {
    [[ ${MB_TEST_EFFORT:-} != light ]] || skip "not at light effort"
}

# expect_exit CODE COMMAND...: leaves what the command printed in the files `out` and `err`.
expect_exit() {
    local expected=$1 actual=0
    shift
    "$@" >out 2>err || actual=$?
    [[ $actual == "$expected" ]] || fail "expected exit $expected, got $actual from: $*
$(head -n 40 out err)"
}

# expect_text FILE: the file must equal standard input.
expect_text() {
    diff -u --label expected --label "$1" - "$1" >&2 || fail "$1 differs"
}

expect_contains() {
    grep -qF -- "$2" "$1" || fail "expected '$2' in $1, which holds:
$(head -n 40 "$1")"
}

expect_equal() {
    [[ $1 == "$2" ]] || fail "expected '$2', got '$1'"
}

run_tests() {
    local names=("$@") number=0 failures=0 name root status
    if [[ ${MB_WITH_PROGRAM:-} == no ]]; then
        echo "1..0 # SKIP the program is not built"
        return
    fi
    ((${#names[@]} > 0)) || mapfile -t names < <(compgen -A function test_)
    root=$(mktemp -d) || exit 1
    # shellcheck disable=SC2064
    trap "chmod -R u+rwX '$root'; rm -rf '$root'" EXIT
    for name in "${names[@]}"; do
        number=$((number + 1))
        mkdir "$root/$number" || exit 1
        (
            set -eEu -o pipefail
            trap 'echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
            cd "$root/$number"
            "$name"
        ) >"$root/log" 2>&1 </dev/null
        status=$?
        case $status in
        0) echo "ok $number ${name#test_}" ;;
        "$SKIPPED") echo "ok $number ${name#test_} # SKIP $(tail -n 1 "$root/log")" ;;
        *)
            failures=$((failures + 1))
            echo "not ok $number ${name#test_}"
            sed 's/^/# /' "$root/log"
            ;;
        esac
    done
    echo "1..$number"
    ((failures == 0))
}
