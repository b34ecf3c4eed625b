"""The grader's command line: python3 -m labs.grader."""

from __future__ import annotations

import argparse
import contextlib
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from labs.grader import report
from labs.grader.checker import Checker
from labs.grader.errors import Failure, LabError
from labs.grader.grading import Setting, Verdict, grade_exercise, start_job
from labs.grader.rubric import ROOT, Exercise, Lab, load_lab
from labs.grader.text import printable


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m labs.grader",
        description=f"Grades a submission. {report.NOT_A_SANDBOX}",
        epilog="The environment variable MB_LAB_SEED adds hidden runs, made from its text.",
    )
    add = parser.add_argument
    add("lab")
    add("submission", type=Path, help="the folder that holds the student's files")
    add("--exercise", default="", help="grade only this one")
    add("--results", type=Path, help="write Gradescope's results.json here")
    add("--build-directory", type=Path, default=ROOT, help="where Minibase was built")
    add("--cache", type=Path, help="keep compiled files here, for the next run")
    add("--keep", type=Path, help="leave the test programs in KEEP/work, for a debugger")
    add("--build-only", action="store_true", help="compile, and run no check")
    add("--strict", action="store_true", help="exit with 1 if a check fails")
    return parser.parse_args()


def find_minibase(build_directory: Path) -> Path | None:
    found = shutil.which(build_directory / "minibase") or shutil.which("minibase")
    return Path(found).resolve() if found else None


def find_answer(lab: Lab) -> dict[str, bytes]:
    """A kit has none."""
    if not (ROOT / "labs/teacher/answers.py").exists():
        return {}
    from labs.teacher.answers import answer_files

    return answer_files(lab)


def build(checkers: dict[str, Checker], exercises: list[Exercise]) -> bool:
    obstacles = []
    for exercise in exercises:
        checker = checkers[exercise.name]
        try:
            if exercise.checks:
                checker.prepare(exercise)
                checker.build_extras(exercise)
                if checker.warnings(exercise):
                    print(printable(checker.warnings(exercise)), file=sys.stderr)
        except Failure as failure:
            if str(failure) not in obstacles:
                obstacles.append(str(failure))
                print(printable(f"{exercise.title}: {failure}"), file=sys.stderr)
    return not obstacles


def grade(checkers: dict[str, Checker], exercises: list[Exercise], results: Path | None) -> bool:
    """Prints each exercise as it ends. Returns whether nothing failed."""
    started = time.monotonic()
    job = checkers[exercises[0].name].job
    notes = job.submission.notes + [report.HIDDEN_RUNS] * bool(job.seed)
    print(printable("\n".join([job.lab.title, report.NOT_A_SANDBOX, *notes])), flush=True)
    graded = []
    for exercise in exercises:
        graded.append(grade_exercise(checkers[exercise.name], exercise))
        print(f"\n{report.format_exercise(graded[-1])}", flush=True)
    print(f"\n{report.format_total(graded)}")
    if results is not None:
        report.write_gradescope(results, graded, notes, time.monotonic() - started)
    verdicts = [result.verdict for each in graded for result in each.results]
    return Verdict.FAILED not in verdicts and not any(each.obstacle for each in graded)


def run(arguments: argparse.Namespace, scratch: Path) -> bool:
    if arguments.results is not None:
        # If grading stops, the last student's score must not be taken for this one's.
        arguments.results.unlink(missing_ok=True)
    lab = load_lab(arguments.lab)
    exercises = [lab.exercise(arguments.exercise)] if arguments.exercise else lab.exercises
    work = (arguments.keep or scratch).resolve() / "work"
    shutil.rmtree(work, ignore_errors=True)
    build_directory = arguments.build_directory.resolve()
    cache = (arguments.cache or scratch / "cache").resolve()
    seed = os.environ.get("MB_LAB_SEED", "")
    minibase = find_minibase(build_directory)
    setting = Setting(build_directory, cache, minibase, seed, find_answer(lab))
    checkers = start_job(lab, arguments.submission.expanduser(), work, setting)
    if arguments.build_only:
        return build(checkers, exercises)
    has_passed = grade(checkers, exercises, arguments.results)
    for exercise in exercises if arguments.keep else []:
        with contextlib.suppress(Failure):  # the report has said why it cannot be built
            if exercise.checks:
                checkers[exercise.name].build_extras(exercise)
    return has_passed or not arguments.strict


def main() -> int:
    arguments = parse_arguments()
    try:
        with tempfile.TemporaryDirectory(prefix="minibase-grade-") as scratch:
            return 0 if run(arguments, Path(scratch)) else 1
    except (LabError, OSError) as error:
        print(printable(f"grader: {error}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
