"""Grades the buffer manager. scenarios.txt explains the calls."""

from __future__ import annotations

import re

from labs.common.reference_checker import ReferenceChecker
from labs.grader.dice import Dice
from labs.grader.rubric import Check, Exercise
from labs.grader.runs import Run, make_run

_PINS = ["pin P F", "pin P F", "use P F", "use P F dirty", "unpin H", "unpin H", "unpin H dirty"]
_PINS += ["mark_dirty H", "flush_page P", "flush_all", "use P", "unpin H"]
_PAGES = [*_PINS, "new_page", "new_page count=N", "unpin new", "unpin new dirty", "free_page P"]
_PAGES += ["free_pinned H", "free_pinned new", "V P stale", "V P cleared"]
_FAILURES = [*_PAGES, "fail O", "fail O", "fail O page=P", "fail writes page=P", "propose W"]
_FAILURES += ["mend", "mend"]

# The calls of each check, and the facts that it watches. In a call, P is any page, H one that is
# probably held, and the other capitals are among _CHOICES.
_WORKLOADS = {
    "random.pins": (_PINS, "frame,mb_page,reads,writes,frames"),
    "random.pages": (_PAGES, "frame,mb_page,reads,writes,frames,disk"),
    "random.failures": (_FAILURES, "frame,mb_page,reads,writes,frames,disk"),
    "random.events": (_FAILURES, "events,counters"),
}
_CHOICES = {
    "F": ("", "", "", "scan", "blank", "scan blank"),
    "N": ("2", "3", "5", str(2**32 + 1)),
    "O": ("reads", "writes", "frees"),
    "V": ("unpin", "mark_dirty", "free_pinned"),
    "W": ("nothing", "pinned", "past_the_last"),
}
_FIRST_IDS = (1, 1, 1, 1, 0, 254, 2**16 - 2, 2**32 - 2, 2**63 - 2, 2**64 - 1000)
_PAGE_SIZES = (64, 100, 512, 4096, 4096, 65536)
_ERRORS = (3, 3, 4, 6)  # MB_ERR_IO, MB_ERR_CORRUPT and MB_ERR_NO_SPACE


class PoolChecker(ReferenceChecker):
    always_watched = ("status", "page", "bytes", "held", "mb_pool_destroy")

    def random_runs(self, exercise: Exercise, check: Check, dice: Dice) -> list[Run]:
        if check.name not in _WORKLOADS:
            return []
        runs = [_run(check.name, dice, dice.pick((1, 1, 2, 3)), 14) for _ in range(250)]
        runs += [_run(check.name, dice, dice.between(2, 9), 150) for _ in range(8)]
        frames = dice.between(1030, 1100) if check.name == "random.pins" else dice.between(258, 270)
        runs.append(_run(check.name, dice, frames, 100))
        # More pins, hits, evictions and flushes than 8 bits can count, and for pins 16 bits.
        start = f"frames=1 pages=2 spare=0 page_size=64 watch={_WORKLOADS[check.name][1]}"
        for times in (256, 2**16) if check.name in ("random.pins", "random.events") else ():
            pins = [f"pin 1 times={times}", "free_page 1", "pin 1", "free_pinned 1", "unpin 1"]
            runs.append(make_run(start, [*pins, "propose pinned", "pin 2", "unpin 1"]))
        if check.name == "random.events":
            runs.append(make_run(start, ["use 1 dirty", "use 2 dirty", "flush_all"] * 260))
        return runs

    def disguise(self, run: Run, dice: Dice) -> Run:
        """The pages get other ids, and another size."""
        shift = dice.pick(_FIRST_IDS) // 2 + dice.between(1, 99)
        start = f"{run[0]} first={1 + shift} page_size={dice.pick(_PAGE_SIZES)}"
        page = re.compile(r"(?:(?<= )|(?<=page=))\d+")
        return (start, *(page.sub(lambda id: str(int(id[0]) + shift), call) for call in run[1:]))

    def summarise(self, facts: dict[str, str]) -> str:
        return "; ".join(facts[key] for key in ("status", "frames") if key in facts)


def _run(name: str, dice: Dice, frames: int, steps: int) -> Run:
    patterns, watched = _WORKLOADS[name]
    first, count, spare = dice.pick(_FIRST_IDS), frames + dice.between(1, 2), dice.between(1, 5)
    step = dice.pick((1, 256, 2**32)) if patterns is _PINS and first < 2**63 else 1
    calls = [f"use {first + index * step} dirty" for index in range(frames) if frames > 20]
    held: list[int] = []
    while len(calls) < steps + frames:
        page = first + step * dice.between(0, count if patterns is _PINS else count + 1)
        if dice.chance(0.02):  # not allocated, but like a page that is in its low 32 bits
            page = (page + 2**32) % (2**64)
        pattern = dice.pick(patterns)
        if " H" in pattern:
            if not held:
                continue
            page = dice.pick(held)
            if not pattern.startswith("mark_dirty"):
                held.remove(page)
        elif pattern.startswith("pin"):
            held.append(page)
        call = re.sub("[A-Z]", lambda m: dice.pick(_CHOICES.get(m[0], (str(page),))), pattern)
        calls.append(" ".join(call.split()))
    page_size = dice.pick(_PAGE_SIZES) if frames < 20 else 64
    start = f"frames={frames} pages={count} spare={spare} page_size={page_size}"
    start += f" first={first}" * (first != 1) + f" step={step}" * (step != 1)
    start += f" error={dice.pick(_ERRORS)}" * (patterns is _FAILURES)
    return make_run(f"{start} watch={watched}", calls)
