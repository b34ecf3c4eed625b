"""Reads scenarios: short runs that are written by hand, and are what a student reads first.

    check NAME              the runs below belong to this check of the rubric
    start frames=2          begins a run; its "end" is added
    use A; use B            calls, on one line or on several
    use C -> victim=A       after the arrow, facts that the call must report, between commas
    pin 1..9/2              stands for "pin 1; pin 3; pin 5; pin 7; pin 9"; the step is optional

A "#" starts a comment. The check "lru.example" takes the runs of "example" if it has none itself.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.runs import Run
from labs.grader.text import decode

_RANGE = re.compile(r"(\d+)\.\.(\d+)(?:/([1-9]\d*))?")


@dataclass
class WrittenRun:
    place: str  # the file and the line of its start
    calls: list[str] = field(default_factory=list)
    facts: dict[int, dict[str, str]] = field(default_factory=dict)  # by the index of the call

    @property
    def run(self) -> Run:
        return (*self.calls, "end")


def read_written_runs(kit: Path, name: str) -> dict[str, list[WrittenRun]]:
    """By the name of their check."""
    checks: dict[str, list[WrittenRun]] = {}
    runs: list[WrittenRun] | None = None
    for number, line in enumerate(decode((kit / name).read_bytes()).split("\n"), 1):
        for text in filter(str.strip, line.partition("#")[0].split(";")):
            words = text.split()
            if words[0] == "check" and len(words) == 2:
                runs = checks.setdefault(words[1], [])
                continue
            if runs is not None and words[0] == "start":
                runs.append(WrittenRun(f"{name}:{number}"))
            if not runs:
                raise LabError(f'{name}:{number}: expected "check NAME", and then "start"')
            _add_calls(runs[-1], " ".join(words))
    return checks


def _add_calls(written: WrittenRun, text: str) -> None:
    call, _, facts = text.partition(" -> ")
    calls = [call]
    if span := _RANGE.search(call):
        numbers = range(int(span[1]), int(span[2]) + 1, int(span[3] or 1))
        calls = [call.replace(span[0], str(number)) for number in numbers]
    for each in calls:
        if facts:
            pairs = (fact.partition("=") for fact in re.split(r", (?=\w+=)", facts))
            written.facts[len(written.calls)] = {key: value for key, _, value in pairs}
        written.calls.append(each)
