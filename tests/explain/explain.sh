#!/usr/bin/env bash
# minibase explain, as its user meets it.
# shellcheck source=tests/support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

readonly BELADY='1 2 3 4 1 2 5 1 2 3 4 5'

test_fifo_shows_beladys_anomaly() {
    expect_exit 0 minibase explain - --policy fifo --frames 3 <<<"$BELADY"
    expect_equal "$(tail -n 1 out)" '12 requests, 3 hits, 9 misses; hit rate 25.00%'
    expect_equal "$(awk '$4 ~ /^(hit|miss)$/ { printf "%.1s", $4 }' out)" mmmmmmmhhmmh
    expect_exit 0 minibase explain - --policy fifo --frames 4 <<<"$BELADY"
    expect_equal "$(tail -n 1 out)" '12 requests, 2 hits, 10 misses; hit rate 16.67%'
}

test_table_has_every_verb_and_lines_up_with_wide_names() {
    cp "$MB_BUILD_DIR/tests/explain/course.so" .
    printf '%s\n' 'read é' 'phase 段階' 'pin 日本語 scan' 'pin 日本語' 'write B' '!dirty 日本語' \
        '!flush 日本語' 'unpin 日本語 dirty' 'phase -' '!prefetch C' '!free C' '!free Z' >trace
    expect_exit 0 minibase explain trace --policy course.so:as=mine --frames 2
    expect_text out <<'END'
mine with 2 frames

Step  Phase    Reference           Result   Frame 1      Frame 2                Victim
   1           read é              miss    >é            -
   2  段階     pin 日本語 scan     miss     é           >日本語 [pins=1]
   3           pin 日本語          hit      é           >日本語 [pins=2]
   4           write B             miss    >B [dirty]    日本語 [pins=2]        é
   5           !dirty 日本語                B [dirty]   >日本語 [pins=2 dirty]
   6           !flush 日本語                B [dirty]   >日本語 [pins=2]
   7           unpin 日本語 dirty           B [dirty]   >日本語 [pins=1 dirty]
   8  warm-up  !prefetch C                 >C [pins=1]   日本語 [pins=1 dirty]  B [written]
   9           !free C                     >-            日本語 [pins=1 dirty]
  10           !free Z                      -            日本語 [pins=1 dirty]

Warm-up: 1 request, 0 hits, 1 miss, 1 write; hit rate 0.00%
Phase 段階: 3 requests, 1 hit, 2 misses; hit rate 33.33%
4 requests, 1 hit, 3 misses, 1 write; hit rate 25.00%
END
}

test_reasons_are_in_the_policys_terms() {
    need_full_effort
    expect_exit 0 minibase explain - --policy clock --frames 3 --steps 4 <<<"$BELADY"
    expect_contains out 'hand at frame 2'
    expect_contains out 'found ref=0 in frame 1'
    expect_exit 0 minibase explain - --policy lru-k --frames 3 --steps 11 <<<"$BELADY"
    expect_contains out '>4 [HIST=11,4]'
    expect_contains out 'HIST(2)=3'
}

test_every_policy_gives_reasons_and_the_counts_of_sim() {
    need_full_effort
    awk 'BEGIN { for (i = 1; i <= 300; i++) print (i % 3 ? "read" : "write"), (i * i + int(i / 7)) % 11 }' >trace
    local policy hits misses writes
    minibase sim trace --frames 4 --output csv --policy \
        lru,mru,fifo,lifo,random,round-robin,clock,pgclock,2q,lru-k,love-hate,arc,2q-full,lirs,s3-fifo,sieve,lfu,opt |
        tail -n +2 >counts
    expect_equal "$(wc -l <counts)" 18
    while IFS=, read -r policy _ _ _ hits misses writes _; do
        expect_exit 0 minibase explain trace --policy "$policy" --frames 4
        expect_contains out "300 requests, $hits hits, $misses misses, $writes writes;"
        local column
        column=$(awk 'NR == 3 { print index($0, "Reason") }' out)
        expect_equal "$(sed -n 4,303p out | cut -c "$column-" | grep -c .)" $((misses - 4))
    done <counts
}

test_policies_share_each_step_and_the_first_difference_is_marked() {
    expect_exit 0 minibase explain - --policy fifo,opt --frames 2 --steps 3-5 <<<'A B A C A B'
    expect_text out <<'END'
fifo and opt with 2 frames

Step  Reference  Policy  Result   Frame 1          Frame 2         Victim  Reason
   3  read A     fifo    hit     >A [queue #1]     B [queue #2]
                 opt     hit     >A [next=5]       B [next=6]
----  first difference  ----
   4  read C     fifo    miss    >C [queue #2]     B [queue #1]    A       first in: the unpinned page that was loaded longest ago
                 opt     miss     A [next=5]      >C [next=never]  B       its next use, at pin 6, is farthest away
   5  read A     fifo    miss     C [queue #1]    >A [queue #2]    B       first in: the unpinned page that was loaded longest ago
                 opt     hit     >A [next=never]   C [next=never]

The policies first differ at step 4: fifo evicts page A and opt evicts page B.

fifo: Up to step 5: 5 requests, 1 hit, 4 misses; hit rate 20.00%
opt:  Up to step 5: 5 requests, 2 hits, 3 misses; hit rate 40.00%
END
}

test_a_difference_is_found_outside_the_steps_shown_and_never_invented() {
    need_full_effort
    expect_exit 0 minibase explain - --policy lru,clock,opt --frames 3 --steps 9 <<<"$BELADY"
    expect_contains out 'step 4: lru evicts page 1, clock evicts page 1 and opt evicts page 3.'
    expect_exit 0 minibase explain - --policy lru,lru-k:k=1 --frames 3 <<<"$BELADY"
    expect_contains out 'The policies do not differ up to step 12.'
    expect_equal "$(grep -c 'first differ' out)" 0
}

test_a_policy_has_the_same_rows_alone_and_among_others() {
    need_full_effort
    awk 'BEGIN { for (i = 1; i <= 1500; i++) print (i * i + int(i / 7)) % 61 }' >trace
    minibase explain trace --policy arc,sieve,opt --frames 40 >together
    expect_equal "$(grep -c -- '----  first difference' together)" 1
    local policy
    for policy in arc sieve opt; do
        minibase explain trace --policy $policy --frames 40 |
            sed -nE 's/ +/ /g; s/.* ((hit|miss) [0-9])/\1/p' >alone
        expect_equal "$(grep -c . alone)" 1500
        sed -nE "s/ +/ /g; s/.* $policy (hit|miss) /\\1 /p" together | expect_text alone
    done
}

test_a_range_keeps_the_future_of_opt() {
    expect_exit 0 minibase explain - --policy opt --frames 3 --steps 4-5 <<<"$BELADY"
    expect_equal "$(awk '$2 == "read" { printf "%s ", $1 }' out)" '4 5 '
    expect_contains out 'at pin 10'
    expect_contains out 'Up to step 5: 5 requests, 1 hit, 4 misses'
}

test_a_range_may_be_open_but_not_past_the_end() {
    need_full_effort
    expect_exit 0 minibase explain - --policy lru --frames 3 --steps 11- <<<"$BELADY"
    expect_equal "$(grep -c ' read ' out)" 2
    expect_equal "$(tail -n 1 out)" '12 requests, 2 hits, 10 misses; hit rate 16.67%'
    expect_exit 1 minibase explain - --policy lru --frames 3 --steps 13 <<<"$BELADY"
    expect_contains err 'there is no step 13; the last is 12'
}

test_a_large_pool_shows_one_frame_a_row_and_lists_the_rest() {
    seq 1200 >trace
    expect_exit 0 minibase explain trace --policy fifo --frames 300
    expect_equal "$(grep -c ' read ' out)" 1200
    grep -qE '^ 302  read 302 +miss +2  302 .* 2  ' out
    expect_contains out 'Frame  After step 1200'
    grep -qE '^ +256  1156 ' out
    expect_contains out 'and 44 more in use'
}

test_other_formats_and_compression() {
    need_full_effort
    printf '10 3 0 0\n11 1 0 1\n' | gzip >trace.lis.gz
    expect_exit 0 minibase explain trace.lis.gz --policy lru --frames 2
    expect_contains out '4 requests, 1 hit, 3 misses'
    expect_exit 0 minibase explain - --format csv --column page --policy opt --frames 2 \
        <<<$'time,page\n1,A\n2,B\n3,A'
    expect_contains out '3 requests, 1 hit, 2 misses'
}

test_steps_before_a_fault_are_shown_and_the_old_page_stays() {
    local policy
    echo old >page.html
    printf 'A B\nC\npin\nD\n' >trace
    for policy in lru opt; do
        expect_exit 1 minibase explain trace --policy $policy --frames 2 --html page.html
        expect_contains out 'Up to step 3: 3 requests'
        expect_contains err 'trace:3: '
    done
    expect_exit 1 minibase explain - --policy lru --frames 1 <<<$'pin A\nread B'
    expect_contains out '>A [pins=1]'
    expect_contains err 'standard input:2: cannot read page B: the only frame is pinned'
    expect_text page.html <<<old
}

test_a_plugins_words_and_a_label_stay_text() {
    cp "$MB_BUILD_DIR/tests/explain/unruly.so" .
    expect_exit 0 minibase explain - --policy $'./unruly.so:as=\e[2J' --frames 1 <<<'A B'
    expect_contains out '\x1B[2J with 1 frame'
    expect_contains out '>B [\x1B[1m\xFF]  <i>state\x07  A       </script>\x0Afirst in'
    expect_equal "$(LC_ALL=C tr -d '\n -~' <out)" ''
}

test_wrong_calls() {
    need_full_effort
    local arguments
    echo A >trace
    while read -ra arguments; do
        expect_exit 2 minibase explain "${arguments[@]}"
        expect_contains err "Try 'minibase explain --help'"
    done <<'END'
--policy lru --frames 1
trace --frames 1
trace --policy lru
trace --policy lru,,mru --frames 1
trace --policy lru,mru --frames 2097153
trace --policy lur --frames 1
trace --policy lru --frames 0
trace --policy lru --frames 1,2
trace --policy lru --frames 4194305
trace --policy lru --frames 257 --html page.html
trace --policy lru --frames 1 --html -
trace --policy lru --frames 1 --html .
trace --policy lru --frames 1 --steps 0
trace --policy lru --frames 1 --steps -3
trace --policy lru --frames 1 --steps 3-2
trace --policy lru --frames 1 --steps 1-2-3
trace --policy lru --frames 1 --format xml
END
}

test_a_page_never_replaces_the_trace() {
    need_full_effort
    echo A >trace
    ln -s trace link.html
    expect_exit 2 minibase explain trace --policy lru --frames 1 --html link.html
    expect_contains err 'link.html is the trace'
    expect_exit 2 minibase explain - --policy lru --frames 1 --html link.html <trace
    expect_exit 2 minibase sim trace --html ./trace
    expect_text trace <<<A
}

test_a_page_replaces_nothing_but_a_page() {
    need_full_effort
    local call=(explain - --policy lru --frames 1 --html)
    echo A >trace
    expect_exit 2 minibase "${call[@]}" trace <<<B
    expect_contains err 'trace exists and is not a page'
    expect_text trace <<<A
    expect_exit 2 minibase "${call[@]}" out <<<B
    expect_contains err 'out is standard output'

    touch plain
    expect_exit 0 minibase "${call[@]}" plain <<<first-name
    expect_exit 0 minibase "${call[@]}" plain <<<second-name
    expect_contains plain second-name
}

test_the_page_is_written_although_the_output_is_cut_short() {
    need_full_effort
    seq 3000 >trace
    (minibase explain trace --policy lru --frames 2 --html steps.html || true) | head -n 1 >out
    expect_contains steps.html '"number":3000'
    awk '{ print "phase p" $1; print 1 }' trace >phases
    (minibase sim phases --policy lru --frames 1 --output json --html chart.html || true) |
        head -n 1 >out
    expect_contains chart.html '"p3000"'
}

test_a_page_that_cannot_be_made_is_refused_before_the_work() {
    need_full_effort
    local path
    ln -s absent dangling.html
    for path in dangling.html absent/; do
        expect_exit 1 minibase sim - --html $path <<<A
        expect_contains err "$path: cannot write the page"
        expect_text out </dev/null
    done
}

test_a_page_is_written_whole_or_not_at_all() {
    need_full_effort
    mkdir pages
    echo old >pages/page.html
    chmod 640 pages/page.html
    ln -s pages/page.html link.html
    (
        ulimit -f 8
        expect_exit 1 minibase explain - --policy lru --frames 1 --html link.html <<<A
        expect_exit 1 minibase explain - --policy lru --frames 1 --html pages/new.html <<<A
    )
    expect_contains err 'pages/new.html: cannot write: File too large'
    expect_text pages/page.html <<<old
    expect_equal "$(ls -A pages)" page.html

    expect_exit 0 minibase explain - --policy lru --frames 1 --html link.html <<<A
    expect_equal "$(tail -n 1 pages/page.html) $(stat -c %a pages/page.html)" '</html> 640'
    expect_exit 1 minibase explain - --policy lru --frames 1 --html absent/page.html <<<A
    expect_text out </dev/null
}

test_a_page_may_go_to_a_pipe() {
    need_full_effort
    mkfifo pipe
    timeout 60 cat pipe >page.html &
    expect_exit 0 minibase explain - --policy lru --frames 1 --html pipe <<<A
    wait $!
    expect_equal "$(tail -n 1 page.html)" '</html>'
}

test_a_trace_too_long_for_a_page_is_refused_with_advice_that_works() {
    need_full_effort
    seq 10002 >trace
    expect_exit 1 minibase explain trace --policy lru --frames 2 --steps 2- --html page.html
    expect_contains err 'such as --steps 2-10001'
    expect_text out </dev/null
    [[ ! -e page.html ]]
    expect_exit 0 minibase explain trace --policy lru --frames 2 --steps 2-10001 --html page.html
    expect_contains page.html '"number":10001'
}

run_tests "$@"
