"""Each lab as a student gets it: unpacked outside the tree, and built with plain make."""

import json
import os
import re
import subprocess
import tarfile
from functools import partial

from support import SOURCE, expect, expect_equal, has_long_effort, need_full_effort
from support import run_tests, teachers_setting

from labs.grader.kit import write_files
from labs.grader.rubric import lab_names, load_lab
from labs.teacher.answers import answer_files, starter_files
from labs.teacher.tarball import write_tarball

NEAR_ZERO = 0.1
ALWAYS_GRADED = ("buffer", "shell")

# Code that amounts to an answer to one of the labs, wherever it lies in a tarball.
FORBIDDEN = re.compile(
    r"kit/(buffer|sim|cli|tests/policy|labs/teacher)/|/answer/|performance.txt$"
    r"|mistakes|mutants|borrowed|alternatives|/judges/"
    r"|kit/policy/(?!(frame_list|frame_queues|instance|page_history|random|spec|text)\.c).*\.c$"
)


def make(directory, *arguments):
    environment = {name: value for name, value in os.environ.items() if name in ("PATH", "CC")}
    command = [os.environ.get("MAKE", "make"), "-s", *arguments]
    return subprocess.run(command, cwd=directory, env=environment, capture_output=True, text=True)


def unpack(lab, directory):
    write_tarball(lab, teachers_setting(lab), directory / "lab.tar.gz")
    (directory / "my labs").mkdir()
    subprocess.run(["tar", "-xf", "../lab.tar.gz"], cwd=directory / "my labs", check=True)
    return directory / "my labs" / f"lab-{lab.name}"


def check(folder):
    """The exit status of `make check`, the score, and what it printed."""
    outcome = make(folder, "check")
    printed = outcome.stdout + outcome.stderr
    expect((folder / "build/results.json").exists(), printed)
    results = json.loads((folder / "build/results.json").read_text())
    return outcome.returncode, results["score"], printed


def check_scores(lab, directory):
    if lab.name != "buffer":
        need_full_effort()
    points = sum(
        exercise.valgrind_points + sum(check.points for check in exercise.checks)
        for exercise in lab.exercises
    )
    folder = unpack(lab, directory)
    check_contents(lab, directory)
    built = make(folder)
    expect_equal((built.returncode, built.stderr), (0, ""))
    if lab.name not in ALWAYS_GRADED and not has_long_effort():
        return "it builds; make check-grader grades it"
    status, starter_score, printed = check(folder)
    expect(status != 0 and starter_score <= NEAR_ZERO * points, printed)

    write_files(answer_files(lab), folder)
    status, score, printed = check(folder)
    expect(status == 0 and score == points, printed)
    if lab.name == "hit-rates":
        measured = (SOURCE / "data/cs186/performance.txt").read_text().splitlines()
        mru, proposal = folder / "mru.c", "return mb_frame_list_newest("
        expect(proposal in mru.read_text(), "the answer has changed")
        mru.write_text(mru.read_text().replace(proposal, f'puts("debug"); {proposal}'))
        rows = [row for row in make(folder, "rates").stdout.splitlines() if row != "debug"]
        expect_equal(rows, [row for row in measured if not row.startswith("pgclock")])
    return f"starter {starter_score:g}, answer {score:g} of {points:g}"


def long_lines(data):
    return {line.strip() for line in data.splitlines() if len(line.strip()) >= 30}


def check_contents(lab, directory):
    with tarfile.open(directory / "lab.tar.gz") as tar:
        packed = {member.name: tar.extractfile(member).read() for member in tar}
    expect_equal([name for name in packed if "/kit/" in name and FORBIDDEN.search(name)], [])

    starter = starter_files(lab)
    for answer, data in answer_files(lab).items():
        own_lines = long_lines(data) - long_lines(starter.get(answer, b""))
        for name, contents in packed.items():
            shared = own_lines & long_lines(contents)
            expect(len(shared) <= len(own_lines) / 3, f"{name} gives away {answer}: {shared}")


def check_repeatable(directory):
    lab = load_lab("shell")
    for name in "one", "two":
        write_tarball(lab, teachers_setting(lab), directory / name)
    expect_equal((directory / "one").read_bytes(), (directory / "two").read_bytes())


def main():
    tests = {}
    for lab in map(load_lab, lab_names()):
        name = f"{lab.name}: the tarball holds no answer, and grades starter and answer alone"
        tests[name] = partial(check_scores, lab)
    tests["the same sources give the same tarball"] = check_repeatable
    run_tests(tests)


main()
