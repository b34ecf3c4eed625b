"""Compares the facts of one answer with those that its command must have."""

from __future__ import annotations

from collections.abc import Iterator

from labs.shell.facts import Facts
from labs.shell.scenario import Command


def find_fault(command: Command, record: str, facts: Facts) -> str:
    """The first difference, as "expected ..., but ...", or "". `record` is what GET must print."""
    if command.frame is not None:
        faults = _faults_of_success(command, record, facts)
    elif command.verb == "UNPIN":
        faults = _faults_of_absence(command, facts)
    else:
        faults = _faults_of_refusal(command, facts)
    return next(faults, "")


def _faults_of_absence(command: Command, facts: Facts) -> Iterator[str]:
    if facts.frames or not (facts.refused or facts.absent):
        yield f"expected to hear that block {command.block} is not in memory, but did not"


def _faults_of_refusal(command: Command, facts: Facts) -> Iterator[str]:
    gave_record = command.verb == "GET" and facts.records
    if not facts.refused or facts.succeeded or facts.victims or gave_record:
        yield "expected a refusal, because every frame is pinned, but the answer is not one"


def _faults_of_success(command: Command, record: str, facts: Facts) -> Iterator[str]:
    if facts.refused and not command.already:
        yield f"expected block {command.block} in frame {command.frame}, but got a refusal"
    if command.verb == "GET" and facts.records != (record,):
        yield f'expected the record "{record}", but got {_describe_records(facts.records)}'
    if command.verb != "UNPIN":
        yield from _faults_of_transfer(command, facts)
    if facts.victims != ({command.victim} if command.victim else set()):
        expected = f"block {command.victim} to be evicted" if command.victim else "no eviction"
        yield f"expected {expected}, but the answer evicts {_name('block', facts.victims)}"
    if facts.frames != {command.frame}:
        yield f"expected frame {command.frame}, but the answer names {_name('frame', facts.frames)}"
    if others := facts.blocks - facts.victims - {command.block}:
        yield f"expected block {command.block}, but the answer names {_name('block', others)}"
    if command.verb in ("PIN", "UNPIN"):
        yield from _faults_of_flag(command, facts)


def _faults_of_transfer(command: Command, facts: Facts) -> Iterator[str]:
    ways = {True: "read from disk", False: "in memory already"}
    expected = f"expected block {command.block} to be {ways[command.was_read]}"
    if (not command.was_read) in facts.was_read:
        yield f"{expected}, but the answer says that it was {ways[not command.was_read]}"
    elif not facts.was_read and command.verb != "PIN":
        yield f"{expected}, but the answer does not say which it was"


def _faults_of_flag(command: Command, facts: Facts) -> Iterator[str]:
    is_pin = command.verb == "PIN"
    state = "already pinned" if is_pin else "already unpinned"
    said = facts.already_pinned if is_pin else facts.already_unpinned
    if command.already and not said:
        yield f"expected to hear that block {command.block} was {state}, but did not"
    if said and not command.already:
        yield f"expected block {command.block} not to be {state}, but the answer says that it was"


def _describe_records(records: tuple[str, ...]) -> str:
    if len(records) == 1:
        return f'"{records[0]}"'
    return f"{len(records)} records" if records else "no whole record"


def _name(kind: str, numbers: frozenset[int]) -> str:
    return " and ".join(f"{kind} {number}" for number in sorted(numbers)) or f"no {kind}"
