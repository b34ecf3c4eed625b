"""What a lab implements in order to be graded."""

from __future__ import annotations

import importlib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

from labs.grader.errors import LabError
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


class Checker(ABC):
    """Made once for each job. Its methods raise Failure for the student's faults, and LabError for
    ours. Only `run` is called from several threads at once."""

    def __init__(self, job: Job) -> None:
        self.job = job

    def prepare(self, exercise: Exercise) -> None:
        """Builds what the exercise's checks need. A Failure costs this exercise alone."""

    @abstractmethod
    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        """Returns if the check passes. `directory` is empty, and is removed afterwards."""

    def run_valgrind(self, exercise: Exercise, checks: list[Check], directory: Path) -> None:
        """Repeats checks that have passed, and returns if Valgrind finds nothing."""
        raise LabError(f"the lab {self.job.lab.name} cannot give valgrind_points")

    def warnings(self, exercise: Exercise) -> str:
        """What a successful `prepare` found suspect. It changes no score."""
        return ""

    def diagnose(self, exercise: Exercise) -> str:
        """More help with an exercise in which a check has failed. It changes no score."""
        return ""


def make_checker(job: Job) -> Checker:
    module, _, name = job.lab.checker.partition(":")
    try:
        checker: Checker = getattr(importlib.import_module(module), name)(job)
    except (ImportError, AttributeError) as error:
        raise LabError(f'cannot load the checker "{job.lab.checker}": {error}') from error
    return checker
