"""What a lab implements in order to be graded."""

from __future__ import annotations

import importlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.kit import Recording
from labs.grader.rubric import Check, Exercise, Lab
from labs.grader.submission import Submission


@dataclass(frozen=True)
class Job:
    """The grading of one submission. Every path is absolute."""

    lab: Lab
    submission: Submission
    kit: Path  # a copy of what students were given, laid out as the source tree: no answer is in it
    work: Path  # for what the checker builds
    cache: Path  # for what depends on the kit alone; other jobs share it, even at the same time
    minibase: Path | None  # the program, where there is one
    seed: str  # the teacher's secret, from which the hidden runs are made; empty for none
    answer: Mapping[str, bytes]  # the files of the right answer; empty in a kit
    recording: Recording  # in a kit, what `Checker.record` gave; it stands in for the answer
    explain: bool  # whether a failure is worth the time that a good message takes


class Checker(ABC):
    """Made once for each job. Its methods raise Failure for the student's faults, and LabError for
    ours."""

    def __init__(self, job: Job) -> None:
        self.job = job

    def prepare(self, exercise: Exercise) -> None:
        """Builds what the exercise's checks need. A Failure costs this exercise alone."""

    def build_extras(self, exercise: Exercise) -> None:
        """After `prepare`, builds what a student may use but no check needs."""

    @abstractmethod
    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        """Returns if the check passes. `directory` is empty, and is removed afterwards."""

    def run_hidden(self, exercise: Exercise, check: Check, directory: Path) -> None:
        """The same with runs made from the job's seed. It is called if `run` has passed."""

    def check_memory(self, exercise: Exercise, checks: list[Check], directory: Path) -> None:
        """Repeats checks that have passed, and returns if there is no memory error and no leak."""
        self.run_valgrind(exercise, checks, directory)

    def run_valgrind(self, exercise: Exercise, checks: list[Check], directory: Path) -> None:
        """The name that `check_memory` has in checkers that were written for release 1.0."""
        raise LabError(f"the lab {self.job.lab.name} cannot give valgrind_points")

    def record(self, exercise: Exercise, hidden: bool) -> Recording:
        """What a kit must know of the answer, for the public runs and perhaps the hidden ones."""
        return {}

    def private_files(self, exercise: Exercise) -> dict[str, bytes]:
        """What Gradescope's kit needs in order to shrink a run, and the students' must not hold."""
        return {}

    def adapt(self, exercise: Exercise, files: dict[str, bytes]) -> dict[str, bytes]:
        """The students' files, or those of the answer, as they are with the job's seed."""
        return files

    def warnings(self, exercise: Exercise) -> str:
        """What a successful `prepare` found suspect. It changes no score."""
        return ""

    def diagnose(self, exercise: Exercise) -> str:
        """More help with an exercise in which a check has failed. It changes no score."""
        return ""


def make_checkers(job: Job) -> dict[str, Checker]:
    """By the name of the exercise. Exercises that name the same class share one object."""
    names = dict.fromkeys(exercise.checker for exercise in job.lab.exercises)
    made = {name: _make_checker(name, job) for name in names}
    return {exercise.name: made[exercise.checker] for exercise in job.lab.exercises}


def _make_checker(name: str, job: Job) -> Checker:
    module, _, class_name = name.partition(":")
    try:
        checker: Checker = getattr(importlib.import_module(module), class_name)(job)
    except (ImportError, AttributeError) as error:
        raise LabError(f'cannot load the checker "{name}": {error}') from error
    return checker
