"""Grades a replacement policy by its victims. policy_driver.c explains the calls.

An exercise has one more setting than those of run_checker.py:
  policies   the built-in ones, with parameters, that `minibase verify` compares it with
"""

from __future__ import annotations

import string
from dataclasses import dataclass, replace

from labs.common.reference_checker import ReferenceChecker
from labs.common.run_checker import LIBRARY
from labs.grader import process
from labs.grader.dice import Dice
from labs.grader.rubric import Check, Exercise
from labs.grader.runs import Run, make_run, option, with_option
from labs.grader.text import excerpt

# A fault that fails a test shows early in the search.
_QUICK_SEARCH = ["--traces", "500", "--timeout", "200"]


@dataclass(frozen=True)
class Workload:
    holds_pins: bool = False  # they overlap and nest, and at times fill the pool
    has_mishaps: bool = False  # pages are freed, and reads and write-backs fail
    parameters: tuple[str, ...] = ()  # those of LRU-K that vary


# By the end of a check's name. The first that fits is taken.
_WORKLOADS = {
    "lru_k_three": Workload(parameters=("k",)),
    "lru_k_correlated": Workload(True, parameters=("k", "crp")),
    "lru_k_retained": Workload(parameters=("rip",)),
    "lru_k_mishaps": Workload(True, True, ("k", "crp", "rip")),
    "_brief_pins": Workload(),
    "_held_pins": Workload(True),
    "_mishaps": Workload(True, True),
}
_PARAMETERS = {
    "k": (1, 2, 2, 3, 3, 3, 4, 8),
    "crp": (0, 1, 1, 1, 2, 2, 2, 3, 5, 9, 257, 65537),
    "rip": (0, 1, 2, 3, 3, 4, 4, 5, 6, 8, 12, 30, 257, 65537),
}


class PolicyChecker(ReferenceChecker):
    settings = (*ReferenceChecker.settings, "policies")
    scenarios = "labs/common/policy_scenarios.txt"

    def sources(self, exercise: Exercise) -> list[str]:
        return [*super().sources(exercise), "labs/common/policy_driver.c"]

    def random_runs(self, exercise: Exercise, check: Check, dice: Dice) -> list[Run]:
        kind = next((each for end, each in _WORKLOADS.items() if check.name.endswith(end)), None)
        if kind is None or not check.name.startswith("recorded."):
            return []
        runs = [_run(kind, dice, dice.pick((1, 2, 2, 2, 3, 3, 4)), 16) for _ in range(200)]
        runs += [_run(kind, dice, dice.between(2, 12), 200) for _ in range(10)]
        if kind.parameters:  # small pools, in which every history soon decides a victim
            runs += [_run(kind, dice, dice.between(2, 4), 100) for _ in range(40)]
        # With a long `rip`, a search over all histories would take too long in a large pool.
        large = replace(kind, parameters=tuple(key for key in kind.parameters if key != "rip"))
        runs.append(_run(large, dice, dice.between(258, 300), 700))
        is_plain = kind == Workload()
        if is_plain:
            runs.append(_run(kind, dice, dice.between(1030, 1100), 300))
            runs.append(_run(kind, dice, dice.between(80, 99), 3000, page_count=1500))
        # These fill the pool just when a counter of 8 or 16 bits, signed or not, would overflow.
        for bits in (7, 8, 15, 16) if is_plain else (8,):
            start, *calls = _run(kind, dice, 6, 30)
            visits = f"visit Z times={2**bits - dice.between(3, 5)}"
            runs.append((start, visits, *(f"use {page}" for page in "QQRRSSTTUUVVWWXX"), *calls))
        return runs

    def disguise(self, run: Run, dice: Dice) -> Run:
        """The pages get other ids, and a few more frames hold pages that stay pinned."""
        bystanders = dice.between(0, 3)
        words = [call.split() for call in run[1:-1]]
        pages = list(dict.fromkeys(each[1] for each in words if len(each) > 1))
        ids = dice.shuffled(_numbered_pages(dice, len(pages) + bystanders))
        names = dict(zip(pages, ids[bystanders:]))
        calls = [" ".join(names.get(word, word) for word in each) for each in words]
        start = with_option(run[0], "frames", int(option(run[0], "frames")) + bystanders)
        return (start, *(f"pin {page}" for page in ids[:bystanders]), *calls, run[-1])

    def build_extras(self, exercise: Exercise) -> None:
        """The policy as a plug-in for the `minibase` program. It leaves no symbol undefined, and so
        needs no other flag on macOS."""
        plugin = self.job.work / f"{exercise.name}.so"
        student = plugin.with_suffix(".o")
        self.compiler.compile(self.job.submission.require(exercise.settings.text("file")), student)
        self.compiler.link([student, *self.compiler.kit_objects(LIBRARY), "-shared"], plugin)

    def diagnose(self, exercise: Exercise) -> str:
        return "\n\n".join(filter(None, [super().diagnose(exercise), self._verify(exercise)]))

    def _verify(self, exercise: Exercise) -> str:
        """What `minibase verify` says of the first policy with which the student's disagrees."""
        if self.job.minibase is None:
            return ""
        self.build_extras(exercise)
        plugin = f"./{exercise.name}.so"
        for policy in exercise.settings.texts("policies"):
            command = [str(self.job.minibase), "verify", plugin, "--as", policy, *_QUICK_SEARCH]
            outcome = process.run(command, self.job.work, process.BUILD_LIMITS)
            # On a busy machine it can take a slow start for a hang. The driver finds the real ones.
            if outcome.status == 1 and " hangs on this trace" not in outcome.stdout:
                said = excerpt(outcome.stdout + outcome.stderr, most_lines=80)
                return f"$ minibase verify {plugin} --as {policy}\n{said}"
        return ""


def _numbered_pages(dice: Dice, count: int) -> list[str]:
    """Ids that are often equal in their low bits, or too large for 32 bits or for a sign."""
    step = dice.pick((1, 256, 2**16, 2**32))
    first = dice.pick((0, 1000, 2**32 - 2, 2**63 - 2, 2**64 - 2 - count * step))
    return [str(first + index * step) for index in range(count)]


def _run(kind: Workload, dice: Dice, frames: int, steps: int, page_count: int = 0) -> Run:
    count = page_count or frames + dice.between(1, 3) + frames * (frames > 20 or dice.chance(0.3))
    has_letters = count < 26 and dice.chance(0.7)
    pages = list(string.ascii_uppercase[:count]) if has_letters else _numbered_pages(dice, count)
    calls = [f"use {page}" for page in pages[:frames]] if frames > 20 else []
    held: list[str] = []
    most_held = dice.between(0, 2 * frames) if kind.holds_pins else 0
    repeats = dice.pick((0, 0.1, 0.4))
    page = pages[0]
    for _ in range(steps):
        page = page if dice.chance(repeats) else dice.pick(pages)
        flags = dice.pick((" scan", " blank", " scan blank")) if dice.chance(0.1) else ""
        if kind.has_mishaps and dice.chance(0.2):
            calls.append(dice.pick((f"free {page}", f"free {page}", "evict", "propose")))
        elif held and (len(held) >= most_held or dice.chance(0.3)):
            calls.append(f"unpin {held.pop(dice.between(0, len(held) - 1))}")
        elif most_held and dice.chance(0.4):
            calls.append(f"pin {page}{flags}")
            held.append(page)
        elif frames < 20 and dice.chance(0.03):
            # Time passes: about the default `rip` of LRU-K, or the range of one byte.
            times = dice.pick((20 * frames, 20 * frames, 258)) - dice.between(0, 4)
            calls.append(f"use {page} times={times}")
        else:
            calls.append(f"use {page}{flags}")
    parameters = "".join(f" {key}={dice.pick(_PARAMETERS[key])}" for key in kind.parameters)
    return make_run(f"frames={frames}{parameters}", calls)
