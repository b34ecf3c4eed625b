"""Runs a lab's checks on one submission and adds up the points."""

from __future__ import annotations

import enum
import os
import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from labs.grader.checker import Checker, Job, make_checker
from labs.grader.errors import Failure
from labs.grader.kit import kit_files, write_files
from labs.grader.rubric import Check, Exercise, Lab
from labs.grader.submission import collect

VALGRIND_CHECK = "valgrind"


class Verdict(enum.Enum):
    PASSED = "ok"
    FAILED = "FAILED"
    PARTIAL = "partly"
    NOT_RUN = "not run"


@dataclass(frozen=True)
class CheckResult:
    check: Check
    verdict: Verdict
    score: float = 0
    message: str = ""


@dataclass(frozen=True)
class ExerciseResult:
    exercise: Exercise
    results: list[CheckResult]
    obstacle: str = ""  # why no check could run, such as the compiler's message
    remarks: str = ""  # the checker's diagnosis and warnings

    @property
    def score(self) -> float:
        return round(sum(result.score for result in self.results), 2)

    @property
    def points(self) -> float:
        return round(sum(result.check.points for result in self.results), 2)


@dataclass(frozen=True)
class Setting:
    """Where the grader finds what is not source."""

    build_directory: Path
    cache: Path
    minibase: Path | None


def start_job(lab: Lab, source: Path, work: Path, setting: Setting) -> Checker:
    """Copies the kit and the submission into the empty folder `work`."""
    submission = collect(lab, source, work / "submission")
    write_files(kit_files(lab, setting.build_directory), work / "kit")
    setting.cache.mkdir(parents=True, exist_ok=True)
    return make_checker(Job(lab, submission, work / "kit", work, setting.cache, setting.minibase))


def grade_exercise(checker: Checker, exercise: Exercise) -> ExerciseResult:
    if not exercise.checks:
        return ExerciseResult(exercise, [])
    try:
        checker.prepare(exercise)
    except Failure as failure:
        checks = exercise.checks + [_valgrind_check(exercise)] * (exercise.valgrind_points > 0)
        results = [CheckResult(check, Verdict.NOT_RUN) for check in checks]
        return ExerciseResult(exercise, results, obstacle=str(failure))

    with ThreadPoolExecutor(os.cpu_count()) as workers:
        results = list(workers.map(partial(run_check, checker, exercise), exercise.checks))
    passed = [result.check for result in results if result.verdict is Verdict.PASSED]
    diagnosis = checker.diagnose(exercise) if len(passed) < len(results) else ""
    if exercise.valgrind_points > 0:
        results.append(run_valgrind(checker, exercise, passed))
    remarks = "\n\n".join(filter(None, [diagnosis, checker.warnings(exercise)]))
    return ExerciseResult(exercise, results, remarks=remarks)


def run_check(checker: Checker, exercise: Exercise, check: Check) -> CheckResult:
    return _attempt(check, lambda directory: checker.run(exercise, check, directory))


def run_valgrind(checker: Checker, exercise: Exercise, passed: list[Check]) -> CheckResult:
    """A failed test stops halfway and so leaks. Valgrind therefore sees only those that passed, and
    its points are given in proportion: code that does nothing is clean, but earns none."""
    check = _valgrind_check(exercise)
    if not passed:
        return CheckResult(check, Verdict.NOT_RUN, message="no check has passed yet")
    if shutil.which("valgrind") is None:
        message = "Valgrind is not installed, so these points were not given; install it"
        return CheckResult(check, Verdict.NOT_RUN, message=message)
    result = _attempt(check, lambda directory: checker.run_valgrind(exercise, passed, directory))
    if result.verdict is Verdict.FAILED or len(passed) == len(exercise.checks):
        return result
    share = len(passed) / len(exercise.checks)
    message = f"clean, but only {len(passed)} of the {len(exercise.checks)} checks could be tried"
    return CheckResult(check, Verdict.PARTIAL, round(check.points * share, 2), message)


def _valgrind_check(exercise: Exercise) -> Check:
    return Check(VALGRIND_CHECK, "Valgrind finds no error and no leak", exercise.valgrind_points)


def _attempt(check: Check, action: Callable[[Path], None]) -> CheckResult:
    with tempfile.TemporaryDirectory(prefix="minibase-check-") as directory:
        try:
            action(Path(directory))
        except Failure as failure:
            return CheckResult(check, Verdict.FAILED, message=str(failure))
    return CheckResult(check, Verdict.PASSED, check.points)
