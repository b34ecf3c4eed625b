#!/bin/bash
# `minibase sim` against other people's counts, and on traces too long to repeat under Valgrind.
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

readonly CS186=$MB_SOURCE_DIR/data/cs186

replay_postgresql() {
    minibase sim "$CS186/six-queries.trace.zst" --policy pgclock,lru,mru,2q --frames 16,32,64,96 "$@"
}

test_postgresqls_hit_rates_are_met_exactly() {
    replay_postgresql --output rates >out
    expect_text out <"$CS186/performance.txt"
}

test_postgresqls_counts_are_met_exactly_on_disk() {
    replay_postgresql --output csv --on-disk | cut -d , -f 1-5 >out
    expect_text out <"$CS186/expected-hits.csv"
}

# check_published NAME FILE SIZES: every figure that expected.csv has for the trace is met within
# its policy's distance. lirs may be better by any amount.
check_published() {
    need_data
    minibase sim "$MB_DATA_DIR/traces/$2" --policy lru,fifo,arc,lirs,s3-fifo,sieve,2q-full,opt \
        --frames "$3" --output csv >out
    awk -F , -v trace="$1" '
        BEGIN {
            split("lru 0 fifo 0 arc 0.1 lirs 2 s3-fifo 0.5 sieve 0.1 2q-full 0.3 opt 0.02", words, " ")
            for (i = 1; i in words; i += 2) allowed[words[i]] = words[i + 1] + 0.001
        }
        NR == FNR { rate[$1, $2] = $8; next }
        $1 == trace {
            checked++
            ahead = rate[$2, $3] - $4
            if (ahead < -allowed[$2] || (ahead > allowed[$2] && $2 != "lirs")) {
                print $0 ": got " rate[$2, $3]
                wrong++
            }
        }
        END { exit wrong > 0 || checked == 0 }' out "$MB_DATA_DIR/traces/expected.csv"
}

test_the_published_rates_on_oltp_are_met() {
    check_published OLTP OLTP.lis.zst 1000,2000,5000,10000,15000
}

test_the_published_rates_on_cscope_are_met() {
    check_published cs cs.trace 500,1000
}

test_the_published_rates_on_glimpse_are_met() {
    check_published gli gli.trace 500,1000
}

# The requests alone would take 160 MB. One thread, because each reserves address space of its own.
test_a_long_pipe_needs_no_memory_for_its_length() {
    [[ -z ${MB_SANITIZER:-} ]] || skip "sanitizers need more address space"
    awk 'BEGIN { for (i = 0; i < 10000; i++) print 0, 1000, 0, 0 }' >loop.lis
    ulimit -v 65536
    minibase sim - --format arc --policy lru --frames 1000 --jobs 1 --output rates <loop.lis >out
    expect_text out <<<'lru 1000 99.99'
}

test_progress_shows_on_a_terminal_only() {
    need_command script
    local slow='{ seq 100000; sleep 0.7; seq 100000; }'
    local call="$slow | '$MB_BUILD_DIR/minibase' sim - --policy lru --frames 2"
    SHELL=/bin/sh script --quiet --return --command "$call" /dev/null >screen
    expect_contains screen 'replaying: '
    expect_exit 0 sh -c "$call"
    expect_text err </dev/null
}

run_tests "$@"
