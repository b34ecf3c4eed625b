"""Grades the slotted page. scenarios.txt explains the calls.

A model knows which records a page must hold, and what each call must return. It does not know
where the records lie: any page that keeps the handout's rules is right.
"""

from __future__ import annotations

import functools
import itertools
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from labs.common.driver_program import read_report
from labs.common.run_checker import Fault, RunChecker, Wrong
from labs.grader.dice import Dice
from labs.grader.rubric import Check, Exercise
from labs.grader.runs import Run, make_run, option

_HEADER, _SLOT = 6, 4  # bytes
_PARTS_DRAWN = 24

_FILL = ["insert", "insert", "insert", "get", "free_space"]
_DELETE = [*_FILL, "insert", "delete", "delete", "delete", "next"]
_UPDATE = [*_DELETE, "update", "update", "update", "update"]
_ALL = [*_UPDATE, "compact"]
_VERBS = {
    "page.random_insert": _FILL,
    "page.random_delete": _DELETE,
    "page.random_update": _UPDATE,
    "page.random_compact": [*_ALL, "compact", "switch"],
    "page.random_large": _ALL,
}
_HUGE = (2**8, 2**16, 2**31, 2**32, 2**63, 2**64 - 8)


class Record(NamedTuple):
    length: int
    checksum: int


@functools.lru_cache(maxsize=None)
def _record(text: int, length: int) -> Record:
    """As the driver makes it. The bytes repeat after 5 * 251."""
    first = bytes(0 if i % 5 == 2 else (text * 37 + i * 11) % 251 for i in range(min(length, 1255)))
    return Record(length, zlib.adler32((first * (length // 1255 + 1))[:length]))


class Model:
    def __init__(self, start: str) -> None:
        self.size = int(option(start, "size", "64"))
        self.records: list[Record | None] = []  # one for each slot
        self._other_page: list[Record | None] = []
        self._text = int(option(start, "text", "1"))

    def record_bytes(self) -> int:
        return sum(record.length for record in self.records if record)

    def free_space(self) -> int:
        return self.size - _HEADER - _SLOT * len(self.records) - self.record_bytes()

    def find(self, number: int) -> Record | None:
        return self.records[number] if number < len(self.records) else None

    def room(self, verb: str, number: int) -> int:
        """The length of the longest record that an insert or an update must accept."""
        if verb == "insert":
            return self.free_space() - (0 if None in self.records else _SLOT)
        old = self.find(number)
        return self.free_space() + (old.length if old else 0)

    def call(self, call: str) -> dict[str, str]:
        """Returns the facts that the call must report."""
        verb, number, length = call.split()[0], _number(call), int(option(call, "length", "0"))
        facts: dict[str, str] = {}
        rounds = range(int(option(call, "times", "1"))), range(int(option(call, "count", "1")))
        for _, step in itertools.product(*rounds):
            facts = self._call_once(verb, number + step, length)
            self._text += verb in ("insert", "update")
        return facts

    def _call_once(self, verb: str, number: int, length: int) -> dict[str, str]:
        if verb == "switch":
            self.records, self._other_page = self._other_page, self.records
        if verb in ("start", "switch", "compact"):
            return {}
        if verb == "free_space":
            return {"free_space": str(self.free_space())}
        if verb == "next":
            later = (str(n) for n in range(number, len(self.records)) if self.records[n])
            return {"number": next(later, "PAGE_NO_RECORD")}
        if verb == "insert":
            return self._insert(length)
        record = self.find(number)
        if record is None:
            return {"status": "MB_ERR_NOT_FOUND"}
        if verb == "get":
            return {"status": "MB_OK", "length": str(record.length)}
        if verb == "update" and length > self.room(verb, number):
            return {"status": "MB_ERR_NO_SPACE"}
        self.records[number] = _record(self._text % 251, length) if verb == "update" else None
        while self.records and self.records[-1] is None:
            self.records.pop()
        return {"status": "MB_OK"}

    def _insert(self, length: int) -> dict[str, str]:
        if length > self.room("insert", 0):
            return {"status": "MB_ERR_NO_SPACE"}
        if None not in self.records:
            self.records.append(None)
        number = self.records.index(None)
        self.records[number] = _record(self._text % 251, length)
        return {"status": "MB_OK", "number": str(number)}


def _number(call: str) -> int:
    word = call.partition(" ")[2].partition(" ")[0]
    return int(word) if word.isdigit() else 0


class Page:
    """The student's page, as the driver has reported it."""

    def __init__(self, facts: dict[str, str]) -> None:
        self.size, self.slot_count, self.records_start = map(int, facts["header"].split())
        numbers = list(map(int, facts.get("slots", "").replace(",", "").split()))
        self.slots = list(zip(numbers[::3], numbers[1::3], numbers[2::3]))
        self.slots_end = _HEADER + _SLOT * self.slot_count

    def extents(self) -> list[tuple[int, int, int]]:
        """The offset, end and number of each record that has bytes, in order of offset."""
        return sorted((at, at + size, n) for n, (at, size, _) in enumerate(self.slots) if size)

    def faults(self, model: Model) -> Iterator[str]:
        """Only the first is sure to make sense."""
        if self.size != model.size:
            yield f"expected size={model.size} in the header, but got {self.size}"
        if self.slots and self.slots[-1][0] == 0:
            yield f"expected a record in the last slot, but slot {self.slot_count - 1} is empty"
        if not self.slot_count == len(self.slots) == len(model.records):
            yield f"expected slot_count={len(model.records)}, but got {self.slot_count}"
        if not self.slots_end <= self.records_start <= self.size:
            yield (
                f"expected records_start between the end of the slots ({self.slots_end}) and of"
                f" the page ({self.size}), but got {self.records_start}"
            )
        for number, ((offset, length, _), record) in enumerate(zip(self.slots, model.records)):
            if (length if offset else None) != (record.length if record else None):
                expected = f"a record of {record.length} bytes" if record else "no record"
                actual = f"it has one of {length} bytes" if offset else "it is empty"
                yield f"expected {expected} in slot {number}, but {actual}"
        yield from self._overlaps()
        for number, ((_, _, checksum), record) in enumerate(zip(self.slots, model.records)):
            if record and checksum != record.checksum:
                yield f"expected record {number} to have the bytes it was given, but they differ"

    def _overlaps(self) -> Iterator[str]:
        reached, previous = self.records_start, -1
        for offset, end, number in self.extents():
            if offset < self.records_start or end > self.size:
                yield (
                    f"expected record {number} between records_start ({self.records_start}) and the"
                    f" end of the page ({self.size}), but it lies from {offset} to {end}"
                )
            if offset < reached:
                yield f"expected no overlap, but records {previous} and {number} share bytes"
            reached, previous = end, number

    def draw(self) -> list[str]:
        parts = [(0, _HEADER, "header"), (_HEADER, self.slots_end, "slots")]
        parts.append((self.slots_end, self.records_start, "gap"))
        reached = self.records_start
        for offset, end, number in self.extents():
            parts += [(reached, offset, "hole"), (offset, end, f"record {number}")]
            reached = max(reached, end)
        parts.append((reached, self.size, "hole"))
        lines = [f"{first:6} to {end:<6} {name}" for first, end, name in parts if first < end]
        if len(lines) > _PARTS_DRAWN:
            lines[_PARTS_DRAWN:] = ["   ..."]
        slots = (f"length {size} at {at}" if at else "empty" for at, size, _ in self.slots)
        return [
            f"  size {self.size}, slot_count {self.slot_count}, records_start {self.records_start}",
            "  slots: " + (" | ".join(f"{n}: {text}" for n, text in enumerate(slots)) or "none"),
            *lines,
        ]


def _faults(call: str, facts: dict[str, str], model: Model) -> Iterator[str]:
    verb, number = call.split()[0], _number(call)
    for key, value in model.call(call).items():
        if facts.get(key) != value:
            yield f"expected {key}={value}, but got {facts.get(key, 'nothing')}"
    page = Page(facts)
    yield from page.faults(model)
    record = model.find(number)
    if verb == "get" and record and record.length:
        offset = page.slots[number][0]
        if facts.get("offset") != str(offset):
            actual = f"at offset {facts['offset']}" if "offset" in facts else "outside the page"
            yield f"expected the address at offset {offset}, but got one {actual}"
    packed = model.size - model.record_bytes()
    if verb == "compact" and page.records_start != packed:
        yield f"expected no hole, and so records_start={packed}, but got {page.records_start}"


class PageChecker(RunChecker):
    sizes = ("length", "times", "count")

    def judge(self, exercise: Exercise, run: Run, reports: list[str]) -> None:
        model = Model(run[0])
        for index, (call, report) in enumerate(zip(run[:-1], reports)):
            for message in _faults(call, read_report(report), model):
                raise Wrong(index, message)

    def random_runs(self, exercise: Exercise, check: Check, dice: Dice) -> list[Run]:
        if check.name not in _VERBS:
            return []
        verbs = _VERBS[check.name]
        if check.name == "page.random_large":
            # More slots, and longer records, than 8 bits can count; offsets up to 2 ** 15.
            runs = [_run(dice, verbs, size, 4, 40) for size in (512, 4096, 4097, 32767, 32768) * 2]
            runs += [_run(dice, verbs, 4096, 600, 40), _run(dice, verbs, 32768, 2200, 12)]
            return [*runs, *map(_empty_and_full, (32, 255, 256, 32767, 32768)), _drained(dice)]
        runs = [_run(dice, verbs, dice.between(32, 72), 5, 14) for _ in range(80)]
        runs += [_run(dice, verbs, dice.between(64, 300), 12, 100) for _ in range(6)]
        return runs + list(_narrow_gaps(dice) if check.name == "page.random_update" else ())

    def disguise(self, run: Run, dice: Dice) -> Run:
        return (f"{run[0]} junk={dice.between(0, 255)} text={dice.between(1, 250)}", *run[1:])

    def summarise(self, facts: dict[str, str]) -> str:
        keys = "status", "number", "length", "free_space"
        return super().summarise({key: facts[key] for key in keys if key in facts})

    def illustrate(self, exercise: Exercise, fault: Fault) -> str:
        lines = []
        for index, when in (fault.index - 1, "before"), (fault.index, "after"):
            facts = read_report(fault.reports[index]) if 0 <= index < len(fault.reports) else {}
            if "header" in facts:
                lines += [f"Your page {when} the last call:", *Page(facts).draw()]
        return "\n".join(lines)


def _run(dice: Dice, verbs: list[str], size: int, records: int, steps: int) -> Run:
    """About `records` records fill the page."""
    start = f"size={size} junk={dice.pick((0, 165, 255))} text={dice.between(1, 250)}"
    model, usual = Model(f"start {start}"), max(size // records - _SLOT, 1)
    calls = [f"insert length={usual} times={records}"] if records > 100 else []
    for call in calls:
        model.call(call)
    for _ in range(steps):
        verb, number = dice.pick(verbs), _some_number(dice, model)
        call = f"{verb} {number}" if verb in ("get", "update", "delete", "next") else verb
        if verb in ("insert", "update"):
            call += f" length={_some_length(dice, model.room(verb, number), usual)}"
        model.call(call)
        calls.append(call)
    return make_run(start, calls)


def _narrow_gaps(dice: Dice) -> Iterator[Run]:
    """A gap of a few bytes beside a hole, and a record that needs about as much as the gap. Chance
    rarely gets there, because the model does not know the gap."""
    holes = ["delete 0"], ["update 0 length=1"], ["delete 0", "insert length=0"]
    for gap, hole in itertools.product(range(_SLOT + 2), holes):
        for length in sorted({0, 1, gap, gap + 1}):
            size = dice.between(48, 80)
            rest = size - _HEADER - 3 * _SLOT - 12 - gap
            calls = ["insert length=12", "insert length=0", f"insert length={rest}", *hole]
            for last in "insert", "update 1":
                yield make_run(f"size={size}", [*calls, f"{last} length={length}"])


def _empty_and_full(size: int) -> Run:
    """Every call on a page that is new, has only an empty record, is full, and is empty again."""
    whole = size - _HEADER - _SLOT
    changes = ["insert length=0", f"update 0 length={whole}", "update 0 length=0", "delete 0"]
    changes += [f"insert length={whole}", "delete 0"]
    looks = ["free_space", "compact", "get 0", "next 0", f"insert length={whole + 1}"]
    return make_run(f"size={size}", [*looks, *(c for each in changes for c in (each, *looks))])


def _drained(dice: Dice) -> Run:
    """The last delete gives back more slots than 8 bits can count."""
    count = dice.between(258, 270)
    calls = [f"insert length=2 times={count + 1}", f"delete 0 count={count}", "next 0", "compact"]
    return make_run("size=2048", [*calls, f"delete {count}"])


def _some_number(dice: Dice, model: Model) -> int:
    count = len(model.records)
    if dice.chance(0.04):
        return dice.pick(_HUGE) + dice.between(0, min(count, 7))
    return max(count - dice.between(0, 3), 0) if dice.chance(0.3) else dice.between(0, count)


def _some_length(dice: Dice, room: int, usual: int) -> int:
    """Often one that just fits, or just does not."""
    if dice.chance(0.04):
        return dice.pick(_HUGE) + dice.between(0, 7)
    if dice.chance(0.6 if room < 3 * usual else 0.05):
        return max(room + dice.pick((0, 0, 0, 1, -1, dice.between(-5, 5))), 0)
    return 0 if dice.chance(0.1) else dice.between(1, 2 * usual)
