"""Grades a file of C by a rubric of release 1.0, in which a check names a CUnit test.

The tests that came with that release are now scenarios and random runs of the same names, and are
judged outside the student's process. Only a teacher's own tests (tests/support/harness.h) are still
linked with the student's file. An exercise's settings are:
  file       the student's file
  policies   if that is a policy: the built-in ones, with parameters, that it must agree with
  sources    patterns for the kit's files that hold its tests; those of policies need no mention
"""

from __future__ import annotations

import re
import secrets
import shutil
from dataclasses import replace
from pathlib import Path

from labs.common import memory_tools
from labs.common.compiler import Compiler
from labs.common.driver_program import DriverProgram, Execution
from labs.common.policy_checker import PolicyChecker
from labs.common.run_checker import LIBRARY, RunChecker
from labs.grader import process
from labs.grader.checker import Checker, Job
from labs.grader.dice import Dice
from labs.grader.errors import Failure, LabError, Unavailable
from labs.grader.fields import Fields
from labs.grader.kit import Recording
from labs.grader.rubric import Check, Exercise
from labs.grader.text import excerpt

_HARNESS = ["tests/support/*.c", "labs/common/receipt.c"]
_POLICY_TESTS = ["tests/course/policy*.c", "labs/common/one_policy.c"]
_POOL_SOURCES = "labs/buffer/*.c"


class SuiteChecker(Checker):
    """Gives each check to the checker that knows it."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._shares: dict[str, list[tuple[Checker, Exercise]]] = {}  # by exercise

    def _parts(self, exercise: Exercise) -> list[tuple[Checker, Exercise]]:
        """Each checker with the exercise as it sees it, which has only its own checks."""
        if exercise.name not in self._shares:
            exercise.settings.allow_only("file", "policies", "sources")
            parts: list[tuple[Checker, Exercise]] = []
            known: list[Check] = []
            if found := self._run_checker(exercise):
                checker, part = found
                known = [check for check in part.checks if _has_runs(checker, part, check)]
                parts.append((checker, replace(part, checks=known)))
            rest = [check for check in exercise.checks if check not in known]
            parts.append((CUnitChecker(self.job), replace(exercise, checks=rest)))
            self._shares[exercise.name] = [part for part in parts if part[1].checks]
        return self._shares[exercise.name]

    def _run_checker(self, exercise: Exercise) -> tuple[RunChecker, Exercise] | None:
        old = exercise.settings
        settings: dict[str, object] = {"file": old.text("file")}
        if old.texts("policies"):
            settings["policies"] = old.texts("policies")
            return PolicyChecker(self.job), replace(exercise, settings=Fields(settings, old.place))
        if _POOL_SOURCES not in old.texts("sources"):
            return None
        from labs.buffer.pool_checker import PoolChecker  # only the kit of that lab has it

        settings |= {"sources": [_POOL_SOURCES], "scenarios": "labs/buffer/scenarios.txt"}
        return PoolChecker(self.job), replace(exercise, settings=Fields(settings, old.place))

    def prepare(self, exercise: Exercise) -> None:
        for checker, part in self._parts(exercise):
            checker.prepare(part)

    def build_extras(self, exercise: Exercise) -> None:
        if found := self._run_checker(exercise):
            found[0].build_extras(found[1])

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        for checker, part in self._parts(exercise):
            if check in part.checks:
                checker.run(part, check, directory)

    def run_hidden(self, exercise: Exercise, check: Check, directory: Path) -> None:
        for checker, part in self._parts(exercise):
            if check in part.checks:
                checker.run_hidden(part, check, directory)

    def run_valgrind(self, exercise: Exercise, checks: list[Check], directory: Path) -> None:
        for checker, part in self._parts(exercise):
            if own := [check for check in checks if check in part.checks]:
                checker.check_memory(part, own, directory)

    def record(self, exercise: Exercise, hidden: bool) -> Recording:
        recordings = (checker.record(part, hidden) for checker, part in self._parts(exercise))
        return dict(item for recording in recordings for item in recording.items())

    def private_files(self, exercise: Exercise) -> dict[str, bytes]:
        files = (checker.private_files(part) for checker, part in self._parts(exercise))
        return dict(item for each in files for item in each.items())

    def warnings(self, exercise: Exercise) -> str:
        checker, part = self._parts(exercise)[0]
        return checker.warnings(part)

    def diagnose(self, exercise: Exercise) -> str:
        checker, part = self._parts(exercise)[0]
        return checker.diagnose(part)


def _has_runs(checker: RunChecker, exercise: Exercise, check: Check) -> bool:
    written = checker.written_runs(exercise, check)
    return bool(written or checker.random_runs(exercise, check, Dice()))


class CUnitChecker(Checker):
    """For one exercise. The tests share the student's process, so their verdict can be forged."""

    _warnings = ""

    def prepare(self, exercise: Exercise) -> None:
        settings, program = exercise.settings, self._program(exercise)
        # receipt.c has the real main, and calls the harness's under another name.
        compiler = Compiler(self.job.kit, self.job.cache, ["-Dmain=harness_main"])
        student = Path(f"{program.path}.o")
        source = self.job.submission.require(settings.text("file"))
        self._warnings = compiler.compile(source, student)
        sources = [*LIBRARY, *_HARNESS, *settings.texts("sources")]
        sources += _POLICY_TESTS if settings.texts("policies") else []
        if _POOL_SOURCES in sources:  # it is linked with a driver, which has a main of its own
            raise _no_such_test(exercise, exercise.checks[0])
        compiler.link([student, *compiler.kit_objects(sources), "-lcunit"], program.path)
        listing, ran_to_end = _run_tests(program, ["--list"], self.job.work)
        for check in exercise.checks:
            if ran_to_end and f"{check.name}\n" not in listing.stdout:
                raise _no_such_test(exercise, check)

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        outcome, passed = _run_tests(self._program(exercise), [check.name], directory)
        if not passed:
            raise Failure(f"{_explain(outcome)}\n(test {check.name})")

    def check_memory(self, exercise: Exercise, checks: list[Check], directory: Path) -> None:
        if not shutil.which("valgrind"):
            raise Unavailable("these points were not given, because Valgrind is not installed")
        program = memory_tools.under_valgrind(self._program(exercise))
        outcome, passed = _run_tests(program, [check.name for check in checks], directory)
        if found := memory_tools.findings(Execution([], [], outcome)):
            raise Failure(f"expected no finding, but {found}")
        if not passed:
            raise Failure(f"under Valgrind: {_explain(outcome)}")

    def warnings(self, exercise: Exercise) -> str:
        return self._warnings

    def _program(self, exercise: Exercise) -> DriverProgram:
        return DriverProgram(self.job.work / f"{exercise.name}.suite", self.job.lab.limits)


def _no_such_test(exercise: Exercise, check: Check) -> LabError:
    return LabError(f'{exercise.name}: the rubric is wrong: no test "{check.name}"')


def _run_tests(
    program: DriverProgram, names: list[str], directory: Path
) -> tuple[process.Outcome, bool]:
    """Also returns whether the tests passed, which only the receipt can show (receipt.c)."""
    receipt = secrets.token_hex(16)
    effort = "light" if program.wrapper else "normal"
    variables = {"LAB_RECEIPT": receipt, "MB_TEST_EFFORT": effort, "TMPDIR": str(directory)}
    command: list[str | Path] = [*program.wrapper, program.path, *names]
    outcome = process.run(command, directory, program.limits, environment=variables)
    skipped = "# SKIP" in outcome.stdout
    return outcome, outcome.succeeded and receipt in outcome.stdout and not skipped


def _explain(outcome: process.Outcome) -> str:
    """The harness's own message if the test got as far as failing, else how the program ended."""
    diagnostic = re.search(r"not ok \d+ \S+\n((?:# .*\n)+)", outcome.stdout)
    if diagnostic and not outcome.problem:
        return excerpt(re.sub(r"(?m)^# ", "", diagnostic[1]), most_lines=60)
    message = f"expected the test to run to its end, but the program {outcome.ending}"
    return excerpt("\n".join([message, *outcome.stderr.strip().split("\n")[-5:]]))
