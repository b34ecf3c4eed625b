"""Grades the hit-rate report: rows of a policy, a pool size and six percentages.

The exercise's setting `report` is the student's file, and each check is named after the exercise of
a policy. The right rows are the answer, so a kit has only their digests. With a seed, the report is
about other pool sizes, so that last term's rows are of no use.
"""

from __future__ import annotations

import re
from pathlib import Path

from labs.common.compiler import Compiler
from labs.common.run_checker import LIBRARY
from labs.grader import process
from labs.grader.checker import Checker
from labs.grader.dice import Dice
from labs.grader.errors import Failure, LabError
from labs.grader.kit import Recording
from labs.grader.rubric import ROOT, Check, Exercise
from labs.grader.runs import digest
from labs.grader.text import excerpt

_SIZES = ("16", "32", "64", "96")
_SEEDED_SIZES = ((26, 31), (33, 63), (65, 95), (97, 124))  # one is drawn from each range
_MENTIONS_OF_SIZES = {"README.md": "with {}, {}, {} and {} frames", "Makefile": "= {} {} {} {}"}
_QUERIES = 6
_SERVER_ROWS = "data/cs186/performance.txt"
_REPLAY = 'zstd -dc data/cs186/six-queries.trace.zst | "$1" "$2"'


class RatesChecker(Checker):
    def prepare(self, exercise: Exercise) -> None:
        self._report(exercise)

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        report = self._report(exercise)
        faults = [self._judge(report, check.name, frames) for frames in self._sizes()]
        if any(faults):
            raise Failure("\n".join(filter(None, faults)))

    def record(self, exercise: Exercise, hidden: bool) -> Recording:
        return {"sizes": self._sizes(), "rows": sorted(map(digest, self._right_rows(exercise)))}

    def adapt(self, exercise: Exercise, files: dict[str, bytes]) -> dict[str, bytes]:
        if not self.job.seed:
            return files
        report = exercise.settings.text("report")
        if files[report] == self.job.answer[report]:
            files = files | {report: "\n".join([*self._right_rows(exercise), ""]).encode()}
        for name, form in _MENTIONS_OF_SIZES.items():
            if name in files:
                old, new = form.format(*_SIZES), form.format(*self._sizes())
                if old.encode() not in files[name]:
                    raise LabError(f'the pool sizes cannot be set: {name} does not say "{old}"')
                files = files | {name: files[name].replace(old.encode(), new.encode())}
        return files

    def _sizes(self) -> list[str]:
        if "sizes" in self.job.recording:
            return self.job.recording["sizes"]
        dice = Dice(self.job.seed, "sizes")
        return [str(dice.between(*ends)) for ends in _SEEDED_SIZES] if self.job.seed else [*_SIZES]

    def _right_rows(self, exercise: Exercise) -> list[str]:
        sizes = self._sizes()
        return [self._right_row(check.name, size) for check in exercise.checks for size in sizes]

    def _right_row(self, policy: str, frames: str) -> str:
        """What the server measured or, for other sizes, what the answer's policy gives."""
        for row in (ROOT / _SERVER_ROWS).read_text().splitlines():
            if row.startswith(f"{policy} {frames} "):
                return row
        source = self.job.answer[self.job.lab.exercise(policy).settings.text("file")]
        compiler = Compiler(self.job.kit, self.job.cache)
        program = compiler.answer_program(source, [*LIBRARY, "labs/hit-rates/rates.c"])
        command = ["sh", "-c", _REPLAY, "sh", str(program), frames]
        outcome = process.run(command, ROOT, process.BUILD_LIMITS)
        if not outcome.succeeded:
            raise LabError(f"cannot work out the right hit rates: {outcome.stderr.strip()}")
        return outcome.stdout.strip()

    def _report(self, exercise: Exercise) -> Path:
        return self.job.submission.require(exercise.settings.text("report"))

    def _judge(self, report: Path, policy: str, frames: str) -> str:
        """What is wrong with the row of this policy and size, if anything."""
        lines = report.read_text(encoding="utf-8").split("\n")
        rows = {
            number: words[2:]
            for number, words in enumerate(map(_words, lines), 1)
            if len(words) > 1 and words[0] == policy and _number(words[1]) == int(frames)
        }
        if not rows:
            return f'expected a row that begins "{policy} {frames}", but {report.name} has none'
        if self.job.answer:
            right = self._right_row(policy, frames)
            digests, expected = [digest(right)], f'"{right}"'
        else:
            digests = self.job.recording["rows"]
            expected = "the rates of a right policy (only the teacher's grader shows them)"
        for number, words in rows.items():
            place = f"{report.name}:{number}"
            rates = [_number(word) for word in words]
            if len(rates) != _QUERIES or None in rates:
                found = excerpt(" ".join(words))
                return f'{place}: expected {_QUERIES} percentages, but found "{found}"'
            row = f"{policy} {frames} " + " ".join(f"{rate:.2f}" for rate in rates)
            if digest(row) not in digests:
                return f'{place}: expected {expected}, but found "{row}"'
        return ""


def _number(word: str) -> float | None:
    try:
        return float(word)
    except ValueError:
        return None


def _words(line: str) -> list[str]:
    """Takes a row as a spreadsheet or a Markdown table has it, too."""
    line = re.sub(r"#.*|[%\"']", "", line).lower()
    words = re.findall(r"[^\s;|]+", line)
    if len(words) == 2 + _QUERIES:
        return [word.rstrip(",").replace(",", ".") for word in words]
    return re.findall(r"[^\s;|,]+", line)
