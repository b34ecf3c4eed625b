"""A run is a list of calls for a student's code. This file reads runs, and shortens failing ones.

A call is a line of words: a verb, then arguments and options, as in "pin 7 scan times=3". The first
call of a run is "start", with the sizes as options, and the last is "end".
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence

Run = tuple[str, ...]

_CALLS_IN_A_BATCH = 4000
_FEWEST_FOLDED = 5
_FIRST_ARGUMENT = re.compile(r"(\S+ )(\d+)( .*|)")


def make_run(start: str, calls: Sequence[str]) -> Run:
    """`start` holds the options of the first call."""
    return (f"start {start}", *calls, "end")


def option(call: str, key: str, preset: str = "") -> str:
    return call.partition(f" {key}=")[2].partition(" ")[0] or preset


def with_option(call: str, key: str, value: object) -> str:
    return re.sub(rf" {key}=\S*", f" {key}={value}", call)


def weight(run: Run) -> int:
    """The number of calls, with those that `times` repeats."""
    return len(run) + sum(int(option(call, "times")) for call in run if " times=" in call)


def digest(*lines: str) -> str:
    """The name under which a kit keeps what the answer did in a run."""
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


def up_to(run: Run, index: int) -> Run:
    """Without the calls after the one at `index`."""
    return (*run[: min(index + 1, len(run) - 1)], run[-1])


def fold(calls: Sequence[str]) -> Iterator[tuple[int, int, str]]:
    """Writes calls that only count up as one, such as "use 1..900", as a scenario does. Gives each
    piece with the index of its first and last call."""
    parts = [_FIRST_ARGUMENT.fullmatch(call) for call in calls]
    steps = [
        int(b[2]) - int(a[2]) if a and b and a.group(1, 3) == b.group(1, 3) else 0
        for a, b in zip(parts, [*parts[1:], None])
    ]
    first = 0
    while first < len(calls):
        last, step = first, steps[first]
        while steps[last] == step > 0:
            last += 1
        start, end = parts[first], parts[last]
        if start and end and last - first + 1 >= _FEWEST_FOLDED:
            stride = f"/{step}" if step > 1 else ""
            yield first, last, f"{start[1]}{start[2]}..{end[2]}{stride}{start[3]}"
            first = last + 1
        else:
            yield first, first, calls[first]
            first += 1


def shrink(
    run: Run, find_failing: Callable[[list[Run]], Run | None], sizes: Sequence[str], budget: int
) -> Run:
    """A run that fails like `run`, and from which no call can be taken.

    `find_failing` tries some runs, and returns one that fails, which it may cut short. `sizes` are
    the options that may be lowered, down to 1. The search ends early after `budget` calls."""
    batches = _batches(_simpler_runs(run, sizes))
    while budget > 0 and (batch := next(batches, None)):
        budget -= sum(len(each) + weight(each) // 50 for each in batch)
        if failing := find_failing(batch):
            run = failing
            batches = _batches(_simpler_runs(run, sizes))
    return run


def _batches(runs: Iterator[Run]) -> Iterator[list[Run]]:
    batch: list[Run] = []
    calls = 0
    for run in runs:
        batch.append(run)
        calls += weight(run)
        if calls >= _CALLS_IN_A_BATCH:
            yield batch
            batch, calls = [], 0
    yield batch


def _simpler_runs(run: Run, sizes: Sequence[str]) -> Iterator[Run]:
    """The boldest cuts come first."""
    start, calls, end = run[0], run[1:-1], run[-1]
    smaller_starts = list(_lowered(start, sizes))
    yield from ((smaller, *calls, end) for smaller in smaller_starts)
    length = len(calls)
    while length > 0:
        for first in range(0, len(calls), length if length > 3 else 1):
            yield (start, *calls[:first], *calls[first + length:], end)
        length = length // 2 if length > 4 else length - 1
    # A smaller pool often shows the same fault only if a page goes with its frame.
    subjects = [call.split()[1:2] for call in calls]
    for subject in dict.fromkeys(words[0] for words in subjects if words):
        rest = [call for call, words in zip(calls, subjects) if words != [subject]]
        yield from ((first, *rest, end) for first in [start, *smaller_starts])
    for index, call in enumerate(calls, 1):
        yield from ((*run[:index], each, *run[index + 1:]) for each in _lowered(call, sizes))


def _lowered(call: str, sizes: Sequence[str]) -> Iterator[str]:
    for key in sizes:
        value = int(option(call, key, "1"))
        for lower in sorted({1, 2, value // 2, value - 1}):
            if 1 <= lower < value:
                yield with_option(call, key, lower)
