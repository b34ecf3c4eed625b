"""The lab's checker: builds the program once, and plays a scenario for each check."""

from __future__ import annotations

import tempfile
from functools import cached_property
from pathlib import Path

from labs.grader.checker import Checker
from labs.grader.errors import Failure, LabError
from labs.grader.process import BUILD_LIMITS, Outcome, run
from labs.grader.rubric import Check, Exercise
from labs.grader.text import excerpt
from labs.shell.output import Habits
from labs.shell.program import Program
from labs.shell.scenario import Scenario, load_scenarios
from labs.shell.table import Table
from labs.shell.trial import Trial

_TABLE_FOLDER = "Project1"


class ShellChecker(Checker):
    def prepare(self, exercise: Exercise) -> None:
        self.job.submission.require("run.sh").chmod(0o755)
        outcome = self._build_outcome
        if outcome is not None and not outcome.succeeded:
            output = excerpt(outcome.stdout + outcome.stderr)
            raise Failure(f"expected build.sh to succeed, but it {outcome.ending}:\n{output}")

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        scenario = self._scenario(exercise, check)
        habits = self._habits  # before the program's clock starts
        table = Table(directory / _TABLE_FOLDER)
        program = self._start(scenario.frames, directory)
        trial = Trial(program, table, habits)
        try:
            trial.play(scenario)
        except Failure as failure:
            lines = [str(failure), f"$ ./run.sh {scenario.frames}", *trial.transcript]
            if errors := program.finish().stderr.strip():
                lines += ["On standard error, which is not graded:", excerpt(errors, 10)]
            raise Failure(excerpt("\n".join(lines), 100)) from failure
        finally:
            program.finish()

    def _start(self, frames: int, directory: Path) -> Program:
        script = self.job.submission.require("run.sh")
        return Program(script, frames, directory, self.job.lab.limits)

    @cached_property
    def _habits(self) -> Habits:
        """They must be known beforehand: a prompt that has not come yet looks like none."""
        records = range(1, 5)
        with tempfile.TemporaryDirectory(prefix="minibase-check-") as directory:
            Table(Path(directory, _TABLE_FOLDER))
            program = self._start(3, Path(directory))
            for record in records:
                program.send(f"GET {record}")
            program.finish()
            return program.output().habits(len(records))

    @cached_property
    def _build_outcome(self) -> Outcome | None:
        """None for a program that needs no building."""
        script = self.job.submission.directory / "build.sh"
        if not script.exists():
            return None
        script.chmod(0o755)
        return run([script], script.parent, BUILD_LIMITS)

    def _scenario(self, exercise: Exercise, check: Check) -> Scenario:
        path = self.job.lab.directory / "scenarios" / f"{exercise.name}.txt"
        scenario = load_scenarios(path).get(check.name)
        if scenario is None or not scenario.steps:
            raise LabError(f"{path}: there are no steps for the check {check.name}")
        return scenario
