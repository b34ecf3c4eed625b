/* What each verb does to the counts. A row is policy,frames,phase,requests,hits,misses,writes,rate.
 */
#include "tests/sim/fixture.h"
#include "tests/support/harness.h"

#include <string.h>

TEST(replay, shows_beladys_anomaly)
{
    check_outcome("1 2 3 4 1 2 5 1 2 3 4 5", "fifo", "3,4",
                  "fifo,3,all,12,3,9,0,25.00\n"
                  "fifo,4,all,12,2,10,0,16.67\n");
}

TEST(replay, counts_dirty_evictions_but_no_last_flush)
{
    check_outcome("write A\npin B\nunpin B dirty\nread C\nwrite D\n", "lru", "1,4",
                  "lru,1,all,4,0,4,2,0.00\n"
                  "lru,4,all,4,0,4,0,0.00\n");
}

TEST(replay, dirty_and_blank_cause_a_write_and_flush_saves_one)
{
    check_outcome("pin A\n!dirty A\nunpin A\nread B\n", "lru", "1", "lru,1,all,2,0,2,1,0.00\n");
    check_outcome("pin A blank\nunpin A\nread B\n", "lru", "1", "lru,1,all,2,0,2,1,0.00\n");
    check_outcome("write A\n!flush A\n!flush Z\nread B\n", "lru", "1", "lru,1,all,2,0,2,0,0.00\n");
}

TEST(replay, a_prefetch_is_no_request_but_its_write_back_counts)
{
    check_outcome("write A\n!prefetch B\nunpin B\n!prefetch B\nunpin B\nread B\n", "lru", "1",
                  "lru,1,all,2,1,1,1,50.00\n");
}

TEST(replay, a_freed_page_leaves_unwritten_and_takes_its_only_pin)
{
    check_outcome("write A\n!free A\npin A\n!free A\n!free Z\nread B\n", "lru", "1",
                  "lru,1,all,3,0,3,0,0.00\n");
    check_outcome("pin A\n!free A\nunpin A\n", "lru", "1",
                  "t:3: cannot unpin page A: it is not pinned\n");
}

TEST(replay, pins_nest_and_may_be_held_at_the_end)
{
    check_outcome("pin A\npin A\nunpin A\nread B\nread C\nread A\n", "lru", "2",
                  "lru,2,all,5,2,3,0,40.00\n");
}

TEST(replay, the_scan_flag_reaches_the_policy)
{
    check_outcome("read A\npin B scan\nunpin B\nread C\nread A\n", "love-hate,lru", "2",
                  "love-hate,2,all,4,1,3,0,25.00\n"
                  "lru,2,all,4,0,4,0,0.00\n");
}

TEST(replay, warm_up_is_left_out_and_a_repeated_phase_adds_up)
{
    check_outcome("A\nphase one\nA B\nphase -\nC\nphase empty\nphase two\nC\nphase one\nB\n", "lru",
                  "3",
                  "lru,3,one,3,2,1,0,66.67\n"
                  "lru,3,empty,0,0,0,0,0.00\n"
                  "lru,3,two,1,1,0,0,100.00\n");
}

TEST(replay, a_write_back_counts_in_the_phase_that_evicts)
{
    check_outcome("phase a\nwrite A\nphase b\nread B\n", "lru", "1",
                  "lru,1,a,1,0,1,0,0.00\n"
                  "lru,1,b,1,0,1,1,0.00\n");
}

TEST(replay, a_wrong_request_names_its_line_and_page)
{
    check_outcome("read R:0\n\nunpin R:0\n", "lru", "2",
                  "t:3: cannot unpin page R:0: it is not pinned\n");
    check_outcome("unpin a\n", "lru", "2", "t:1: cannot unpin page a: it is not pinned\n");
    check_outcome("phase p\n!dirty a\n", "opt", "2",
                  "t:2: cannot change page a: it is not pinned\n");
    check_outcome("read 1\n!dirty 007\n", "lru", "2",
                  "t:2: cannot change page 7: it is not pinned\n");
    check_outcome("pin A\npin A\n!free A\n", "lru", "2",
                  "t:3: cannot free page A: it is pinned 2 times\n");
}
