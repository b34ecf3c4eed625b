"""The lab's checker: builds the program once, and plays scenarios and random runs against it."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from labs.grader import process
from labs.grader.checker import Checker
from labs.grader.dice import Dice
from labs.grader.errors import Failure, LabError
from labs.grader.kit import Recording
from labs.grader.rubric import ROOT, Check, Exercise
from labs.grader.runs import Run, digest, option, shrink, up_to
from labs.grader.text import excerpt
from labs.shell import own_work
from labs.shell.output import Habits
from labs.shell.program import Program
from labs.shell.random_commands import disguise, random_runs
from labs.shell.scenario import Scenario, load_scenarios, make_scenario
from labs.shell.table import Table
from labs.shell.trial import Trial

_TABLE_FOLDER = "Project1"
_MODEL = "labs/teacher/shell_model.py"
_RANDOM_CHECK = "random"
_SHRINKING_STARTS = 120
_TRANSCRIPT_LINES = 60


class Mishap(Failure):
    """A scenario has failed."""

    def __init__(self, message: str, commands: int, met_a_limit: bool) -> None:
        super().__init__(message)
        self.commands = commands  # that were answered rightly before
        self.met_a_limit = met_a_limit


class ShellChecker(Checker):
    def prepare(self, exercise: Exercise) -> None:
        self.job.submission.require("run.sh").chmod(0o755)
        outcome = self._build_outcome
        if outcome is not None and not outcome.succeeded:
            output = excerpt(outcome.stdout + outcome.stderr)
            raise Failure(f"expected build.sh to succeed, but it {outcome.ending}:\n{output}")

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        if check.name == _RANDOM_CHECK:
            self._play_random_runs(exercise, "")
        else:
            self._play(self._written_scenario(exercise, check))

    def run_hidden(self, exercise: Exercise, check: Check, directory: Path) -> None:
        if check.name == _RANDOM_CHECK:
            self._play_random_runs(exercise, self.job.seed)
        else:
            dice = Dice(self.job.seed, exercise.name, check.name)
            self._play(disguise(self._written_scenario(exercise, check), dice))

    def record(self, exercise: Exercise, hidden: bool) -> Recording:
        seeds = ["", self.job.seed] if hidden else [""]
        runs = [run for seed in seeds for run in _random_runs(exercise, seed)]
        return {digest(*run): self._steps(run) for run in runs}

    def private_files(self, exercise: Exercise) -> dict[str, bytes]:
        return {_MODEL: (ROOT / _MODEL).read_bytes()}

    def _play(self, scenario: Scenario) -> None:
        habits = self._habits  # before the program's clock starts
        if isinstance(habits, Failure):
            raise habits
        with tempfile.TemporaryDirectory(prefix="minibase-check-") as directory:
            table = Table(Path(directory, _TABLE_FOLDER), scenario.blocks)
            program = self._start(scenario.frames, Path(directory))
            trial = Trial(program, table, habits)
            try:
                trial.play(scenario)
            except Failure as failure:
                outcome = program.finish()
                lines = [str(failure), f"$ ./run.sh {scenario.frames}", *trial.transcript]
                if len(trial.transcript) > _TRANSCRIPT_LINES:
                    lines[2:-_TRANSCRIPT_LINES] = ["..."]
                if errors := outcome.stderr.strip():
                    lines += ["On standard error, which is not graded:", excerpt(errors, 10)]
                message = excerpt("\n".join(lines), 100)
                raise Mishap(message, trial.judged, bool(outcome.problem)) from failure
            finally:
                program.finish()

    def _play_random_runs(self, exercise: Exercise, seed: str) -> None:
        for run in _random_runs(exercise, seed):
            mishap = self._attempt(run)
            if mishap is None:
                continue
            # A student's kit does not know the right answers in a shortened run.
            if (ROOT / _MODEL).exists() and self.job.explain and not mishap.met_a_limit:
                mishap = self._attempt(self._shrunk(up_to(run, mishap.commands + 1))) or mishap
            raise mishap

    def _attempt(self, run: Run) -> Mishap | None:
        try:
            self._play(make_scenario(int(option(run[0], "frames")), self._steps(run)))
        except Mishap as mishap:
            return mishap
        return None

    def _shrunk(self, run: Run) -> Run:
        starts = iter(range(_SHRINKING_STARTS))

        def find_failing(runs: list[Run]) -> Run | None:
            for candidate, _ in zip(runs, starts):
                if mishap := self._attempt(candidate):
                    return up_to(candidate, mishap.commands + 1)
            return None

        return shrink(run, find_failing, ["frames"], budget=200_000)

    def _steps(self, run: Run) -> list[str]:
        if not (ROOT / _MODEL).exists():
            if digest(*run) not in self.job.recording:
                raise LabError("this kit has no recording of a random run; make it again")
            return self.job.recording[digest(*run)]
        from labs.teacher.shell_model import scenario_steps

        return scenario_steps(run)

    def _start(self, frames: int, directory: Path) -> Program:
        script = self.job.submission.require("run.sh")
        return Program(script, frames, directory, self.job.lab.limits, self._environment)

    @cached_property
    def _environment(self) -> dict[str, str]:
        return own_work.environment_without_minibase(self.job.work / "bin")

    @cached_property
    def _habits(self) -> Habits | Failure:
        """They must be known beforehand: a prompt that has not come yet looks like none. A Failure
        is one that every check would meet."""
        records = range(1, 5)
        with tempfile.TemporaryDirectory(prefix="minibase-check-") as directory:
            Table(Path(directory, _TABLE_FOLDER))
            program = self._start(3, Path(directory))
            for record in records:
                program.send(f"GET {record}")
            is_borrowed = any(map(own_work.is_minibase, program.processes_at_work()))
            outcome = program.finish()
            if is_borrowed or own_work.REFUSAL in outcome.stderr:
                return Failure(own_work.REFUSAL)
            if outcome.problem.startswith(("was still running", "used")):
                problem = f"it {outcome.problem}"
                return Failure(f"expected the program to end after four GETs, but {problem}")
            return program.output().habits(len(records))

    @cached_property
    def _build_outcome(self) -> process.Outcome | None:
        """None for a program that needs no building."""
        script = self.job.submission.directory / "build.sh"
        if not script.exists():
            return None
        script.chmod(0o755)
        memory_mib = max(process.BUILD_LIMITS.memory_mib, self.job.lab.limits.memory_mib)
        limits = replace(process.BUILD_LIMITS, memory_mib=memory_mib)
        return process.run([script], script.parent, limits, environment=self._environment)

    def _written_scenario(self, exercise: Exercise, check: Check) -> Scenario:
        path = self.job.lab.directory / "scenarios" / f"{exercise.name}.txt"
        scenario = load_scenarios(path).get(check.name)
        if scenario is None or not scenario.steps:
            raise LabError(f"{path}: there are no steps for the check {check.name}")
        return scenario


def _random_runs(exercise: Exercise, seed: str) -> list[Run]:
    has_them = any(check.name == _RANDOM_CHECK for check in exercise.checks)
    return random_runs(exercise.name, Dice(seed, exercise.name)) if has_them else []
