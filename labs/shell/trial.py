"""Plays one scenario against a program, and raises Failure at the first thing that is wrong.

Commands are sent ahead, and the grader waits for answers only when it has to look at the files
between two. So a program that reads all its input first, or never flushes, loses only those checks.
"""

from __future__ import annotations

from dataclasses import replace

from labs.grader.errors import Failure
from labs.shell.facts import read_facts
from labs.shell.judge import find_fault
from labs.shell.output import Habits
from labs.shell.program import Program
from labs.shell.scenario import Action, Command, Scenario
from labs.shell.table import Table, block_of, first_text, records_of


class Trial:
    def __init__(self, program: Program, table: Table, habits: Habits) -> None:
        self._program = program
        self._table = table
        self._habits = habits
        self._sent: list[tuple[Command, str]] = []  # each with the record that GET must print
        self.judged = 0  # of those
        self._input_has_ended = False
        self._versions: dict[int, list[str]] = {}  # of each record that has changed, oldest first
        self._altered: dict[int, str] = {}  # in the file, since the program last read it
        self.transcript: list[str] = []

    def play(self, scenario: Scenario) -> None:
        for step in scenario.steps:
            if isinstance(step, Command):
                self._send(step)
            else:
                self._act(step)
        self._end()
        for block in range(1, scenario.blocks + 1):
            self._check_nothing_else_changed(block)

    def _texts(self, record: int) -> list[str]:
        return [first_text(record), *self._versions.get(record, [])]

    def _send(self, command: Command) -> None:
        if command.was_read:
            for record in self._altered.keys() & records_of(command.block):
                self._versions.setdefault(record, []).append(self._altered.pop(record))
        if command.verb == "SET" and not command.text:
            command = replace(command, text=self._texts(command.number)[-1])
        if command.verb == "SET" and command.frame is not None:
            self._versions.setdefault(command.number, []).append(command.text)
        if self._habits.counts_from_0 and command.frame is not None:
            command = replace(command, frame=command.frame - 1)
        self._sent.append((command, self._texts(command.number)[-1]))
        self._program.send(command.line)

    def _judge_answers(self) -> None:
        for command, record in self._sent[self.judged :]:
            self.transcript.append(f"> {command.line}")
            answer = self._program.answer(self.judged, self._habits)
            if answer is None:
                raise Failure(f"{command.line}: expected an answer, but {self._explain_silence()}")
            self.transcript.append(answer)
            if fault := find_fault(command, record, read_facts(answer)):
                raise Failure(f"{command.line}: {fault}")
            self.judged += 1

    def _explain_silence(self) -> str:
        outcome = self._program.finish()
        was_waiting = not self._input_has_ended and outcome.problem
        advice = "; print and flush each answer before you read on" if was_waiting else ""
        return f"the program {outcome.ending}{advice}"

    def _end(self) -> None:
        self._input_has_ended = True
        outcome = self._program.finish()
        self._judge_answers()
        if outcome.problem:
            raise Failure(f"expected the program to end with its input, but it {outcome.problem}")

    def _act(self, action: Action) -> None:
        if action.name in ("end", "greeted", "succeeded"):
            self._end()
        self._judge_answers()
        if action.name == "greeted" and not self._program.output().has_greeting():
            raise Failure('expected a first line that says the program is "ready", but got none')
        if action.name == "succeeded" and not (outcome := self._program.finish()).succeeded:
            raise Failure(f"expected exit status 0 at the end, but the program {outcome.ending}")
        if action.name == "counted_from_1" and self._habits.counts_from_0:
            raise Failure("expected frames to be numbered from 1, but the first is frame 0")
        if action.name == "saved":
            self._check_stored(action.number, self._texts(action.number)[-1:])
        if action.name == "unwritten" and self._table.was_written(action.number):
            name = self._table.name(action.number)
            raise Failure(f"expected {name} not to have been written, but it was")
        if action.name == "written" and not self._table.was_written(action.number):
            name = self._table.name(action.number)
            raise Failure(f"expected {name} to have been written, but it was not")
        if action.name == "alter":
            self._alter(action.number)

    def _alter(self, record: int) -> None:
        text = first_text(record).split()[0] + " The Grader, 1 Elm St, age99."
        self._table.change(record, text)
        self._altered[record] = text
        self.transcript.append(f"(the grader changes record {record} in its file)")

    def _check_stored(self, record: int, allowed: list[str]) -> None:
        block = block_of(record)
        stored = self._table.read(block)[record]
        if stored not in allowed:
            raise Failure(
                f'expected record {record} in {self._table.name(block)} to be "{allowed[-1]}", '
                f'but it is "{stored}"'
            )

    def _check_nothing_else_changed(self, block: int) -> None:
        """When a change must be on disk is for the scenario to say; here any version will do."""
        if self._table.was_written(block):
            for record, stored in self._table.read(block).items():
                if stored != self._altered.get(record) and stored not in self._texts(record):
                    self._check_stored(record, self._texts(record))
