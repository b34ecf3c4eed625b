"""Grades the hit-rate report: rows of a policy, a pool size and six percentages.

An exercise is the report if its settings have `report`, the student's file; each check is then
named after a policy. The right rows are the answer, so a student's kit has only their digests.
"""

from __future__ import annotations

import hashlib
import re
from pathlib import Path

from labs.common.suite import SuiteChecker
from labs.grader.errors import Failure
from labs.grader.rubric import ROOT, Check, Exercise
from labs.grader.text import excerpt

_SIZES = (16, 32, 64, 96)
_QUERIES = 6
_RIGHT_ROWS = "data/cs186/performance.txt"
_DIGESTS = "labs/rate-digests.txt"


class RatesChecker(SuiteChecker):
    def prepare(self, exercise: Exercise) -> None:
        if "report" in exercise.settings:
            self._report(exercise)
        else:
            super().prepare(exercise)

    def run(self, exercise: Exercise, check: Check, directory: Path) -> None:
        if "report" not in exercise.settings:
            super().run(exercise, check, directory)
            return
        report = self._report(exercise)
        faults = [self._judge(report, check.name, frames) for frames in _SIZES]
        if any(faults):
            raise Failure("\n".join(filter(None, faults)))

    def _report(self, exercise: Exercise) -> Path:
        return self.job.submission.require(exercise.settings.text("report"))

    def _judge(self, report: Path, policy: str, frames: int) -> str:
        """What is wrong with the row of this policy and size, if anything."""
        start = f"{policy} {frames} "
        lines = report.read_text(encoding="utf-8").split("\n")
        rows = {
            number: words[2:]
            for number, words in enumerate(map(_words, lines), 1)
            if len(words) > 1 and words[0] == policy and _number(words[1]) == frames
        }
        if not rows:
            return f'expected a row that begins "{start.strip()}", but {report.name} has none'
        digests = (self.job.kit / _DIGESTS).read_text().split()
        for number, words in rows.items():
            place = f"{report.name}:{number}"
            rates = [_number(word) for word in words]
            if len(rates) != _QUERIES or None in rates:
                found = excerpt(" ".join(words))
                return f'{place}: expected {_QUERIES} percentages, but found "{found}"'
            row = start + " ".join(f"{rate:.2f}" for rate in rates)
            if hashlib.sha256(row.encode()).hexdigest() not in digests:
                return f'{place}: expected {_right_row(start)}, but found "{row}"'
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


def _right_row(start: str) -> str:
    if (ROOT / _RIGHT_ROWS).exists():
        for row in (ROOT / _RIGHT_ROWS).read_text().splitlines():
            if row.startswith(start):
                return f'"{row}"'
    return "the rates that the server measured (only the teacher's grader shows them)"
