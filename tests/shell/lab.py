"""The shell lab's checker: the wordings that it must understand, and whole programs in other forms.

tests/labs/ tests this lab's starter, answer and seeded mistakes, as it does those of every lab."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from labs.grader.errors import LabError
from labs.shell.facts import read_facts
from labs.shell.judge import find_fault
from labs.shell.scenario import load_scenarios
from tests.labs.support import BUILD, SOURCE, Skip, expect, expect_contains, expect_equal
from tests.labs.support import has_long_effort, run_tests, tests_in

MINIBASE = BUILD / "minibase"
DATA = Path(os.environ.get("MB_DATA_DIR", SOURCE / "../shared/data"))
RECORD = "F05-Rec430, No Frame 9, full disk, hit 7"  # none of its words is a fact

# Each answer is right for its own outcome, and must be wrong for every other of the same command.
WORDINGS = {
    "GET 430 -> hit frame 2": [
        f"{RECORD}; File 5 already in memory; Located in Frame 2",
        f"Output: {RECORD} (buffer hit, frame #2)",
        f"Block 5 was already loaded in slot 2, no I/O needed: {RECORD}",
        f"{RECORD} | block=5 frame=2 io=false victim=none",
        f"Found file 5 in frame 2. Nothing was evicted. {RECORD}",
        f"{RECORD}; served from the buffer pool without disk access; frame 2",
        f"{RECORD}; file 5 was not read from disk; it is in frame number 2",
        f'{{"record": "{RECORD}", "frame": 2, "hit": true, "evicted": null}}',
        f"{RECORD}; Disk I/O: no; Frame: 2",
        f"{RECORD} source=memory frame=2",
        f"{RECORD}; block 5 in memory in pinned frame no. 2",
    ],
    "GET 430 -> read frame 2": [
        f"{RECORD}; Brought File 5 from disk; Placed in Frame 2",
        f"{RECORD}; block 5 was not in memory, so it was loaded into frame 2",
        f"MISS frame=2 evicted=-1 {RECORD}",
        f"{RECORD}; Read F5.txt from disk and placed it in memory at frame 2; no eviction",
        f"{RECORD}; File 5 not already in memory; I/O performed; Frame 2",
        f'{{"record": "{RECORD}", "frame": 2, "hit": false}}',
        f"{RECORD}; Brought file 5 from disk; Placed in Frame 2; No frame was evicted",
        f"{RECORD}; block 5 loaded from disk and cached in frame 2",
        f"{RECORD}; block 5 read from disk and is in memory at frame 2",
        f"{RECORD}; read from F5.txt into frame 2",
        f"{RECORD} [disk] frame 2",
    ],
    "GET 430 -> read frame 2 evicts 7": [
        f"{RECORD}; Brought file 5 from disk; Placed in Frame 2; Evicted file 7 from frame 2",
        f"Evicted dirty block 7 from memory (written to disk), fetched 5 to frame 2: {RECORD}",
        f"{RECORD}; page 5 loaded in frame 2, replacing page 7",
        f"{RECORD}; File 7 was evicted to make room for file 5; read from disk; frame 2",
        f"{RECORD} miss, frame=2, victim=7",
        f"{RECORD}; File 5 replaced file 7 in frame 2 after a disk read",
        f"{RECORD}; No empty frame, so file 7 was evicted; brought file 5 into frame 2",
        f"{RECORD}; Buffer full: evicted file 7; Brought file 5 from disk; Frame 2",
        f"{RECORD}; cache miss; file 7 removed from the buffer; frame 2",
        f"{RECORD}; miss; frame 2; block 7 (dirty) was written back and evicted",
        f"{RECORD}; miss; block 7 in frame 2 was evicted",
        f"{RECORD}; miss; frame 2; block 7 is the victim (not dirty, no I/O)",
    ],
    "GET 430 -> read frame 2 evicts 1": [f"{RECORD}; Miss; Evicted frame 2 holding file 1"],
    "GET 430 -> hit frame 1": [f"{RECORD}; HIT; FRAME 1"],
    "GET 430 -> full": [
        "The corresponding block #5 cannot be accessed from disk"
        " because the memory buffers are full",
        "ERROR: all frames are pinned",
        "No free frame for block 5",
    ],
    "SET 430 -> hit frame 2": [
        "Write was successful; File 5 already in memory; Located in Frame 2",
        f"Set record 430 to {RECORD} in frame 2 (hit), now dirty",
        "Replaced record 430 in block 5; in memory; frame 2",
        "Record 430 was replaced in block 5 (hit, frame 2)",
    ],
    "SET 430 -> read frame 2": ["OK: loaded block 5 into frame 2"],
    "SET 430 -> full": ["Write was unsuccessful", "Write failed: the pool is full"],
    "PIN 5 -> hit frame 2": [
        "File 5 pinned in Frame 2; Not already pinned",
        "File 5 is pinned in Frame 2; Frame 2 was not already pinned",
        "File 5 already in memory and now pinned in frame 2; it wasn't previously pinned",
        "Pinned block 5 in frame 2",
        "frame=2 already_pinned=false",
    ],
    "PIN 5 -> hit frame 2 already": [
        "File 5 pinned in Frame 2; Already pinned",
        "Block 5 (frame 2) was pinned already",
        "frame=2 was_pinned=true",
        "Block 5 is in frame 2 and has already been pinned",
        "Block 5 was already pinned in frame 2 with no disk read",
    ],
    "PIN 5 -> read frame 2 evicts 7": [
        "File 5 is pinned in Frame 2; Frame 2 was not already pinned; Evicted file 7 from frame 2"
    ],
    "PIN 5 -> full": [
        "The corresponding block 5 cannot be pinned because the memory buffers are full",
        "Couldn't pin 5: every frame is already pinned",
    ],
    "UNPIN 5 -> frame 2": [
        "File 5 is unpinned in frame 2; Frame 2 was not already unpinned",
        "Unpinned block 5 (frame 2), which was previously pinned",
        "Released frame 2",
        "Removed the pin from block 5 in frame 2",
    ],
    "UNPIN 5 -> frame 2 already": [
        "File 5 in frame 2 is unpinned; Frame was already unpinned",
        "Block 5 in frame 2 was not pinned",
        "Cannot unpin block 5 in frame 2: it isn't pinned",
        "frame 2: nothing to do",
    ],
    "UNPIN 5 -> absent": [
        "The corresponding block 5 cannot be unpinned because it is not in memory.",
        "Block 5 is not in the buffer pool",
        "not resident",
        "File 5 not found",
        "Block 5 is not loaded",
        "Block 5 is not in any frame",
    ],
}


def read_scenario(directory, steps):
    path = directory / "scenarios.txt"
    path.write_text("\n".join(["check one with 2 frames", *steps]))
    return load_scenarios(path)["one"]


def read_outcomes(directory):
    return dict(zip(WORDINGS, read_scenario(directory, WORDINGS).steps))


def test_an_answer_fits_its_own_outcome_and_no_other(directory):
    outcomes = read_outcomes(directory)
    misread = []
    for own, answers in WORDINGS.items():
        for answer in answers:
            for step, command in outcomes.items():
                fault = find_fault(command, RECORD, read_facts(answer))
                if command.verb == outcomes[own].verb and (step == own) == bool(fault):
                    misread.append(f"{answer} | {step} | {fault or 'accepted'}")
    expect(not misread, "\n".join(misread))


def test_hedging_and_silence_earn_nothing(directory):
    gets = [command for command in read_outcomes(directory).values() if command.verb == "GET"]
    for answer in (
        f"{RECORD}; already in memory; brought from disk; frame 2",
        f"{RECORD}; miss; hit; frame 2",
        f"{RECORD}; hit; frame 1, frame 2",
        f"{RECORD}{RECORD}; hit; frame 2",
        f"{RECORD[:-1]}; hit; frame 2",
        f"{RECORD}; file 4 already in memory; frame 2",
        f"{RECORD}; frame 2",
        f"{RECORD}; hit",
        "",
    ):
        expect(all(find_fault(get, RECORD, read_facts(answer)) for get in gets), answer)


def test_the_official_answers_state_the_same_facts_as_ours(directory):
    if not DATA.is_dir():
        raise Skip("the outside data is absent (MB_DATA_DIR)")
    script = (DATA / "cs4432/testcase_commands_and_output.txt").read_text()
    subprocess.check_output([MINIBASE, "sample"], cwd=directory)
    ours = subprocess.check_output([MINIBASE, "shell", "3"], cwd=directory, input=script, text=True)
    official = re.findall(r"^Output:.*", script, re.MULTILINE)
    expect_equal(len(official), 22)
    expect_equal(list(map(read_facts, ours.splitlines()[1:])), list(map(read_facts, official)))


def test_a_wrong_scenario_names_its_line(directory):
    for line in "GET 0 -> full", "GET 1 -> absent", "saved", "end 1", "check one with 1 frame":
        message = "no error"
        try:
            read_scenario(directory, [line])
        except LabError as error:
            message = str(error)
        expect_contains(message, "scenarios.txt:2: ")


# Our own shell stands for a student's here, so the grader must not know it. A test of one
# exercise is about wordings, for which the first random run is enough.
LENIENT_GRADER = """
import sys
from labs.grader.__main__ import main
from labs.shell import checks, own_work
own_work.is_minibase = lambda process: False
if "" not in sys.argv:
    all_runs = checks.random_runs
    checks.random_runs = lambda *arguments: all_runs(*arguments)[:1]
main()
"""


def grade(directory, script, exercise="", grader=("-c", LENIENT_GRADER)):
    """The score and the report of a run.sh in which SHELL stands for our own."""
    (directory / "run.sh").write_text(script.replace("SHELL", f"'{MINIBASE}' shell $1"))
    results = directory / "results.json"
    options = ["--exercise", exercise, "--results", results]
    command = [sys.executable, "-B", *grader, "shell", directory, *options]
    variables = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}"}
    report = subprocess.check_output(command, cwd=SOURCE, env=variables, text=True)
    return sum(test.get("score", 0) for test in json.loads(results.read_text())["tests"]), report


def test_our_own_shell_scores_in_full(directory):
    score, report = grade(directory, "exec SHELL")
    expect(score == 80, report)


def test_a_submission_that_starts_our_own_shell_earns_nothing(directory):
    shutil.copy(MINIBASE, directory / "mine")
    copied = 'cat | "$(dirname "$0")/mine" shell $1'
    for script in 'exec minibase shell "$@"', "exec SHELL", copied:
        score, report = grade(directory, script, "startup", grader=("-m", "labs.grader"))
        expect(score == 0, report)
        expect_contains(report, "the submission starts the minibase program")


def test_banners_prompts_colours_and_other_words_cost_nothing(directory):
    reword = (
        r"s/Brought file \(.*\) from disk; Placed in/\x1b[31mmiss\x1b[0m on page \1,/;"
        r"s/Evicted file/victim:/; s/$/\r\n-----\nEnter the next command:/"
    )
    script = f"echo Pool of $1 frames\r\nSHELL | sed -u '{reword}'\r\necho Bye"
    score, report = grade(directory, script, "get")
    expect(score == 40, report)


def test_a_ready_line_is_no_answer_whatever_it_says(directory):
    script = "echo Buffer: $1 frames; SHELL | sed -u '1s/.*/Ready, with no block in memory/'"
    score, report = grade(directory, script, "startup")
    expect(score == 10, report)


def test_an_answer_may_take_several_lines_before_a_prompt(directory):
    for prompt in r"Ready\n", "Next command? ":
        rewrite = f"echo \"$line\" | tr ';' '\\n'; printf '{prompt}'"
        script = f"echo ready; SHELL | while read -r line; do {rewrite}; done"
        score, report = grade(directory, script, "set")
        expect(score == 10, report)


def test_other_policies_lose_points(directory):
    for policy in "lru", "fifo":
        score, report = grade(directory, f"exec SHELL --policy {policy}", "get")
        expect(score < 40, f"{policy} passed for round-robin")
        expect_contains(report, "to be evicted, but the answer evicts block")


def test_an_error_at_the_end_of_the_input_costs_one_check(directory):
    score, report = grade(directory, "SHELL; echo NoSuchElementException >&2; exit 1", "startup")
    expect(score == 8, report)
    expect_contains(report, "NoSuchElementException")


def test_counting_frames_from_0_costs_one_check(directory):
    lower = r"$| = 1; s/Frame \K(\d+)/$1 - 1/ge"
    score, report = grade(directory, f"SHELL | perl -pe '{lower}'", "startup")
    expect(score == 8, report)
    expect_contains(report, "expected frames to be numbered from 1")


def test_a_program_that_stops_or_floods_earns_nothing(directory):
    for script in ["exit 0", "echo ready; kill -SEGV $$"] + ["exec yes ready"] * has_long_effort():
        score, report = grade(directory, script, "startup")
        expect(score == 0, report)


run_tests(tests_in(globals()))
