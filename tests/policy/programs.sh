#!/bin/bash
# The policies as users meet them: listed, run on published traces, and written as a plug-in.
# shellcheck source=tests/support/tap.sh
. "${MB_SOURCE_DIR:-$(dirname "$0")/../..}/tests/support/tap.sh"

test_policies_lists_names_that_sim_takes() {
    expect_exit 0 minibase policies
    expect_contains out '[k=2:crp=0:rip=N]'
    expect_contains out 'uses remembered for each page (1 to 64)'
    expect_contains out '(release or pin)'
    expect_contains out './mine.so'
    local names
    names=$(sed '/^$/,$d' out | cut -d' ' -f1 | paste -sd,)
    echo 1 2 1 >trace
    expect_exit 0 minibase sim trace --policy "$names" --frames 2 --output rates
    expect_equal "$(grep -c ' 2 33.33$' out)" 19
    expect_exit 2 minibase policies lru
}

# check_trace NAME FILE: each row of expected.csv for the trace, within its policy's distance.
check_trace() {
    local expected=$MB_DATA_DIR/traces/expected.csv policies frames
    grep "^$1," "$expected" | grep -v ',opt,' >rows
    policies=$(cut -d, -f2 rows | sort -u | paste -sd,)
    frames=$(cut -d, -f3 rows | sort -nu | paste -sd,)
    expect_exit 0 minibase sim "$MB_DATA_DIR/traces/$2" --policy "$policies" --frames "$frames" \
        --output rates
    awk -F'[ ,]' '
        BEGIN { distance["arc"] = distance["sieve"] = 0.1; distance["2q-full"] = 0.3
                distance["s3-fifo"] = 0.5; distance["lirs"] = 2.0 }
        FILENAME == "out" { rate[$1, $2] = $3; next }
        { gap = rate[$2, $3] - $4; allowed = distance[$2] + 0.001 }
        !(($2, $3) in rate) || gap < -allowed || (gap > allowed && $2 != "lirs") {
            print $0 ": got " rate[$2, $3]; failed = 1 }
        END { exit failed }' out rows
}

test_hit_rates_on_cscope_and_glimpse() {
    need_data
    need_full_effort
    check_trace cs cs.trace
    check_trace gli gli.trace
}

test_hit_rates_on_oltp() {
    need_data
    need_full_effort
    check_trace OLTP OLTP.lis.zst
}

# The joins loop over 28 pages with MB_PIN_SCAN, in a pool that start-up has filled with others.
test_adaptive_gets_most_of_the_optimum_on_postgresql() {
    need_data
    need_full_effort
    expect_exit 0 minibase sim "$MB_DATA_DIR/cs186/six-queries.trace.zst" --policy adaptive,opt \
        --frames 16,24,32,64 --output rates
    expect_equal "$(awk '$1 == "adaptive" { ours[$2] = $NF }
        $1 == "opt" && ours[$2] > 0.95 * $NF { print $2 }' out | paste -sd,)" 16,24,32,64
}

test_adaptive_is_level_with_the_best_peers_on_the_corpus() {
    need_data
    [[ ${MB_TEST_EFFORT:-} == long ]] || skip "only at long effort"
    expect_exit 0 bash "$MB_SOURCE_DIR/tests/bench/policy_hit_rates.sh" \
        "$MB_BUILD_DIR/minibase" "$MB_DATA_DIR/corpus"
    expect_equal "$(awk 'NF == 9 && $2 + 0 > 0 && $NF >= -3' out | wc -l | tr -d ' ')" 56
    expect_equal "$(awk '$1 == "mean" { print ($NF >= 0) }' out)" 1
}

test_the_example_runs_in_a_pool() {
    # shellcheck disable=SC2086
    expect_exit 0 ${MB_TEST_WRAPPER:-} "$MB_BUILD_DIR/doc/examples/window_pool"
    expect_text out <<<'window:size=2: 4 hits, 6 misses'
}

test_the_example_runs_as_a_plug_in() {
    # shellcheck disable=SC2086
    ${CC:-cc} ${MB_PLUGIN_FLAGS:--shared -fPIC} -I"$MB_SOURCE_DIR/include" -o window.so \
        "$MB_SOURCE_DIR/doc/examples/window_policy.c"
    echo 1 2 3 1 4 1 2 5 1 2 >trace
    expect_exit 0 minibase sim trace --frames 3 --output rates \
        --policy ./window.so,./window.so:size=1,round-robin
    expect_text out <<'END'
./window.so 3 40.00
./window.so:size=1 3 30.00
round-robin 3 30.00
END
}

run_tests "$@"
