"""The lab's checker: builds the program once, and plays a scenario for each check."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

from labs.grader.checker import Checker
from labs.grader.errors import Failure, LabError
from labs.grader.process import BUILD_LIMITS, Outcome, run
from labs.grader.rubric import Check, Exercise
from labs.grader.text import excerpt
from labs.shell.program import Program
from labs.shell.scenario import Scenario, load_scenarios
from labs.shell.table import Table
from labs.shell.trial import Trial


class ShellChecker(Checker):
    def prepare(self, exercise: Exercise) -> None:
        self.job.submission.require("run.sh").chmod(0o755)
        outcome = self._build_outcome
        if outcome is not None and not outcome.succeeded:
            output = excerpt(outcome.stdout + outcome.stderr)
            raise Failure(f"expected build.sh to succeed, but it {outcome.ending}:\n{output}")

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        scenario = self._scenario(exercise, check)
        table = Table(directory / "Project1")
        script = self.job.submission.require("run.sh")
        program = Program(script, scenario.frames, directory, self.job.lab.limits)
        trial = Trial(program, table)
        try:
            trial.play(scenario)
        except Failure as failure:
            transcript = excerpt("\n".join(trial.transcript), 80)
            raise Failure(f"{failure}\n$ ./run.sh {scenario.frames}\n{transcript}") from failure
        finally:
            program.finish()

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
