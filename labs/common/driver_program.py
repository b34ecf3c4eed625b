"""Gives runs to a driver (driver.h), and reads its reports. It judges nothing."""

from __future__ import annotations

import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from labs.grader import process
from labs.grader.process import BUILD_LIMITS, Limits, Outcome
from labs.grader.runs import Run
from labs.grader.text import excerpt

_MOST_REPORT_BYTES = 32 << 20
_ANCHOR = re.compile(r"(?m)^([0-9a-f]+) T _?driver_allocate$")


def read_report(report: str) -> dict[str, str]:
    """The values of a key that was given several times are joined with commas."""
    facts: dict[str, str] = {}
    for fact in filter(None, report.split("\t")):
        key, _, value = fact.partition("=")
        facts[key] = f"{facts[key]}, {value}" if key in facts else value
    return facts


@dataclass(frozen=True)
class Execution:
    reports: list[list[str]]  # for each run, a line for each call that returned
    last_words: list[str]  # if the driver was stopped: why, and at which addresses
    outcome: Outcome

    @property
    def ending(self) -> str:
        """Completes the sentence "The program ..."."""
        is_loop = self.last_words[:1] == ["!loop"]
        return "was stopped in an endless loop" if is_loop else self.outcome.ending

    @property
    def last_errors(self) -> str:
        return excerpt("\n".join(self.outcome.stderr.strip().split("\n")[-5:]))


@dataclass(frozen=True)
class DriverProgram:
    path: Path
    limits: Limits
    wrapper: Sequence[str] = ()  # such as Valgrind and its options
    environment: Mapping[str, str] | None = None

    def execute(self, runs: Sequence[Run], directory: Path) -> Execution:
        """All in one process. If that ends early, the later runs have no reports."""
        calls, reports = directory / "calls", directory / "reports"
        calls.write_text("".join("\n".join(run) + "\n" for run in runs), encoding="utf-8")
        reports.unlink(missing_ok=True)
        command: list[str | Path] = [*self.wrapper, self.path, calls, reports]
        outcome = process.run(command, directory, self.limits, environment=self.environment)
        text = ""
        if reports.is_file():
            with reports.open("rb") as file:
                text = file.read(_MOST_REPORT_BYTES).decode(errors="replace")
        text, stopped, last_words = f"\n{text}".partition("\n!")
        lines = text.split("\n")[1:None if stopped else -1]
        by_run, first = [], 0
        for run in runs:
            by_run.append(lines[first:first + len(run)])
            first += len(run)
        return Execution(by_run, (stopped + last_words).strip().split("\n")[0].split(), outcome)

    def locate(self, execution: Execution, file: str) -> str:
        """Such as "clock.c:41": the latest place in `file`, else in a header. Empty if unknown."""
        tool = ["atos", "-o"] if sys.platform == "darwin" else ["addr2line", "-e"]
        distances = [word for word in execution.last_words if re.fullmatch("[0-9a-f]{16}", word)]
        if not distances or not shutil.which(tool[0]):
            return ""
        anchor = _ANCHOR.search(self._ask("nm", self.path))
        if anchor is None:
            return ""
        # The driver has noted where a call returns to, which is one byte past that call.
        addresses = [hex((int(anchor[1], 16) + int(each, 16) - 1) % 2**64) for each in distances]
        places: list[str] = re.findall(r"[\w.-]+:[1-9]\d*", self._ask(*tool, self.path, *addresses))
        own = [place for place in places if place.startswith(f"{file}:")]
        return next(iter(own + places), "")

    def _ask(self, *command: str | Path) -> str:
        return process.run(command, self.path.parent, BUILD_LIMITS).stdout
