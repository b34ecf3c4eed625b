"""Grades a file of C by the tests of a CUnit program (tests/support/harness.h).

A check's name is that of a test. An exercise's settings are:
  file       the student's file
  policies   if that is a policy: the built-in ones, with parameters, that it must agree with
  sources    patterns for the kit's files that hold its tests; those of policies need no mention
"""

from __future__ import annotations

import dataclasses
import re
import secrets
from pathlib import Path

from labs.common.compiler import Compiler
from labs.grader.checker import Checker, Job
from labs.grader.errors import Failure, LabError
from labs.grader.process import BUILD_LIMITS, Limits, Outcome, run
from labs.grader.rubric import Check, Exercise
from labs.grader.text import excerpt

_LIBRARY = ["base/*.c", "policy/*.c"]
_HARNESS = ["tests/support/*.c", "labs/common/receipt.c"]
_POLICY_TESTS = [
    "tests/course/policy*.c",
    "labs/common/one_policy.c",
    "labs/common/recording.c",
    "labs/recorded_test.c",
]

_VALGRIND_FOUND_ERRORS = 99
_VALGRIND = [
    "valgrind",
    "--quiet",
    f"--error-exitcode={_VALGRIND_FOUND_ERRORS}",
    "--exit-on-first-error=yes",
    "--leak-check=full",
    "--num-callers=6",
    "--read-inline-info=no",
]
_VALGRIND_SLOWDOWN = 12

# A fault that fails a test shows early in the search.
_QUICK_SEARCH = ["--traces", "500", "--timeout", "200"]


class SuiteChecker(Checker):
    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._compiler = Compiler(job.kit, job.cache)
        self._warnings: dict[str, str] = {}  # by exercise
        self._crashed: dict[str, set[str]] = {}  # names of checks, by exercise

    def prepare(self, exercise: Exercise) -> None:
        settings = exercise.settings
        settings.allow_only("file", "policies", "sources")
        source = self.job.submission.require(settings.text("file"))
        student = self._output(exercise, ".o")
        self._warnings[exercise.name] = self._compiler.compile(source, student)
        self._crashed[exercise.name] = set()

        is_policy = bool(settings.texts("policies"))
        sources = [*_HARNESS, *settings.texts("sources"), *(_POLICY_TESTS if is_policy else [])]
        common = [student, *self._compiler.kit_objects(_LIBRARY)]
        tests = self._compiler.kit_objects(sources)
        self._compiler.link([*common, *tests, "-lcunit"], self._output(exercise, ".test"))
        if is_policy:
            self._compiler.link([*common, "-shared"], self._output(exercise, ".so"))
        self._require_tests(exercise)

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        outcome, passed = self._run_tests(exercise, [check.name], directory)
        if outcome.problem.startswith("crashed"):
            self._crashed[exercise.name].add(check.name)
        if not passed:
            raise Failure(f"{_explain(outcome)}\n(test {check.name})")

    def run_valgrind(self, exercise: Exercise, checks: list[Check], directory: Path) -> None:
        names = [check.name for check in checks]
        outcome, passed = self._run_tests(exercise, names, directory, valgrind=True)
        if outcome.status == _VALGRIND_FOUND_ERRORS:
            raise Failure(f"expected no finding, but Valgrind says:\n{_findings(outcome)}")
        if not passed:
            raise Failure(f"under Valgrind: {_explain(outcome)}")

    def warnings(self, exercise: Exercise) -> str:
        return self._warnings.get(exercise.name, "")

    def diagnose(self, exercise: Exercise) -> str:
        parts = [self._locate_crash(exercise), self.shortest_trace(exercise)]
        return "\n\n".join(filter(None, parts))

    def shortest_trace(self, exercise: Exercise) -> str:
        """What `minibase verify` says of the first policy with which the student's disagrees."""
        if self.job.minibase is None:
            return ""
        plugin = f"./{self._output(exercise, '.so').name}"
        for policy in exercise.settings.texts("policies"):
            command = [str(self.job.minibase), "verify", plugin, "--as", policy]
            outcome = run([*command, *_QUICK_SEARCH], self.job.work, BUILD_LIMITS)
            if outcome.status == 1:
                said = excerpt(outcome.stdout + outcome.stderr, most_lines=80)
                return f"$ minibase verify {plugin} --as {policy}\n{said}"
        return ""

    def _require_tests(self, exercise: Exercise) -> None:
        """A misspelt name in the rubric must not cost every student its points."""
        listing, ran_to_end = self._run_tests(exercise, ["--list"], self.job.work)
        for check in exercise.checks:
            if ran_to_end and f"{check.name}\n" not in listing.stdout:
                raise LabError(f'{exercise.name}: the rubric is wrong: no test "{check.name}"')

    def _locate_crash(self, exercise: Exercise) -> str:
        if not self._crashed.get(exercise.name):
            return ""
        name = min(self._crashed[exercise.name])
        outcome, _ = self._run_tests(exercise, [name], self.job.work, valgrind=True)
        findings = _findings(outcome)
        return f"Valgrind on the crash in {name}:\n{findings}" if findings else ""

    def _output(self, exercise: Exercise, suffix: str) -> Path:
        return self.job.work / f"{exercise.name}{suffix}"

    def _run_tests(
        self, exercise: Exercise, names: list[str], directory: Path, valgrind: bool = False
    ) -> tuple[Outcome, bool]:
        """Also returns whether the tests passed, which only the receipt can show (receipt.c)."""
        receipt = secrets.token_hex(16)
        outcome = run(
            [*(_VALGRIND if valgrind else []), str(self._output(exercise, ".test")), *names],
            directory,
            _valgrind_limits(self.job.lab.limits) if valgrind else self.job.lab.limits,
            environment={
                "LAB_RECEIPT": receipt,
                "MB_TEST_EFFORT": "light" if valgrind else "normal",
                "TMPDIR": str(directory),
            },
        )
        skipped = "# SKIP" in outcome.stdout
        return outcome, outcome.succeeded and receipt in outcome.stdout and not skipped


def _valgrind_limits(limits: Limits) -> Limits:
    return dataclasses.replace(
        limits,
        seconds=limits.seconds * _VALGRIND_SLOWDOWN,
        memory_mib=limits.memory_mib * 2 + 1024,
        output_kib=limits.output_kib * 16,
    )


def _explain(outcome: Outcome) -> str:
    """The harness's own message if the test got as far as failing, else how the program ended."""
    diagnostic = re.search(r"not ok \d+ \S+\n((?:# .*\n)+)", outcome.stdout)
    if diagnostic and not outcome.problem:
        return excerpt(re.sub(r"(?m)^# ", "", diagnostic.group(1)), most_lines=60)
    message = f"expected the test to run to its end, but the program {outcome.ending}"
    last_lines = outcome.stderr.strip().split("\n")[-5:]
    return excerpt("\n".join([message, *last_lines]))


def _findings(outcome: Outcome) -> str:
    said = "\n".join(re.findall(r"==\d+== ?(.*)", outcome.stderr))
    return excerpt(said.partition("Exit program on first error")[0], most_lines=20)
