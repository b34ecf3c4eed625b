"""Proves the grader: every mistake that is seeded into a right answer must lose points."""

import os
import re
import shlex
import subprocess
from dataclasses import replace
from functools import partial

from support import BUILD, SOURCE, expect, expect_contains, run_tests, teachers_setting

from labs.common.driver_program import DriverProgram
from labs.grader.fields import Fields
from labs.grader.grading import VALGRIND_CHECK, start_job
from labs.grader.process import BUILD_LIMITS
from labs.grader.rubric import lab_names, load_lab
from labs.teacher.answers import apply_edits, load_mistakes, mistaken_files, read_edits
from labs.teacher.proof import first_loss

FEWEST_MISTAKES_IN_C = 25
LONGEST_TRACE = 20


def check_mistake(lab, mistake, directory):
    """A mistake that does not compile proves nothing, and fails here."""
    lab = replace(lab, exercises=[lab.exercise(mistake.exercise)])
    files = mistaken_files(lab, mistake)
    lost = first_loss(lab, files, mistake.file, teachers_setting(lab), mistake.check)
    expect(lost is not None, "it loses no points")
    note = f"loses {lost.check.points:g} in {lost.check.name}"
    if mistake.check == VALGRIND_CHECK:
        expect_contains(lost.message, " says:")
    elif last_call := re.search(r"(?m)^ *(\d+) .*<-- here$", lost.message):
        expect(int(last_call[1]) <= LONGEST_TRACE, f"the trace is too long:\n{lost.message}")
        note += f"; a trace of {last_call[1]}"
    return note


def link_with_library(directory, inputs, libraries=()):
    command = shlex.split(os.environ.get("CC", "cc"))
    command += ["-include", BUILD / "config.h", f"-I{SOURCE}", f"-I{SOURCE}/include"]
    if os.environ.get("MB_SANITIZER"):
        command.append(f"-fsanitize={os.environ['MB_SANITIZER']}")
    command += [*inputs, BUILD / ".libs/libcore.a", "-o", "linked", *libraries, "-lm", "-pthread"]
    subprocess.run(command, cwd=directory, check=True)
    return directory / "linked"


def check_pool_against_library(directory):
    """The policies' answers are the library's own files. That of the pool is a simpler one, so the
    library's pool must pass where it is the judge."""
    lab = load_lab("buffer")
    exercise = lab.exercise("pool")
    checker = start_job(lab, directory, directory / "work", teachers_setting(lab))["pool"]
    names = "labs/common/driver.c", "labs/buffer/pool_driver.c", "labs/buffer/test_disk.c"
    program = link_with_library(directory, ["-DLAB_WITH_LIBRARY", *(SOURCE / n for n in names)])
    checker.program = lambda *_: DriverProgram(program, BUILD_LIMITS)
    # The library takes "no victim" for a fault of the policy if it sees an unpinned page.
    runs = checker.runs
    checker.runs = lambda *a: [tuple(c for c in run if c != "propose nothing") for run in runs(*a)]
    for check in exercise.checks:
        checker.run(exercise, check, directory)


def check_tree_on_library(directory):
    sources = [SOURCE / "tests/labs/tree_on_library.c", *SOURCE.glob("labs/btree/answer/*.c")]
    program = link_with_library(directory, sources)
    outcome = subprocess.run([program], cwd=directory, capture_output=True, text=True)
    expect(outcome.returncode == 0, outcome.stderr)


def check_library_fault(fault, directory):
    """A fault in no lab's code: the faulty copy of a file is linked ahead of the library."""
    original = SOURCE / fault.text("file")
    (directory / original.name).write_bytes(apply_edits(original.read_bytes(), read_edits(fault)))
    suite = [*SOURCE.glob(fault.text("suite")), SOURCE / "tests/support/harness.c"]
    faulty = link_with_library(
        directory, [original.name, *suite, SOURCE / "tests/support/paths.c"], ["-lcunit"]
    )
    test = fault.text("test")
    outcome = subprocess.run([faulty, test], capture_output=True, text=True)
    expect_contains(outcome.stdout, f"not ok 1 {test}\n")
    return f"fails {test}"


def check_count(labs, directory):
    in_c = [m for lab in labs for m in load_mistakes(lab) if m.file.endswith(".c")]
    expect(len(in_c) >= FEWEST_MISTAKES_IN_C, f"there are only {len(in_c)}")


def main():
    labs = [load_lab(name) for name in lab_names()]
    tests = {"buffer: the library's pool does as the answer": check_pool_against_library}
    tests["btree: the answer works on the library's pool"] = check_tree_on_library
    for lab in labs:
        for mistake in load_mistakes(lab):
            tests[f"{lab.name}: {mistake.name}"] = partial(check_mistake, lab, mistake)
    for fault in Fields.load(SOURCE / "tests/labs/library_faults.json").children("faults"):
        tests[f"library: {fault.text('name')}"] = partial(check_library_fault, fault)
    with_valgrind = [lab for lab in labs if any(each.valgrind_points for each in lab.exercises)]
    tests["the labs in C have enough mistakes"] = partial(check_count, with_valgrind)
    run_tests(tests, workers=os.cpu_count())


main()
