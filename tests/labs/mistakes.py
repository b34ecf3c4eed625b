"""Proves the grader: every mistake that is seeded into a right answer must lose points."""

import dataclasses
import os
import re
import shlex
import subprocess
from functools import partial

from support import BUILD, CACHE, SOURCE, expect, expect_contains, run_tests

from labs.grader.fields import Fields
from labs.grader.grading import VALGRIND_CHECK, Setting, Verdict, run_check, run_valgrind, start_job
from labs.grader.kit import write_files
from labs.grader.rubric import lab_names, load_lab
from labs.teacher.answers import (
    answer_files,
    apply_edits,
    load_mistakes,
    mistaken_files,
    read_edits,
)

FEWEST_MISTAKES_IN_C = 25
LONGEST_TRACE = 20


def prepare(lab, files, directory):
    write_files(files, directory / "submission")
    setting = Setting(BUILD, CACHE, BUILD / "minibase")
    return start_job(lab, directory / "submission", directory / "work", setting)


def check_answer(lab, directory):
    """Without this, a grader that failed everything would pass the tests below."""
    checker = prepare(lab, answer_files(lab), directory)
    for exercise in filter(lambda exercise: exercise.checks, lab.exercises):
        checker.prepare(exercise)
        for check in exercise.checks:
            result = run_check(checker, exercise, check)
            expect(result.verdict is Verdict.PASSED, f"{check.name}: {result.message}")


def first_loss(checker, exercise, name):
    if name == VALGRIND_CHECK:
        results = [run_valgrind(checker, exercise, exercise.checks)]
    else:
        checks = [check for check in exercise.checks if name in ("", check.name)]
        expect(checks, f"the rubric has no check {name}")
        results = (run_check(checker, exercise, check) for check in checks)
    return next((result for result in results if result.verdict is Verdict.FAILED), None)


def check_mistake(lab, mistake, directory):
    # A seeded endless loop need not be given a student's full time.
    lab = dataclasses.replace(lab, limits=dataclasses.replace(lab.limits, seconds=3))
    checker = prepare(lab, mistaken_files(lab, mistake), directory)
    exercise = lab.exercise(mistake.exercise)
    checker.prepare(exercise)  # A mistake that does not compile proves nothing, and fails here.
    lost = first_loss(checker, exercise, mistake.check)
    expect(lost is not None and lost.check.points > 0, "it loses no points")
    note = f"loses {lost.check.points:g} in {lost.check.name}"
    if mistake.check == VALGRIND_CHECK:
        expect_contains(lost.message, "Valgrind says")
    elif exercise.settings.texts("policies"):
        report = checker.shortest_trace(exercise)
        trace = re.search(r"on this trace.*:\n\n((?:.+\n)+)\n", report)
        expect(trace, f"minibase verify shows no trace:\n{report}")
        length = trace.group(1).count("\n")
        expect(length <= LONGEST_TRACE, f"the trace has {length} lines:\n{report}")
        note += f"; a trace of {length}"
    return note


def check_library_fault(fault, directory):
    """A fault in no lab's code: the faulty copy of a file is linked ahead of the library."""
    original = SOURCE / fault.text("file")
    (directory / original.name).write_bytes(apply_edits(original.read_bytes(), read_edits(fault)))
    suite = [*SOURCE.glob(fault.text("suite")), SOURCE / "tests/support/harness.c"]
    command = shlex.split(os.environ.get("CC", "cc"))
    command += ["-include", BUILD / "config.h", f"-I{SOURCE}", f"-I{SOURCE}/include"]
    command += [original.name, *suite, SOURCE / "tests/support/paths.c", BUILD / ".libs/libcore.a"]
    if os.environ.get("MB_SANITIZER"):
        command.append(f"-fsanitize={os.environ['MB_SANITIZER']}")
    command += ["-o", "faulty", "-lcunit", "-lm", "-pthread"]
    subprocess.run(command, cwd=directory, check=True)
    test = fault.text("test")
    outcome = subprocess.run([directory / "faulty", test], capture_output=True, text=True)
    expect_contains(outcome.stdout, f"not ok 1 {test}\n")
    return f"fails {test}"


def check_count(labs, directory):
    in_c = [m for lab in labs for m in load_mistakes(lab) if m.file.endswith(".c")]
    expect(len(in_c) >= FEWEST_MISTAKES_IN_C, f"there are only {len(in_c)}")


def main():
    labs = [load_lab(name) for name in lab_names()]
    tests = {f"{lab.name}: the answer passes": partial(check_answer, lab) for lab in labs}
    for lab in labs:
        for mistake in load_mistakes(lab):
            tests[f"{lab.name}: {mistake.name}"] = partial(check_mistake, lab, mistake)
    for fault in Fields.load(SOURCE / "tests/labs/library_faults.json").children("faults"):
        tests[f"library: {fault.text('name')}"] = partial(check_library_fault, fault)
    with_valgrind = [lab for lab in labs if any(each.valgrind_points for each in lab.exercises)]
    tests["the labs in C have enough mistakes"] = partial(check_count, with_valgrind)
    run_tests(tests, workers=os.cpu_count())


main()
