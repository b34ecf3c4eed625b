"""Grades a file of C by what it does in runs of calls.

The file is linked with a driver (driver.h), which makes the calls and reports facts. The verdict is
reached here, in the grader's process. A lab subclasses RunChecker, and gives `random_runs` and
`judge`. An exercise's settings are:
  file       the student's file
  sources    patterns for the kit's files that it is linked with, the lab's driver among them
  scenarios  optional: the kit's file of written runs (written_runs.py)
"""

from __future__ import annotations

import shutil
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from labs.common import memory_tools
from labs.common.compiler import Compiler
from labs.common.driver_program import DriverProgram, Execution, read_report
from labs.common.written_runs import WrittenRun, read_written_runs
from labs.grader.checker import Checker, Job
from labs.grader.dice import Dice
from labs.grader.errors import Failure, LabError, Unavailable
from labs.grader.rubric import Check, Exercise
from labs.grader.runs import Run, fold, shrink, up_to, weight
from labs.grader.text import excerpt

LIBRARY = ["base/*.c", "policy/*.c"]

_COUNT_STEPS = ["-fsanitize-coverage=trace-pc"]
_DISGUISES = 6  # of each scenario, among the hidden runs
_SHRINKING_CALLS = 150_000
_SHRINKING_ENDS = 12  # crashes and endless loops, each of which costs a process
_MEMORY_CALLS = 1200  # of each check, under Valgrind
_CALLS_SHOWN = 40


class Wrong(Exception):
    """The verdict of a judge: the call at `index` of a run did not do what it must."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True)
class Fault:
    run: Run
    reports: list[str]  # of the calls that returned
    index: int  # of the call that went wrong
    message: str
    fatal: Execution | None = None  # if the program ended in that call

    @property
    def met_a_limit(self) -> bool:
        """Then each further try would run up to that limit again."""
        problem = self.fatal.outcome.problem if self.fatal else ""
        return bool(problem) and not problem.startswith("crashed")


class RunChecker(Checker):
    settings: Sequence[str] = ("file", "sources", "scenarios")
    scenarios = ""  # the file of written runs, if the settings name none
    sizes: Sequence[str] = ("frames", "times")  # the options that shrinking may lower

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.compiler = Compiler(job.kit, job.cache)
        self._warnings: dict[str, str] = {}  # by exercise
        self._crashes: dict[str, Run] = {}  # the first of each exercise
        self._scenarios: dict[str, dict[str, list[WrittenRun]]] = {}  # by file
        self._runs: dict[tuple[str, str, str], list[Run]] = {}  # by seed, exercise and check

    # ---- What a lab gives ----

    @abstractmethod
    def random_runs(self, exercise: Exercise, check: Check, dice: Dice) -> list[Run]:
        """Short ones first. A check that has only scenarios gets none."""

    @abstractmethod
    def judge(self, exercise: Exercise, run: Run, reports: list[str]) -> None:
        """Raises Wrong at the first call whose report is wrong. If the program ended early, there
        are fewer reports than calls, and that is not the judge's concern."""

    def disguise(self, run: Run, dice: Dice) -> Run:
        """A scenario with other names or numbers, so that its answers cannot be copied."""
        return run

    def foresee(self, exercise: Exercise, runs: Sequence[Run], directory: Path) -> None:
        """Hears of runs before they are judged."""

    def can_judge_new_runs(self, exercise: Exercise) -> bool:
        """If not, only a run that ends the program can be shrunk."""
        return True

    def summarise(self, facts: dict[str, str]) -> str:
        """What a failure shows beside a call that went well."""
        return ", ".join(f"{key}={value}" for key, value in facts.items())

    def illustrate(self, exercise: Exercise, fault: Fault) -> str:
        """What a failure shows below the calls, such as a drawing."""
        return ""

    # ---- Building ----

    def prepare(self, exercise: Exercise) -> None:
        exercise.settings.allow_only(*self.settings)
        self._warnings[exercise.name] = self._build(exercise, self.compiler, ".test")

    def warnings(self, exercise: Exercise) -> str:
        return self._warnings.get(exercise.name, "")

    def sources(self, exercise: Exercise) -> list[str]:
        return [*LIBRARY, "labs/common/driver.c", *exercise.settings.texts("sources")]

    def program(self, exercise: Exercise, suffix: str = ".test") -> DriverProgram:
        return DriverProgram(self.job.work / f"{exercise.name}{suffix}", self.job.lab.limits)

    def _build(self, exercise: Exercise, compiler: Compiler, suffix: str) -> str:
        source = self.job.submission.require(exercise.settings.text("file"))
        target = self.program(exercise, suffix).path
        student = Path(f"{target}.o")
        warnings = compiler.compile(source, student, _COUNT_STEPS)
        compiler.link([student, *compiler.kit_objects(self.sources(exercise))], target)
        return warnings

    # ---- The runs of a check ----

    def written_runs(self, exercise: Exercise, check: Check) -> list[WrittenRun]:
        name = exercise.settings.text("scenarios", self.scenarios)
        if name not in self._scenarios:
            self._scenarios[name] = read_written_runs(self.job.kit, name) if name else {}
        checks = self._scenarios[name]
        return checks.get(check.name if check.name in checks else check.name.partition(".")[2], [])

    def runs(self, exercise: Exercise, check: Check, seed: str) -> list[Run]:
        """The public ones if `seed` is empty, else the hidden ones."""
        key = (seed, exercise.name, check.name)
        if key not in self._runs:
            dice = Dice(*key)
            runs = [written.run for written in self.written_runs(exercise, check)]
            if seed:
                runs = [self.disguise(run, dice) for run in runs * _DISGUISES]
            self._runs[key] = list(dict.fromkeys(runs + self.random_runs(exercise, check, dice)))
        if not self._runs[key]:  # a misspelt name must not give every student its points
            raise LabError(f'{exercise.name}: the rubric is wrong: no test "{check.name}"')
        return self._runs[key]

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        self._run_all(exercise, check, self.runs(exercise, check, ""), directory)

    def run_hidden(self, exercise: Exercise, check: Check, directory: Path) -> None:
        self._run_all(exercise, check, self.runs(exercise, check, self.job.seed), directory)

    def _run_all(self, exercise: Exercise, check: Check, runs: list[Run], directory: Path) -> None:
        fault = self._shortest_fault(exercise, runs, directory)
        if fault is None:
            return
        if not self.job.explain:
            raise Failure(fault.message)
        written = self.written_runs(exercise, check)
        places = [each.place for each in written if each.run == fault.run]
        alone: Fault | None = fault
        if not fault.met_a_limit:
            alone = self._shortest_fault(exercise, [fault.run], directory)
        if alone is None:
            note = "This run fails only after others. Is a variable global, or not initialised?"
        else:
            fault = self._shrunk(exercise, alone, directory)
            note = f"The scenario is at kit/{places[0]}." if places else ""
        if fault.fatal and fault.fatal.ending.startswith("crashed"):
            self._crashes.setdefault(exercise.name, fault.run)
        calls = "".join(f"{call}\n" for call in up_to(fault.run, fault.index))
        (self.job.work / f"{check.name}.calls").write_text(calls, encoding="utf-8")
        parts = [self._describe(exercise, fault), note, f"(test {check.name})"]
        raise Failure("\n".join(filter(None, parts)))

    def _shortest_fault(
        self, exercise: Exercise, runs: Sequence[Run], directory: Path
    ) -> Fault | None:
        execution = self.program(exercise).execute(runs, directory)
        faults = self._faults(exercise, runs, execution, directory)
        return min(faults, key=lambda fault: fault.index) if faults else None

    def _faults(
        self, exercise: Exercise, runs: Sequence[Run], execution: Execution, directory: Path
    ) -> list[Fault]:
        self.foresee(exercise, runs, directory)
        faults = []
        for run, reports in zip(runs, execution.reports):
            try:
                self.judge(exercise, run, reports)
            except Wrong as wrong:
                faults.append(Fault(run, reports, wrong.index, str(wrong)))
            except (LookupError, ValueError):
                message = "expected a report from the driver, but it is damaged"
                faults.append(Fault(run, reports, max(len(reports) - 1, 0), message))
            if len(reports) < len(run):
                message = f"expected the call to return, but the program {execution.ending}"
                return [*faults, Fault(run, reports, len(reports), message, execution)]
        if not faults and not execution.outcome.succeeded:
            message = f"expected a clean end, but the program {execution.ending}"
            faults.append(Fault(run, reports, len(run) - 1, message, execution))
        return faults

    def _shrunk(self, exercise: Exercise, fault: Fault, directory: Path) -> Fault:
        if fault.met_a_limit or not (fault.fatal or self.can_judge_new_runs(exercise)):
            return fault
        ends = 0

        def find_failing(runs: list[Run]) -> Run | None:
            nonlocal ends
            found = ends < _SHRINKING_ENDS and self._shortest_fault(exercise, runs, directory)
            if not found:
                return None
            ends += found.fatal is not None
            return up_to(found.run, found.index)

        start = up_to(fault.run, fault.index)
        shortest = shrink(start, find_failing, self.sizes, _SHRINKING_CALLS)
        return self._shortest_fault(exercise, [shortest], directory) or fault

    def _describe(self, exercise: Exercise, fault: Fault) -> str:
        lines = [f"{fault.run[fault.index]}: {fault.message}"]
        if fault.fatal:
            place = self.program(exercise).locate(fault.fatal, exercise.settings.text("file"))
            lines[0] += f", near {place}" if place else ""
            lines += filter(None, [fault.fatal.last_errors])
        calls = []
        for first, last, call in fold(fault.run[:fault.index]):
            many = f"({last - first + 1} calls)"
            remark = many if first < last else self.summarise(read_report(fault.reports[first]))
            calls.append(f"{first:4}  {call:<26} {remark}".rstrip())
        if len(calls) > _CALLS_SHOWN:
            calls[1:-_CALLS_SHOWN] = ["      ..."]
        calls.append(f"{fault.index:4}  {fault.run[fault.index]:<26} <-- here")
        return excerpt("\n".join([*lines, *calls, self.illustrate(exercise, fault)]), 120)

    # ---- Memory ----

    def check_memory(self, exercise: Exercise, checks: list[Check], directory: Path) -> None:
        runs = [run for check in checks for run in _sample(self.runs(exercise, check, ""))]
        if shutil.which("valgrind"):
            execution = memory_tools.under_valgrind(self.program(exercise)).execute(runs, directory)
        else:
            runs *= 2
            execution = self._sanitized(exercise).execute(runs, directory)
        if found := memory_tools.findings(execution) or memory_tools.growth(execution):
            raise Failure(f"expected no finding, but {found}")
        for fault in self._faults(exercise, runs, execution, directory):
            raise Failure(f"while memory was checked, {self._describe(exercise, fault)}")

    def _sanitized(self, exercise: Exercise) -> DriverProgram:
        compiler = Compiler(self.job.kit, self.job.cache, memory_tools.SANITIZER_FLAGS)
        try:
            self._build(exercise, compiler, ".asan")
        except (Failure, LabError) as error:
            raise Unavailable(
                "these points were not given, because Valgrind is not installed and the compiler"
                " has no AddressSanitizer; install one of them"
            ) from error
        return memory_tools.under_sanitizer(self.program(exercise, ".asan"))

    def diagnose(self, exercise: Exercise) -> str:
        if exercise.name not in self._crashes or not shutil.which("valgrind"):
            return ""
        program = memory_tools.under_valgrind(self.program(exercise))
        execution = program.execute([self._crashes[exercise.name]], self.job.work)
        found = memory_tools.findings(execution)
        return found and f"On the first crash, {found}"


def _sample(runs: list[Run]) -> list[Run]:
    """As many as Valgrind has time for: the first, and then some from all parts of the list."""
    chosen, calls = runs[:1], 0
    for run in Dice().shuffled(runs[1:]):
        if calls + weight(run) <= _MEMORY_CALLS:
            chosen.append(run)
            calls += weight(run)
    return chosen
