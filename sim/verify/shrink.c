/* Each pass proposes simpler cases, and one that still shows a fault becomes the finding. Every
 * proposal has fewer lines, frames, pages, pins or flags, so the passes come to an end.
 *
 * Source: Zeller and Hildebrandt, "Simplifying and Isolating Failure-Inducing Input", TSE 2002. */
#include "sim/verify/trial.h"

#include <string.h>

/* Passes whose cost is quadratic wait until the case is this short. */
enum { SHORT_LENGTH = 40 };

typedef struct shrinker {
    verify_bench *bench;
    verify_finding *finding;
    const verify_case *best; /* the finding's */
    verify_case proposal;
    uint32_t limit_ms;
    uint32_t hang_limit_ms;
    int64_t deadline_ms;
    bool has_improved; /* in this round of passes */
    mb_status status;  /* after a failure, no proposal is tried */
} shrinker;

static bool shows_fault(shrinker *work)
{
    const verify_record *const before = &work->finding->record;
    const verify_record *const now = work->bench->record;
    const bool is_hurried = before->verdict == VERIFY_HANGS;
    work->status =
        verify_try(work->bench, &work->proposal, is_hurried ? work->hang_limit_ms : work->limit_ms);
    /* In a hurry, a busy machine looks like a hang too, but seldom in the same function. */
    if (work->status == MB_OK && is_hurried && now->verdict == VERIFY_HANGS &&
        (now->note.call != before->note.call ||
         now->note.has_returned != before->note.has_returned)) {
        work->status = verify_try(work->bench, &work->proposal, work->limit_ms);
    }
    return work->status == MB_OK && now->verdict != VERIFY_AGREES;
}

/* Tries the proposal, and then sets it to the best case again, ready for the next change. */
static bool propose(shrinker *work)
{
    verify_case_repair(&work->proposal);
    const bool is_better = work->status == MB_OK && work->proposal.length > 0 &&
                           verify_now_ms() < work->deadline_ms && shows_fault(work);
    if (is_better) {
        verify_keep(work->bench, &work->proposal, work->finding);
        work->has_improved = true;
    }
    work->proposal = *work->best;
    return is_better;
}

/* ---- Changes to a case ---- */

static void cut_lines(verify_case *subject, uint32_t first, uint32_t count)
{
    memmove(&subject->requests[first], &subject->requests[first + count],
            (subject->length - first - count) * sizeof *subject->requests);
    subject->length -= count;
}

static void cut_page(verify_case *subject, mb_page_id page)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < subject->length; i++) {
        if (subject->requests[i].page != page) {
            subject->requests[kept++] = subject->requests[i];
        }
    }
    subject->length = kept;
}

static void rename_page(verify_case *subject, mb_page_id from, mb_page_id to)
{
    for (uint32_t i = 0; i < subject->length; i++) {
        if (subject->requests[i].page == from) {
            subject->requests[i].page = to;
        }
    }
}

static uint32_t first_use(const verify_case *subject, uint32_t line)
{
    uint32_t first = 0;
    while (subject->requests[first].page != subject->requests[line].page) {
        first++;
    }
    return first;
}

/* ---- The passes. The best case may shorten under any of their loops. ---- */

static void drop_frames(shrinker *work)
{
    for (uint32_t frames = 1; frames < work->best->frames; frames++) {
        work->proposal.frames = frames;
        propose(work);
    }
}

static void drop_runs_of_lines(shrinker *work)
{
    for (uint32_t count = work->best->length / 2; count > 0; count /= 2) {
        for (uint32_t first = 0; first + count <= work->best->length;) {
            cut_lines(&work->proposal, first, count);
            first += propose(work) ? 0 : count;
        }
    }
}

/* A page that only fills a frame can go only together with a frame. */
static void drop_pages(shrinker *work)
{
    for (uint32_t line = 0; line < work->best->length; line++) {
        if (first_use(work->best, line) < line) {
            continue;
        }
        const mb_page_id page = work->best->requests[line].page;
        cut_page(&work->proposal, page);
        if (!propose(work) && work->best->frames > 1) {
            cut_page(&work->proposal, page);
            work->proposal.frames--;
            propose(work);
        }
    }
}

/* When a pin becomes a read, the repair drops its unpin. */
static void simplify_lines(shrinker *work)
{
    for (uint32_t line = 0; line < work->best->length; line++) {
        const trace_request request = work->best->requests[line];
        if (request.verb != TRACE_READ) {
            work->proposal.requests[line] =
                (trace_request){.verb = TRACE_READ, .page = request.page};
            if (propose(work)) {
                continue;
            }
        }
        for (uint8_t flag = 1; flag <= request.flags; flag *= 2) {
            if ((request.flags & flag) != 0 && line < work->best->length) {
                work->proposal.requests[line].flags &= (uint8_t)~flag;
                if (propose(work)) {
                    break;
                }
            }
        }
    }
}

static void merge_pages(shrinker *work)
{
    for (uint32_t late = 1; late < work->best->length; late++) {
        for (uint32_t early = 0; early < late && late < work->best->length; early++) {
            if (first_use(work->best, late) == late && first_use(work->best, early) == early) {
                rename_page(&work->proposal, work->best->requests[late].page,
                            work->best->requests[early].page);
                propose(work);
            }
        }
    }
}

/* Two lines may cancel out, as when each moves the hand of a pool of two frames. */
static void drop_pairs_of_lines(shrinker *work)
{
    for (uint32_t late = 1; late + 1 < work->best->length; late++) {
        for (uint32_t early = 0; early < late && late < work->best->length; early++) {
            cut_lines(&work->proposal, late, 1);
            cut_lines(&work->proposal, early, 1);
            propose(work);
        }
    }
}

/* 1, 2, 3 in order of first use, unless the fault depends on the ids. */
static void number_pages(shrinker *work)
{
    trace_request *const requests = work->proposal.requests;
    mb_page_id next = 1;
    for (uint32_t line = 0; line < work->best->length; line++) {
        const uint32_t first = first_use(work->best, line);
        requests[line].page = first == line ? next++ : requests[first].page;
    }
    propose(work);
}

mb_status verify_shrink(verify_bench *bench, verify_finding *finding, uint32_t limit_ms,
                        uint32_t hang_limit_ms, int64_t deadline_ms)
{
    shrinker work = {.bench = bench,
                     .finding = finding,
                     .best = &finding->subject,
                     .proposal = finding->subject,
                     .limit_ms = limit_ms,
                     .hang_limit_ms = hang_limit_ms,
                     .deadline_ms = deadline_ms};
    do {
        work.has_improved = false;
        drop_frames(&work);
        drop_pages(&work);
        drop_runs_of_lines(&work);
        simplify_lines(&work);
        if (!work.has_improved && work.best->length <= SHORT_LENGTH) {
            merge_pages(&work);
            drop_pairs_of_lines(&work);
        }
    } while (work.has_improved);
    number_pages(&work);
    return work.status;
}
