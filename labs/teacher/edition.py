"""A lab as it is for one seed: the files that depend on the seed or on the answer."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from labs.grader.checker import Checker
from labs.grader.grading import Setting, start_job
from labs.grader.kit import Recording, kit_files, recording_file
from labs.grader.rubric import Lab
from labs.teacher.answers import answer_files


@dataclass(frozen=True)
class Edition:
    lab: Lab
    setting: Setting
    checkers: dict[str, Checker]

    def kit(self, hidden: bool) -> dict[str, bytes]:
        """With `hidden` it is Gradescope's, and else the students'."""
        files = kit_files(self.lab, self.setting.build_directory)
        recording: Recording = {}
        for exercise in filter(lambda exercise: exercise.checks, self.lab.exercises):
            checker = self.checkers[exercise.name]
            recording |= checker.record(exercise, hidden and bool(self.setting.seed))
            files |= checker.private_files(exercise) if hidden else {}
        return files | recording_file(self.lab, recording)

    def adapt(self, files: dict[str, bytes]) -> dict[str, bytes]:
        for exercise in self.lab.exercises:
            files = self.checkers[exercise.name].adapt(exercise, files)
        return files


@contextlib.contextmanager
def open_edition(lab: Lab, setting: Setting) -> Iterator[Edition]:
    setting = replace(setting, answer=answer_files(lab))
    with tempfile.TemporaryDirectory(prefix="minibase-lab-") as scratch:
        nothing = Path(scratch, "nothing")
        nothing.mkdir()
        yield Edition(lab, setting, start_job(lab, nothing, Path(scratch, "work"), setting))
