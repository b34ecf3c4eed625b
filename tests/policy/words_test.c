/* What the policies say of their state, and of why they chose a victim. */
#include "base/compiler.h"
#include "policy/text.h"
#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"

enum { FRAMES = 4, TEXT_SIZE = 200 };

/* After the script: each frame and then the whole, and the reason for a victim to make room for A.
 */
static const struct {
    const char *policy;
    const char *script;
    const char *state;
    const char *reason;
} cases[] = {
    {"lru", "A B C +D A", "LRU #3|LRU #1|LRU #2||", "least recently used: released longest ago"},
    {"lru:order=pin", "+A B C D B", "LRU #1|LRU #4|LRU #2|LRU #3|",
     "least recently used: the unpinned page whose latest pin is oldest"},
    {"mru", "A B C +D A", "MRU #1|MRU #3|MRU #2||", "most recently used: released last"},
    {"fifo", "+A B C D E", "queue #1|queue #4|queue #2|queue #3|",
     "first in: the unpinned page that was loaded longest ago"},
    {"lifo", "A B C D !B", "stack #3||stack #2|stack #1|",
     "last in: the unpinned page that was loaded most recently"},
    {"random", "A +B C D", "chance 1/3||chance 1/3|chance 1/3|",
     "drawn at random from 3 unpinned frames"},
    {"round-robin", "A +B C D E", "|next|||next search from frame 2",
     "the first unpinned frame from frame 2 on"},
    {"clock", "A B C D E B C", "ref=1|ref=1 hand|ref=1|ref=0|hand at frame 2",
     "the hand cleared the bit of frames 2, 3, then found ref=0 in frame 4"},
    {"clock", "A B C D E", "ref=1|ref=0 hand|ref=0|ref=0|hand at frame 2",
     "the hand found ref=0 in frame 2"},
    {"pgclock", "A A B B C C D D D", "usage=2 hand|usage=2|usage=2|usage=3|hand at frame 1",
     "the hand lowered the count of frames 1, 2, 3, 4, 1, 2 and 2 more, then found usage=0 in "
     "frame 1"},
    {"2q", "A B C +D A", "Am #1|A1 #1|A1 #2|new|A1=2 Am=1",
     "A1 holds 2, at least B/2=2: the oldest unpinned page of A1"},
    {"2q", "A B C D A B C +A +B +C", "Am|Am|Am|A1 #1|A1=1 Am=3",
     "A1 holds 1, less than B/2=2, but Am has no unpinned page: the oldest unpinned page of A1"},
    {"lru-k", "A B C D A B C D", "HIST=5,1|HIST=6,2|HIST=7,3|HIST=8,4|t=8", "smallest HIST(2)=1"},
    {"lru-k:crp=1", "A B C A D D", "HIST=4,1|HIST=2,0|HIST=3,0|HIST=5,0 LAST=6|t=6",
     "smallest HIST(2)=0 (fewer than 2 uses), then smallest LAST=2; 1 within crp did not compete"},
    {"lru-k:k=1:crp=9", "A B C D", "HIST=1|HIST=2|HIST=3|HIST=4|t=4",
     "smallest HIST(1)=1; every unpinned page is within crp"},
    {"love-hate", "A ~B C ~D", "loved #1|hated #2|loved #2|hated #1|",
     "only ever scanned: the hated page released last"},
    {"arc", "A B C D B E", "T1 #3|T2 #1|T1 #1|T1 #2|p=0 T1=3 T2=1 B1=1 B2=0",
     "a ghost in B1 takes p to 1; T1 holds 3, more than p=1: the oldest unpinned page of "
     "T1"},
    {"arc", "A A B B C C D D E E", "T2 #4|T2 #1|T2 #2|T2 #3|p=0 T1=0 T2=4 B1=0 B2=1",
     "a ghost in B2 leaves p at 0; T1 holds 0, exactly p=0, but T1 has no unpinned page: "
     "the oldest unpinned page of T2"},
    {"2q-full", "B C D E F B", "A1in #3|Am #1|A1in #1|A1in #2|A1in=3 Am=1 A1out=1",
     "A1in holds 3, more than Kin=1: the oldest unpinned page of A1in"},
    {"lirs", "B C D E", "LIR #1|LIR #2|LIR #3|HIR #1 in S|LIR=3 HIR=1 ghosts=0",
     "the oldest unpinned HIR page; it stays in S as a ghost"},
    {"lirs", "B C D E F G H I J K L M N O", "LIR #1|LIR #2|LIR #3|HIR #1 in S|LIR=3 HIR=1 ghosts=8",
     "the oldest unpinned HIR page; it stays in S as a ghost"},
    {"lirs", "B C D E F +E", "HIR #1|LIR #1|LIR #2|LIR #3|LIR=3 HIR=1 ghosts=1",
     "the oldest unpinned HIR page"},
    {"lirs", "B C D +E", "LIR #1|LIR #2|LIR #3|HIR #1 in S|LIR=3 HIR=1 ghosts=0",
     "no HIR page is unpinned: the least recent unpinned LIR page"},
    {"s3-fifo", "B B B C C D E",
     "small #1 hits=2|small #2 hits=1|small #3 hits=0|small #4 hits=0|small=4 main=0 ghosts=0",
     "promoted frame 1 to main; the oldest unpinned page of small has hits=1, fewer than 2"},
    {"s3-fifo:promote=1", "B B C C D +E * B D",
     "main #1 hits=1|main #2 hits=0|small #1 hits=1|small #2 hits=0|small=2 main=2 ghosts=0",
     "promoted frame 3 to main; sent frame 1 round main again; the oldest unpinned page of main "
     "has hits=0"},
    {"sieve", "B C D E B F D",
     "#1 visited=0|#4 visited=0|#2 visited=1 hand|#3 visited=0|hand at frame 3",
     "the hand unmarked frame 3, then found visited=0 in frame 4"},
    {"lfu", "B B C D D D E", "uses=2|uses=1|uses=3|uses=1|",
     "fewest uses since its load (1); among equals, released first"},
    {"adaptive", "B C D E E",
     "main #1 used=1|main #2 used=2|main #3 used=3|window #1 used=4|target=1 window=1 main=3 "
     "scan=0 ghosts=0",
     "the window's oldest page: it has 1 use, and needs 2 to challenge main's oldest"},
    {"adaptive", "B C D E B E C D",
     "main #1 used=5,1|main #2 used=7,2|main #3 used=8,3|window #1 used=6,4|target=1 window=1 "
     "main=3 scan=0 ghosts=0",
     "the window's oldest page: it has 2 uses, and needs 3 to challenge main's oldest"},
    {"adaptive", "B C D E C E",
     "main #1 used=1|main #3 used=5,2|main #2 used=3|window #1 used=6,4|target=1 window=1 main=3 "
     "scan=0 ghosts=0",
     "main's oldest page: its latest use (1) is before the second-latest use (4) of the window's "
     "oldest, which enters main"},
    {"adaptive", "B C D E B C D E B C D E",
     "main #1 used=9,5,1|main #2 used=10,6,2|main #3 used=11,7,3|window #1 used=12,8,4|target=1 "
     "window=1 main=3 scan=0 ghosts=0",
     "the window's oldest page: its third-latest use (4) is before the second-latest use (5) of "
     "main's oldest"},
    {"adaptive", "B C D E F E",
     "main #1 used=1|main #2 used=2|main #3 used=3|window #1 used=6,4|target=2 window=1 main=3 "
     "scan=0 ghosts=1",
     "main's oldest page: the window has 1 of its target of 2 frames, and so grows"},
    {"adaptive", "B +C ~D ~E ~E",
     "main #1 used=1|window used=2|scan #1 used=3|scan #2 used=4|target=1 window=1 main=1 scan=2 "
     "ghosts=0",
     "scanned pages go first: the newest, which a loop would need last"},
};

TEST(words, are_in_the_terms_of_each_rule)
{
    for (size_t index = 0; index < MB_COUNT_OF(cases); index++) {
        test_context("%s on \"%s\"", cases[index].policy, cases[index].script);
        rig *const pool = rig_create(cases[index].policy, FRAMES);
        mb_policy *const policy = rig_policy(pool);
        rig_play(pool, cases[index].script);
        char state[TEXT_SIZE] = "";
        char text[TEXT_SIZE];
        for (mb_frame_id frame = 0; frame <= FRAMES; frame++) {
            mb_policy_describe(policy, frame < FRAMES ? frame : MB_NO_FRAME, text, sizeof text);
            mb_text_append(state, sizeof state, "%s%s", text, frame < FRAMES ? "|" : "");
        }
        CHECK_TEXT(state, cases[index].state);
        mb_policy_explain(policy, mb_policy_pick_victim(policy, 'A'), text, sizeof text);
        CHECK_TEXT(text, cases[index].reason);
        rig_destroy(pool);
    }
}

TEST(words, are_cut_to_the_room_given)
{
    rig *const pool = rig_create("clock", FRAMES);
    rig_play(pool, "A B C D *");
    char text[] = "untouched";
    mb_policy_explain(rig_policy(pool), 0, text, 0);
    CHECK_TEXT(text, "untouched");
    mb_policy_explain(rig_policy(pool), 0, text, 6);
    CHECK_TEXT(text, "the h");
    mb_policy_explain(rig_policy(pool), MB_NO_FRAME, text, sizeof text);
    CHECK_TEXT(text, "");
    mb_policy_describe(rig_policy(pool), FRAMES, text, sizeof text);
    CHECK_TEXT(text, "");
    rig_destroy(pool);
}

TEST(words, a_share_of_the_frames_is_rounded_as_in_decimal)
{
    rig *const pool = rig_create("2q-full:kin=0.29", 100);
    char text[TEXT_SIZE];
    rig_play(pool, "A *");
    mb_policy_explain(rig_policy(pool), 0, text, sizeof text);
    CHECK_CONTAINS(text, "Kin=29");
    rig_destroy(pool);
}
