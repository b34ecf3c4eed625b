"""Finds the answers among the lines that a program prints.

A program that prompts for every command may answer in several lines, up to its next prompt. For any
other, each line is an answer.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import dropwhile

from labs.shell.facts import read_facts

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_GREETING = re.compile(r"\bready\b", re.IGNORECASE)
_PROMPT = re.compile(r"\bready\b|\b(?:enter|next|type)\b.{0,30}\bcommand", re.IGNORECASE)
_RULE = re.compile(r"[\W_]*")
_ECHO = re.compile(r'\W*(?:\w+[:>] *)?(?:GET|SET|PIN|UNPIN) \d+(?: ".*")?\s*', re.IGNORECASE)


@dataclass(frozen=True)
class Habits:
    """How a program writes its answers."""

    ends_with_prompt: bool = False  # each answer does
    opening_lines: int = 0  # those up to the ready line, if it comes once and holds no answer
    counts_from_0: bool = False  # frames; that costs one check, not all


@dataclass(frozen=True)
class Output:
    text: str
    has_ended: bool  # else its last line may be unfinished

    def has_greeting(self) -> bool:
        return any(map(_GREETING.search, self._lines()))

    def habits(self, commands: int) -> Habits:
        """Learnt from a whole run on a new pool, in which the first command is a GET."""
        ends_with_prompt = sum(bool(_PROMPT.search(line)) for line in self._lines()) >= commands
        habits = Habits(ends_with_prompt, 0 if ends_with_prompt else self._count_opening_lines())
        first_answer = next(self.answers(habits), "")
        return replace(habits, counts_from_0=read_facts(first_answer).frames == {0})

    def answers(self, habits: Habits) -> Iterator[str]:
        """Those that are complete."""
        lines = self._lines()[habits.opening_lines :]
        if not habits.opening_lines:
            lines = list(dropwhile(_is_banner, lines))
        if habits.ends_with_prompt:
            return self._group(lines)
        return filter(_is_answer, lines if self.has_ended else lines[:-1])

    def _lines(self) -> list[str]:
        """Blanks at the end stay, because they may belong to a record."""
        return [line.lstrip().rstrip("\r") for line in _COLOUR.sub("", self.text).split("\n")]

    def _count_opening_lines(self) -> int:
        """They may sound like an answer: "Ready, with no block in memory"."""
        for count, line in enumerate(self._lines(), 1):
            if read_facts(line).records:
                break
            if _GREETING.search(line):
                return count
        return 0

    def _group(self, lines: list[str]) -> Iterator[str]:
        group: list[str] = []
        for line in lines:
            if group and _PROMPT.search(line):
                yield "; ".join(group)
                group = []
            if _is_answer(line):  # a prompt without a line end shares the answer's first line
                group.append(line)
        if group and self.has_ended:
            yield "; ".join(group)


def _is_banner(line: str) -> bool:
    return not _GREETING.search(line) and read_facts(line).is_empty


def _is_answer(line: str) -> bool:
    is_only_a_prompt = _PROMPT.search(line) and read_facts(line).is_empty
    return not (is_only_a_prompt or _RULE.fullmatch(line) or _ECHO.fullmatch(line))
