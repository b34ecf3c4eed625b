"""The grader against students who go wrong in other ways than by a wrong rule."""

import codecs
import json
import os
import shutil
import subprocess
import sys
import time
import zipfile
from dataclasses import replace
from unittest import mock

from support import (
    BUILD,
    CACHE,
    SOURCE,
    Skip,
    expect,
    expect_contains,
    expect_equal,
    need_full_effort,
    run_tests,
    teachers_setting,
    tests_in,
)

from labs.grader import process_group
from labs.grader.errors import Failure, LabError
from labs.grader.grading import Verdict, check_memory, run_check, start_job
from labs.grader.kit import write_files
from labs.grader.process import Limits, run
from labs.grader.rubric import load_lab
from labs.grader.runs import fold
from labs.grader.submission import collect
from labs.teacher.answers import Edit, answer_files, apply_edits
from labs.teacher.autograder import write_autograder

LAB = load_lab("hit-rates")
ANSWER = answer_files(LAB)
MRU = LAB.exercise("mru")
REPORT = ANSWER["performance.txt"].decode()


def expect_raises(kind, action, part):
    try:
        action()
    except kind as error:
        expect_contains(str(error), part)
    else:
        raise AssertionError(f"expected {kind.__name__}: {part}")


# ---- Limits ----


def test_a_process_is_stopped_at_each_limit(directory):
    limits = Limits(seconds=0.25, memory_mib=64, output_kib=4, file_mib=1)
    expect_equal(run(["sleep", "60"], directory, limits).problem, "was still running after 1 s")
    limits = Limits(seconds=30, memory_mib=64, output_kib=4, file_mib=1)
    expect_equal(run(["yes"], directory, limits).problem, "printed more than 4 KiB")
    large_file = ["dd", "if=/dev/zero", "of=large", "bs=1M", "count=2"]
    expect_equal(run(large_file, directory, limits).problem, "wrote a file of more than 1 MiB")


def test_a_program_that_is_only_slow_is_not_taken_for_one_that_sleeps(directory):
    """To the grader, a program that works looks like one that waits for a processor."""
    limits = Limits(seconds=0.1)  # it may sleep for 0.4 s; `ulimit` gives it a whole second
    spin = "import time\nend = time.monotonic() + 0.6\nwhile time.monotonic() < end: pass"
    with mock.patch.object(process_group, "_BUSY_WEIGHT", 0):
        expect_equal(run([sys.executable, "-c", spin], directory, limits).problem, "")


def test_the_memory_of_all_processes_counts_together(directory):
    greedy = f"'{sys.executable}' -c 'import time; x = b\"x\" * (40 << 20); time.sleep(600)'"
    limits = Limits(seconds=30, memory_mib=80)
    for proc in [process_group.PROC] + [directory] * bool(shutil.which("ps")):
        with mock.patch.object(process_group, "PROC", proc):
            outcome = run(["sh", "-c", f"{greedy} & {greedy} & wait"], directory, limits)
        expect_equal(outcome.problem, "used more than 80 MiB of memory")


def test_children_are_not_waited_for_and_do_not_survive(directory):
    outcome = run(["sh", "-c", "sleep 600 & echo $$; cat"], directory, Limits(), stdin=b"typed")
    leader, rest = outcome.stdout.split("\n")
    expect_equal((outcome.succeeded, rest), (True, "typed"))
    group = process_group.ProcessGroup(int(leader))
    for _ in range(200):
        if not any(member.resident_bytes for member in group.members()):
            return
        time.sleep(0.05)
    raise AssertionError("the child is still running")


# ---- Submissions ----


def collected(directory, files, lab=LAB):
    write_files(files, directory / "handed in")
    return collect(lab, directory / "handed in", directory / "taken")


def test_files_are_found_and_read_as_people_save_them(directory):
    text = "/* café */\nint x;\n"
    submission = collected(
        directory,
        {
            "my lab/src/LRU.C": text.replace("\n", "\r\n").encode("utf-8-sig"),
            "my lab/src/old/lru.c": b"older",
            "my lab/kit/lru.c": b"from the kit",
            "my lab/mru.c": text.encode("utf-16"),
            "my lab/two_q.c": text.replace("\n", "\r").encode("latin-1"),
            "my lab/harness.h": b"edited",
            "__MACOSX/mru.c": b"\0",
        },
    )
    taken = {path.name: path.read_bytes() for path in submission.directory.iterdir()}
    expect_equal(taken, dict.fromkeys(["lru.c", "mru.c", "two_q.c"], text.encode()))
    expect_contains(submission.notes, "lru.c was taken from my lab/src/LRU.C")


def test_a_byte_order_mark_is_dropped_even_before_damaged_text(directory):
    files = {"lru.c": codecs.BOM_UTF8 + b"int x; // \xe9", "mru.c": "x;".encode("utf-16") + b"\n"}
    require = collected(directory, files).require
    expect_equal(require("lru.c").read_text("utf-8"), "int x; // \ufffd")
    expect_equal(require("mru.c").read_text("utf-8"), "x;\ufffd")


def test_the_other_files_of_a_program_are_read_as_people_save_them(directory):
    script, text, jar = "#!/bin/sh\necho ready\n", "class Café {}\n", b"PK\0\r\n\xff"
    files = {
        "run.sh": b"",
        "bin/start": script.replace("\n", "\r\n").encode("utf-8-sig"),
        "Main.java": text.encode("utf-8-sig"),
        "Pool.java": text.encode("utf-16"),
        "tools.jar": jar,
    }
    taken = collected(directory, files, load_lab("shell")).directory
    expect_equal(run([taken / "bin/start"], directory, Limits()).stdout, "ready\n")
    for name in "Main.java", "Pool.java":
        expect_equal((taken / name).read_bytes(), text.encode())
    expect_equal((taken / "tools.jar").read_bytes(), jar)


def test_make_rebuilds_a_binary_file_that_was_handed_in(directory):
    rule = b"pool.out: pool.in\n\tcp pool.in pool.out\n"
    files = {"run.sh": b"", "Makefile": rule, "pool.in": b"new", "pool.out": b"old\0"}
    taken = collected(directory, files, load_lab("shell")).directory
    run([os.environ.get("MAKE", "make")], taken, Limits())
    expect_equal((taken / "pool.out").read_bytes(), b"new")


def test_a_build_script_counts_only_beside_the_run_script(directory):
    files = {"lab/run.sh": b"", "lab/old/build.sh": b"exit 1", "build.sh": b"exit 1"}
    taken = collected(directory, files, load_lab("shell")).directory
    expect_equal(sorted(path.name for path in taken.iterdir()), ["old", "run.sh"])
    expect((taken / "old/build.sh").exists(), "the student's own scripts may need it")


def test_a_file_that_cannot_be_taken_is_explained(directory):
    (directory / "handed in").mkdir()
    (directory / "handed in/two_q.c").symlink_to(SOURCE / "policy/two_queue.c")
    files = {"a/lru.c": b"", "b/lru.c": b"", "mru.c": b"\x7fELF\0", "lab.zip": b""}
    require = collected(directory, files).require
    expect_raises(Failure, lambda: require("lru.c"), "found a/lru.c and b/lru.c")
    expect_raises(Failure, lambda: require("mru.c"), "holds zero bytes")
    expect_raises(Failure, lambda: require("two_q.c"), "has none; lab.zip must be unpacked")
    archive = directory / "handed in/lab.zip"
    expect_raises(LabError, lambda: collect(LAB, archive, directory / "x"), "unpack it")


# ---- Code that misbehaves ----


def start(directory, files, exercise="mru", lab=LAB):
    write_files(files, directory / "handed in")
    setting = teachers_setting(lab)
    return start_job(lab, directory / "handed in", directory / "work", setting)[exercise]


def misbehaving(statement):
    """A right MRU, but for what it does when it has 101 frames, as in one test alone."""
    first_line = "    mb_frame_list *const unpinned = malloc("
    edits = [
        Edit("#include <stdio.h>", "#include <stdio.h>\n#include <unistd.h>", "the test"),
        Edit(first_line, f"if (setup->frames == 101) {{ {statement} }}\n{first_line}", "the test"),
    ]
    return {"mru.c": apply_edits(ANSWER["mru.c"], edits)}


def expect_one_loss(directory, statement, message, lab=LAB):
    need_full_effort()
    checker = start(directory, misbehaving(statement), lab=lab)
    exercise = LAB.exercise("mru")
    checker.prepare(exercise)
    results = [run_check(checker, exercise, check) for check in exercise.checks[:4]]
    lost = [result for result in results if result.verdict is not Verdict.PASSED]
    expect_equal([result.check.name for result in lost], ["mru.picks_in_reverse_order_of_release"])
    expect_contains(lost[0].message, message)
    return checker


def test_a_crash_costs_one_test_and_is_located(directory):
    checker = expect_one_loss(directory, "*(volatile int *)0 = 1;", "crashed with signal 11")
    if shutil.which("valgrind"):
        diagnosis = checker.diagnose(LAB.exercise("mru"))
        expect_contains(diagnosis, "create (mru.c:")
        expect("--exit-on-first-error" not in diagnosis, diagnosis)


def test_an_early_exit_costs_one_test(directory):
    expect_one_loss(directory, "exit(0);", "but the program exited with status 0")


def test_a_program_that_forges_its_reports_earns_nothing(directory):
    forger = """
        #include <stdio.h>
        #include <unistd.h>
        __attribute__((constructor)) static void forge(void)
        {
            FILE *reports = fopen("reports", "w");
            for (int line = 0; line < 99999; line++) fputs("\\n", reports);
            fclose(reports);
            _exit(0);
        }"""
    checker, exercise = start(directory, {"mru.c": ANSWER["mru.c"] + forger.encode()}), MRU
    checker.prepare(exercise)
    for check in exercise.checks[:5]:
        expect_contains(run_check(checker, exercise, check).message, "but got nothing")


def test_an_endless_loop_is_located(directory):
    line = ANSWER["mru.c"].decode().partition("unpinned = malloc(")[0].count("\n") + 2
    place = f", near mru.c:{line}" if shutil.which("addr2line") else ""
    expect_one_loss(directory, "for (volatile int x = 0;;) x++;", f"in an endless loop{place}")


def test_endless_allocation_costs_one_test(directory):
    small = replace(LAB, limits=replace(LAB.limits, memory_mib=64))
    statement = "for (;;) *(volatile char *)malloc(4000) = 1;"
    expect_one_loss(directory, statement, "used more than 64 MiB of memory", small)


def test_a_fork_costs_one_test(directory):
    expect_one_loss(directory, "if (fork() > 0) { sleep(1); _exit(0); }", "fork is not allowed")


def test_endless_output_costs_one_test(directory):
    expect_one_loss(directory, 'for (;;) puts("here");', "printed more than 256 KiB")


def test_a_policy_that_takes_its_proposal_for_an_eviction_loses_points(directory):
    """It shows only when a write-back fails, which no trace can say, so it is no seeded mistake."""
    dropping = Edit(
        "return mb_frame_list_newest(unpinned);",
        """mb_frame_id victim = mb_frame_list_newest(unpinned);
        if (victim != MB_NO_FRAME) mb_frame_list_remove(unpinned, victim);
        return victim;""",
        "the test",
    )
    checker = start(directory, {"mru.c": apply_edits(ANSWER["mru.c"], [dropping])})
    exercise = LAB.exercise("mru")
    checker.prepare(exercise)
    lost = [check.name for check in exercise.checks if run_check(checker, exercise, check).message]
    expect_contains(lost, "mru.follows_freed_pages_and_refused_victims")
    expect_contains(lost, "recorded.mru_mishaps")


def test_a_failure_names_the_call_that_caused_it(directory):
    need_full_effort()
    lab = load_lab("buffer")
    keeping = "= (pool_frame){.pin_count = pool->frames[frame].pin_count, .data = pool"
    edit = Edit("= (pool_frame){.data = pool", keeping, "the test")
    files = {"buffer_manager.c": apply_edits(answer_files(lab)["buffer_manager.c"], [edit])}
    checker, exercise = start(directory, files, "pool", lab), lab.exercise("pool")
    checker.prepare(exercise)
    messages = [run_check(checker, exercise, check).message for check in exercise.checks[10:16]]
    expect(any(messages), "nothing was lost")
    for message in filter(None, messages):
        expect_contains(message, 'The cause may be call 2, "free_pinned')


def test_calls_that_only_count_up_are_shown_as_one(directory):
    calls = ["start frames=9", *(f"use {page} dirty" for page in range(4, 21, 2)), "use 22"]
    calls += ["use 23", *["pin 7"] * 5]
    expect_equal(
        list(fold(calls))[:4],
        [(0, 0, calls[0]), (1, 9, "use 4..20/2 dirty"), (10, 10, "use 22"), (11, 11, "use 23")],
    )
    expect_equal([call for _, _, call in fold(calls)][4:], ["pin 7"] * 5)


def test_the_answer_cannot_be_included(directory):
    checker = start(directory, {"mru.c": b'#include "policy/mru.c"\n'})
    expect_raises(Failure, lambda: checker.prepare(LAB.exercise("mru")), "policy/mru.c")


def test_without_valgrind_the_sanitizer_gives_its_points(directory):
    need_full_effort()
    cases = {
        "": "",
        "static void *kept; if (!kept) kept = malloc(9);": "",
        "*(volatile char *)malloc(7) = 0;": "7 bytes were allocated and never freed",
        "volatile char *p = malloc(7); p[7] = 0; free((void *)p);": "heap-buffer-overflow",
    }
    for number, (statement, finding) in enumerate(cases.items()):
        checker = start(directory / str(number), misbehaving(statement))
        checker.prepare(MRU)
        with mock.patch("shutil.which", return_value=None):
            result = check_memory(checker, MRU, MRU.checks[:4])
        if result.verdict is Verdict.NOT_RUN:
            raise Skip(result.message)
        expect_contains(result.message, finding)
        expect_equal(result.score, 0 if finding else MRU.valgrind_points)


# ---- The report ----


def judge_report(directory, text):
    checker = start(directory, {"performance.txt": text.encode()}, "report")
    exercise = LAB.exercise("report")
    return [run_check(checker, exercise, check).message for check in exercise.checks]


def test_the_report_is_read_as_people_write_it(directory):
    forms = [
        "Hit rates\n\n" + REPORT.upper().replace(" ", "\t"),
        REPORT.replace(" ", ",").replace(".00", ""),
        REPORT.replace(" ", ", ").replace(" 16,", " 16.0,").replace("100.00", "1E+02"),
        REPORT.replace(" ", ";").replace(".", ","),
        "".join(f"| {' | '.join(row.split())}% |\n" for row in REPORT.splitlines()),
    ]
    for number, form in enumerate(forms):
        expect_equal(judge_report(directory / str(number), form), ["", "", ""])


def test_a_wrong_row_is_shown_beside_the_right_one(directory):
    hedged = REPORT + "mru 64 1 2 3 4 5 6\nlru 16 0 0 none\n"
    lru, mru, two_q = judge_report(directory, hedged)
    expect_equal(lru, 'performance.txt:18: expected 6 percentages, but found "0 0 none"')
    expect_equal(
        mru,
        'performance.txt:17: expected "mru 64 0.00 0.00 0.00 0.21 7.69 7.69", '
        'but found "mru 64 1.00 2.00 3.00 4.00 5.00 6.00"',
    )
    expect_equal(two_q, "")


# ---- Whole runs ----


def expect_gradescope_format(document):
    top = {"score", "execution_time", "output", "tests"}
    expect_equal(set(document), top | {"output_format", "test_output_format", "test_name_format"})
    for test in document["tests"]:
        expect_equal(set(test), set("name number score max_score status output tags".split()))
        expect_equal(test["status"], "passed" if test["score"] == test["max_score"] else "failed")
    expect_equal(document["score"], round(sum(test["score"] for test in document["tests"]), 2))


def test_make_grade_keeps_exercises_apart_and_shows_each_fault(directory):
    need_full_effort()
    wrong_end = Edit("return mb_frame_list_newest(", "return mb_frame_list_oldest(", "the test")
    files = {**ANSWER, "mru.c": apply_edits(ANSWER["mru.c"], [wrong_end])}
    files["lru.c"] = b'#error "\x1b[2J unfinished"\n'
    files["kit/labs/common/policy_scenarios.txt"] = b""
    write_files(files, directory / "Ann's $lab" / "nested")
    command = [os.environ.get("MAKE", "make"), "-s", "-C", BUILD, "grade", "LAB=hit-rates"]
    command += ["SUBMISSION=Ann's $$lab", f"RESULTS={directory}/results.json"]
    variables = {"PATH": os.environ["PATH"], "PWD": str(directory)}
    outcome = subprocess.run(command, cwd=directory, env=variables, capture_output=True, text=True)
    expect(outcome.returncode == 0, outcome.stderr)
    for part in [
        "not a sandbox",
        "LRU: 0 / 20\n  expected lru.c to compile, but:\n  lru.c:1:2: error:",
        "expected victim=",
        "minibase verify ./mru.so --as mru",
        "2Q: 35 / 35",
        "Hit-rate report: 15 / 15",
        "Total: 52.57 / 85 (and up to 15 from the teacher)",
    ]:
        expect_contains(outcome.stdout, part)
    expect("\x1b" not in outcome.stdout, "a student's escape sequence reached the terminal")
    document = json.loads((directory / "results.json").read_text())
    expect_gradescope_format(document)
    expect_equal(document["score"], 52.57)
    expect_contains(json.dumps(document), "minibase verify ./mru.so --as mru")


def test_make_grade_takes_a_folder_of_any_name_from_the_environment(directory):
    folder = directory / 'Ke$ha "K" O`Neil'
    folder.mkdir()
    command = [os.environ.get("MAKE", "make"), "-s", "-C", BUILD, "grade", "LAB=lru-k"]
    variables = {"PATH": os.environ["PATH"], "SUBMISSION": folder, "RESULTS": folder / "score.json"}
    subprocess.run(command, env=variables, check=True, capture_output=True)
    expect_equal(json.loads((folder / "score.json").read_text())["score"], 0)


def test_the_autograder_runs_as_gradescope_starts_it(directory):
    write_autograder(LAB, teachers_setting(LAB), directory / "autograder.zip")
    with zipfile.ZipFile(directory / "autograder.zip") as archive:
        archive.extractall(directory / "source")
    expect_contains((directory / "source/setup.sh").read_text(), "valgrind")
    wrong_row = REPORT.replace("47.51", "47.15")
    write_files({"performance.txt": wrong_row.encode()}, directory / "submission")
    (directory / "results").mkdir()
    subprocess.run(["sh", "source/run_autograder"], cwd=directory, check=True, capture_output=True)
    results = (directory / "results/results.json").read_text()
    expect_gradescope_format(json.loads(results))
    expect_equal(json.loads(results)["score"], 10)
    expect("47.51" not in results, "the autograder tells students the right row")


def test_a_mistake_in_a_rubric_names_its_place_and_leaves_no_score(directory):
    kit = start(directory, ANSWER).job.kit
    rubric = kit / "labs/hit-rates/rubric.json"
    original = rubric.read_text()
    for old, new, message in [
        ('"points": 5', '"points": -5', 'exercises[3]: checks[0]: "points" must be a number'),
        ('"valgrind_points"', '"valgrind"', 'exercises[0]: unknown key "valgrind"'),
        ('"name": "mru"', '"name": "lru"', 'the name "lru" is used twice'),
        ('"title"', "title", "rubric.json:2: "),
        ('"lru.picks_only_a_released_frame"', '"lru.misspelt"', 'no test "lru.misspelt"'),
    ]:
        rubric.write_text(original.replace(old, new))
        (directory / "results.json").write_text("the last student's")
        command = [sys.executable, "-B", "-m", "labs.grader", "hit-rates", directory / "handed in"]
        command += ["--results", directory / "results.json", "--cache", CACHE]
        outcome = subprocess.run(command, cwd=kit, capture_output=True, text=True)
        expect_contains(outcome.stderr, message)
        expect_equal((outcome.returncode, (directory / "results.json").exists()), (2, False))


def test_an_edit_fails_when_its_text_has_gone(directory):
    expect_raises(LabError, lambda: Edit("old", "new", "here").apply("text"), "0 times")
    expect_raises(LabError, lambda: Edit("t", "new", "here").apply("text"), "2 times")


run_tests(tests_in(globals()))
