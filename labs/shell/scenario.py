"""Reads scenarios/EXERCISE.txt: commands, each with the facts that its answer must state.

The facts are written down, not computed, because these files go to students and a model of the
buffer pool would be the answer. scenarios/README.md describes the notation.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.text import decode
from labs.shell.table import BLOCK_RECORDS, FEWEST_BLOCKS, block_of

_HEADING = re.compile(r"check (\S+) with ([1-9]\d*) frames?")
_COMMAND = re.compile(r"(GET|SET|PIN|UNPIN) (\d+)(?: (same|indented))? -> (.*)", re.IGNORECASE)
_ACCESS = r"(?P<way>hit|read) frame (?P<frame>\d+)(?: evicts (?P<victim>\d+))?"
_OUTCOMES = {
    "GET": re.compile(rf"full|{_ACCESS}"),
    "SET": re.compile(rf"full|{_ACCESS}"),
    "PIN": re.compile(rf"full|{_ACCESS}(?P<already> already)?"),
    "UNPIN": re.compile(r"absent|frame (?P<frame>\d+)(?P<already> already)?"),
}

BLOCKS = 1000  # at most
RECORDS = BLOCKS * BLOCK_RECORDS

# What follows the first word of SET's text. Blanks, letter case and "%" must be kept as they are.
_TEXTS = (
    "Kim Poe, {:02} Pine Rd, age042.",
    "Al  Wu,   {:02} Oak St,  age07.",
    "pat o'NEIL, 5%s #{:02}, age  9 ",
    "Bridget Unpin, {:02} Sunset, 33",
)
# No GET prints this one, so it may hold what a program would have to escape in its answers.
_INDENTED_TEXT = r" Ann Li; C:\new\table; $HOME {0} | *.txt"

# The highest number that each action takes; 0 if it takes none.
_ACTIONS = {
    "end": 0,
    "greeted": 0,
    "succeeded": 0,
    "counted_from_1": 0,
    "saved": RECORDS,
    "alter": RECORDS,
    "written": BLOCKS,
    "unwritten": BLOCKS,
}


@dataclass(frozen=True)
class Command:
    spelling: str  # of the verb, as it is sent
    number: int
    text: str  # of SET; empty for the text that the record has already
    frame: int | None  # None if the command must be refused
    was_read: bool
    victim: int | None
    already: bool  # pinned for PIN, unpinned for UNPIN

    @property
    def verb(self) -> str:
        return self.spelling.upper()

    @property
    def on_record(self) -> bool:
        return self.verb in ("GET", "SET")

    @property
    def block(self) -> int:
        return block_of(self.number) if self.on_record else self.number

    @property
    def line(self) -> str:
        return f"{self.spelling} {self.number}" + (f' "{self.text}"' if self.text else "")


@dataclass(frozen=True)
class Action:
    """Something that the grader does or looks at between commands."""

    name: str
    number: int

    @property
    def on_record(self) -> bool:
        return _ACTIONS[self.name] == RECORDS

    @property
    def block(self) -> int:
        """0 for none."""
        return block_of(self.number) if self.on_record else self.number


@dataclass
class Scenario:
    frames: int
    steps: list[Command | Action] = field(default_factory=list)

    @property
    def blocks(self) -> int:
        """Of the table that it needs."""
        return max([FEWEST_BLOCKS, *(step.block for step in self.steps)])


def make_scenario(frames: int, lines: list[str]) -> Scenario:
    scenario = Scenario(frames)
    for line in lines:
        scenario.steps.append(_read_step(line, scenario))
    return scenario


def load_scenarios(path: Path) -> dict[str, Scenario]:
    """By the name of their check."""
    scenarios: dict[str, Scenario] = {}
    current: Scenario | None = None
    for number, raw in enumerate(decode(path.read_bytes()).split("\n"), 1):
        line = " ".join(raw.partition("#")[0].split())
        try:
            if heading := _HEADING.fullmatch(line):
                if heading[1] in scenarios:
                    raise ValueError(f"the check {heading[1]} is there twice")
                current = scenarios[heading[1]] = Scenario(int(heading[2]))
            elif line and current is None:
                raise ValueError('expected "check NAME with N frames"')
            elif line and current is not None:
                current.steps.append(_read_step(line, current))
        except ValueError as error:
            raise LabError(f"{path}:{number}: {error}") from error
    return scenarios


def _read_step(line: str, scenario: Scenario) -> Command | Action:
    if command := _COMMAND.fullmatch(line):
        if any(isinstance(step, Action) and step.name == "end" for step in scenario.steps):
            raise ValueError('no command can follow "end"')
        read = _read_command(command[1], int(command[2]), command[4], len(scenario.steps) + 1)
        if command[3] and read.verb != "SET":
            raise ValueError(f'only SET can be "{command[3]}"')
        texts = {None: read.text, "same": "", "indented": _INDENTED_TEXT}
        return replace(read, text=texts[command[3] and command[3].lower()])
    name, _, operand = line.partition(" ")
    if name not in _ACTIONS:
        raise ValueError(f'expected "COMMAND N -> FACTS" or one of {", ".join(_ACTIONS)}')
    if _ACTIONS[name] == 0 and operand:
        raise ValueError(f"{name} takes no number")
    if _ACTIONS[name] > 0:
        _check_range(int(operand) if operand.isdigit() else 0, _ACTIONS[name])
    return Action(name, int(operand or 0))


def _read_command(spelling: str, number: int, outcome: str, step: int) -> Command:
    verb = spelling.upper()
    _check_range(number, RECORDS if verb in ("GET", "SET") else BLOCKS)
    match = _OUTCOMES[verb].fullmatch(outcome)
    if match is None:
        raise ValueError(f'"{outcome}" is not an outcome of {verb}')
    facts = match.groupdict()
    # As in the course's own test, the text does not start with the record's number, so a program
    # has to find records by their place.
    text = f"F{block_of(number) % 100:02}-Rec{step % 1000:03}, "
    text += _TEXTS[step % len(_TEXTS)].format(step % 100)
    return Command(
        spelling=spelling,
        number=number,
        text=text if verb == "SET" else "",
        frame=int(facts["frame"]) if facts["frame"] else None,
        was_read=facts.get("way") == "read",
        victim=int(facts["victim"]) if facts.get("victim") else None,
        already=bool(facts.get("already")),
    )


def _check_range(number: int, highest: int) -> None:
    if not 1 <= number <= highest:
        raise ValueError(f"expected a number from 1 to {highest}")
