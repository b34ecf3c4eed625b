"""Runs a lab's checks on one submission and adds up the points."""

from __future__ import annotations

import enum
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from labs.grader.checker import Checker, Job, make_checkers
from labs.grader.errors import Failure, Unavailable
from labs.grader.kit import kit_files, load_recording, write_files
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
    public: list[CheckResult] | None = None  # with a seed: the results without the hidden runs

    @property
    def score(self) -> float:
        return round(sum(result.score for result in self.results), 2)

    @property
    def points(self) -> float:
        return round(sum(result.check.points for result in self.results), 2)


@dataclass(frozen=True)
class Setting:
    """What a job needs besides the lab and the submission; see Job."""

    build_directory: Path
    cache: Path
    minibase: Path | None = None
    seed: str = ""
    answer: Mapping[str, bytes] = field(default_factory=dict)
    explain: bool = True


def start_job(lab: Lab, source: Path, work: Path, setting: Setting) -> dict[str, Checker]:
    """Copies the kit and the submission into the empty folder `work`. Returns the checker of each
    exercise, by its name."""
    submission = collect(lab, source, work / "submission")
    write_files(kit_files(lab, setting.build_directory), work / "kit")
    setting.cache.mkdir(parents=True, exist_ok=True)
    job = Job(
        lab=lab,
        submission=submission,
        kit=work / "kit",
        work=work,
        cache=setting.cache,
        minibase=setting.minibase,
        seed=setting.seed,
        answer=setting.answer,
        recording=load_recording(lab),
        explain=setting.explain,
    )
    return make_checkers(job)


def grade_exercise(checker: Checker, exercise: Exercise) -> ExerciseResult:
    """One program runs at a time, so that grading needs the memory of one."""
    if not exercise.checks:
        return ExerciseResult(exercise, [])
    try:
        checker.prepare(exercise)
    except Failure as failure:
        checks = exercise.checks + [_memory_check(exercise)] * (exercise.valgrind_points > 0)
        results = [CheckResult(check, Verdict.NOT_RUN) for check in checks]
        return ExerciseResult(exercise, results, obstacle=str(failure))

    public = [run_check(checker, exercise, check) for check in exercise.checks]
    # Students see the diagnosis at once, so it is made before any hidden run.
    diagnosis = checker.diagnose(exercise) if len(_passed(public)) < len(public) else ""
    results = [_with_hidden_runs(checker, exercise, result) for result in public]
    if exercise.valgrind_points > 0:
        memory = check_memory(checker, exercise, _passed(public))
        public.append(_in_proportion(memory, public))
        results.append(_in_proportion(memory, results))
    remarks = "\n\n".join(filter(None, [diagnosis, checker.warnings(exercise)]))
    return ExerciseResult(exercise, results, "", remarks, public if checker.job.seed else None)


def run_check(checker: Checker, exercise: Exercise, check: Check) -> CheckResult:
    return _attempt(check, lambda directory: checker.run(exercise, check, directory))


def _with_hidden_runs(checker: Checker, exercise: Exercise, public: CheckResult) -> CheckResult:
    if not checker.job.seed or public.verdict is not Verdict.PASSED:
        return public
    check = public.check
    result = _attempt(check, lambda directory: checker.run_hidden(exercise, check, directory))
    return replace(result, message=result.message and f"In a hidden run: {result.message}")


def check_memory(checker: Checker, exercise: Exercise, passed: list[Check]) -> CheckResult:
    """Only checks that have passed are repeated, so that one fault is not reported twice."""
    check = _memory_check(exercise)
    if not passed:
        return CheckResult(check, Verdict.NOT_RUN, message="no check has passed yet")
    return _attempt(check, lambda directory: checker.check_memory(exercise, passed, directory))


def _in_proportion(memory: CheckResult, results: list[CheckResult]) -> CheckResult:
    """Code that does nothing has no memory error, but must earn nothing by that."""
    passed, count = len(_passed(results)), len(results)
    if memory.verdict is not Verdict.PASSED or passed == count:
        return memory
    message = f"clean, but only {passed} of the {count} checks have passed"
    score = round(memory.score * passed / count, 2)
    return CheckResult(memory.check, Verdict.PARTIAL, score, message)


def _passed(results: list[CheckResult]) -> list[Check]:
    return [result.check for result in results if result.verdict is Verdict.PASSED]


def _memory_check(exercise: Exercise) -> Check:
    return Check(VALGRIND_CHECK, "No memory error and no leak", exercise.valgrind_points)


def _attempt(check: Check, action: Callable[[Path], None]) -> CheckResult:
    with tempfile.TemporaryDirectory(prefix="minibase-check-") as directory:
        try:
            action(Path(directory))
        except Failure as failure:
            return CheckResult(check, Verdict.FAILED, message=str(failure))
        except Unavailable as lack:
            return CheckResult(check, Verdict.NOT_RUN, message=str(lack))
    return CheckResult(check, Verdict.PASSED, check.points)
