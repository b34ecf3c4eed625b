"""For a lab in which every call has one right result: the judge compares with the answer.

The teacher's grader links the answer with the same driver, and so can judge any run. So can the one
on Gradescope, which has the answer in a compressed file that no submission can #include. A
student's kit has only a recording of the answer's reports in the runs of the checks. It cannot
judge a shortened run, so it shows the shortest of the many runs that fail.
"""

from __future__ import annotations

import gzip
import tempfile
from collections.abc import Sequence
from pathlib import Path

from labs.common.driver_program import DriverProgram, read_report
from labs.common.run_checker import RunChecker, Wrong
from labs.grader.checker import Job
from labs.grader.errors import LabError
from labs.grader.kit import Recording, compress
from labs.grader.process import BUILD_LIMITS
from labs.grader.rubric import ROOT, Check, Exercise
from labs.grader.runs import Run, digest, option


class ReferenceChecker(RunChecker):
    # A run that starts with "watch=KEY,KEY" is judged only by those facts and by these, so that one
    # fault does not cost every check. Any other run is judged by all its facts.
    always_watched: Sequence[str] = ()

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._expected = dict(job.recording)
        self._references: dict[str, DriverProgram] = {}  # by exercise

    def foresee(self, exercise: Exercise, runs: Sequence[Run], directory: Path) -> None:
        unknown = [run for run in runs if digest(exercise.name, *run) not in self._expected]
        if not unknown or not self.can_judge_new_runs(exercise):
            return
        if exercise.name not in self._references:
            path = self.compiler.answer_program(self._answer(exercise), self.sources(exercise))
            self._references[exercise.name] = DriverProgram(path, BUILD_LIMITS)
        execution = self._references[exercise.name].execute(unknown, directory)
        (directory / "reports").unlink(missing_ok=True)  # no submission may find them
        if not execution.outcome.succeeded:
            said = execution.last_errors
            raise LabError(f"{exercise.name}: the lab's own answer {execution.ending}\n{said}")
        for run, reports in zip(unknown, execution.reports):
            self._expected[digest(exercise.name, *run)] = reports

    def can_judge_new_runs(self, exercise: Exercise) -> bool:
        return bool(self.job.answer) or (ROOT / self._packed_name(exercise)).exists()

    def private_files(self, exercise: Exercise) -> dict[str, bytes]:
        return {self._packed_name(exercise): compress(self._answer(exercise))}

    def _packed_name(self, exercise: Exercise) -> str:
        return f"labs/{self.job.lab.name}/judges/{exercise.name}.gz"

    def _answer(self, exercise: Exercise) -> bytes:
        if self.job.answer:
            return self.job.answer[exercise.settings.text("file")]
        return gzip.decompress((ROOT / self._packed_name(exercise)).read_bytes())

    def runs(self, exercise: Exercise, check: Check, seed: str) -> list[Run]:
        runs = super().runs(exercise, check, seed)
        keys = (digest(exercise.name, *run) for run in runs)
        if not self.job.answer and any(key not in self._expected for key in keys):
            raise LabError(f"this kit has no recording of a run of {check.name}; make it again")
        return runs

    def record(self, exercise: Exercise, hidden: bool) -> Recording:
        seeds = ["", self.job.seed] if hidden else [""]
        runs = [
            run
            for check in exercise.checks
            for seed in seeds
            for run in self.runs(exercise, check, seed)
        ]
        with tempfile.TemporaryDirectory(prefix="minibase-record-") as directory:
            self.foresee(exercise, runs, Path(directory))
        for check in exercise.checks:
            self._require_written_facts(exercise, check)
        return {key: self._expected[key] for key in (digest(exercise.name, *run) for run in runs)}

    def _require_written_facts(self, exercise: Exercise, check: Check) -> None:
        """What a scenario tells its reader must be what the answer does."""
        for written in self.written_runs(exercise, check):
            reports = self._expected[digest(exercise.name, *written.run)]
            for index, stated in written.facts.items():
                actual = read_report(reports[index])
                if any(actual.get(key, "nothing") != value for key, value in stated.items()):
                    call = written.calls[index]
                    raise LabError(f'{written.place}: for "{call}" the answer reports {actual}')

    def judge(self, exercise: Exercise, run: Run, reports: list[str]) -> None:
        right = self._expected.get(digest(exercise.name, *run), reports)
        if right == reports:
            return
        watched = {*self.always_watched, *option(run[0], "watch").split(",")}
        first_sign = ""
        for index, (ours, theirs) in enumerate(zip(right, reports)):
            differences = _differences(ours, theirs) if ours != theirs else {}
            if differences and (" watch=" not in run[0] or watched & differences.keys()):
                raise Wrong(index, "\n".join(differences.values()) + first_sign)
            if differences and not first_sign:
                said = "\n  ".join(differences.values())
                first_sign = f'\nThe cause may be call {index}, "{run[index]}":\n  {said}'


def _differences(right: str, report: str) -> dict[str, str]:
    expected, actual = read_report(right), read_report(report)
    return {
        key: f"expected {key}={expected.get(key, 'nothing')}, but got {actual.get(key, 'nothing')}"
        for key in expected | actual
        if expected.get(key) != actual.get(key)
    }
