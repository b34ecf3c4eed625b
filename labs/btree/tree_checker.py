"""Grades the B+-tree. scenarios.txt explains the calls.

The judge knows which keys and values the tree must hold, and the handout's rules. It does not know
how to split or merge: any valid tree is right.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from labs.btree.random_trees import id_mask, large_runs, move_keys, small_runs
from labs.btree.reported_tree import Invalid, ReportedTree, Survey, listed
from labs.common.driver_program import read_report
from labs.common.run_checker import Fault, RunChecker, Wrong
from labs.grader.dice import Dice
from labs.grader.errors import LabError
from labs.grader.rubric import Check, Exercise
from labs.grader.runs import Run, option

_HIGHEST_WRITTEN_KEY = 999  # in a scenario


class Judge:
    """Follows one run."""

    def __init__(self, start: str, facts: dict[str, str]) -> None:
        self.watched = option(start, "watch").split(",")
        self.tree = ReportedTree(int(option(start, "order", "4")))
        self.tree.update(facts)
        try:
            self.survey = self.tree.survey()
        except Invalid as invalid:
            raise LabError(f"the lab's own tree is not valid: {invalid}\n{start}") from invalid
        self.values = dict(self.survey.values)  # what the tree must hold

    def faults(self, call: str, facts: dict[str, str]) -> Iterator[str]:
        """Only the first is sure to make sense."""
        verb, before = call.split()[0], self.survey
        changed = self.tree.update(facts)
        if "misuse" in facts:
            yield facts["misuse"]
        if "failed" in facts:
            if facts["status"] != facts["failed"]:
                yield f"expected the pool's error, {facts['failed']}, but got {facts['status']}"
            yield from _held_pins(facts)
            return
        if changed and verb in ("find", "scan"):
            yield f"expected a search to change nothing, but it changed page {min(changed)}"
        yield from self._results(call, facts)
        if verb in ("insert", "delete"):
            yield from self._contents()
        if "pool" in self.watched:
            yield from self._pool_rules(facts)
        if "cost" in self.watched:
            yield from self._cost(verb, facts, before, changed)

    def _results(self, call: str, facts: dict[str, str]) -> Iterator[str]:
        words = call.split()
        verb, key = words[0], int(words[1])
        expected = {"status": "MB_OK"}
        if verb == "insert" and key in self.values:
            expected["status"] = "MB_ERR_EXISTS"
        elif verb == "insert":
            self.values[key] = int(option(call, "value", str(key * 100 % 2**64)))
        elif verb != "scan" and key not in self.values:
            expected["status"] = "MB_ERR_NOT_FOUND"
        elif verb == "find":
            expected["value"] = str(self.values[key])
        elif verb == "delete":
            del self.values[key]
        for name, value in expected.items():
            if facts.get(name) != value:
                yield f"expected {name}={value}, but got {facts.get(name, 'nothing')}"
        if verb == "scan":
            yield from self._visits(key, int(words[2]), option(call, "stop"), facts)

    def _visits(self, low: int, high: int, stop: str, facts: dict[str, str]) -> Iterator[str]:
        right = [f"{key}:{value}" for key, value in self.values.items() if low <= key <= high]
        pairs = itertools.zip_longest(right[:int(stop or len(right))], listed(facts, "visited"))
        for number, (ours, theirs) in enumerate(pairs, 1):
            if ours != theirs:
                yield f"for visit {number}, expected {_visit(ours)}, but got {_visit(theirs)}"

    def _contents(self) -> Iterator[str]:
        try:
            self.survey = self.tree.survey()
        except Invalid as invalid:
            yield str(invalid)
        actual = self.survey.values
        if actual == self.values:
            return
        for key in sorted(self.values.keys() | actual.keys()):
            if key not in actual:
                yield f"expected the key {key} in the tree, but it is in no leaf"
            elif key not in self.values:
                yield f"expected no key {key} in the tree, but it is in a leaf"
            elif actual[key] != self.values[key]:
                yield f"expected the value {self.values[key]} for {key}, but it has {actual[key]}"

    def _pool_rules(self, facts: dict[str, str]) -> Iterator[str]:
        yield from _held_pins(facts)
        for page in listed(facts, "unmarked"):
            yield f"expected page {page} to be unpinned dirty, because it was changed"
        if len(self.tree.nodes) > len(self.survey.pages):
            lost = min(self.tree.nodes.keys() - self.survey.pages)
            yield f"expected page {lost} to be freed, because it is not in the tree"

    def _cost(
        self, verb: str, facts: dict[str, str], before: Survey, changed: set[int]
    ) -> Iterator[str]:
        what, count, most = "pins", int(facts["pins"]), before.height + 2
        if verb == "scan":
            visited = {int(pair.partition(":")[0]) for pair in listed(facts, "visited")}
            leaves = (self.tree.nodes[leaf] for leaf in before.leaves)
            most += 1 + sum(not visited.isdisjoint(leaf.keys) for leaf in leaves)
        elif verb != "find":
            what, count, most = "different pages", int(facts["pages"]), 4 * before.height + 2
        if count > most:
            yield f"expected at most {most} {what} at height {before.height}, but got {count}"
        for page in listed(facts, "dirty"):
            if len(changed) <= 1 and int(page) not in changed:
                yield f"expected page {page} to be unpinned clean, because it did not change"


def _held_pins(facts: dict[str, str]) -> Iterator[str]:
    for page in listed(facts, "held"):
        yield f"expected no pin to be left, but page {page} is still pinned"


def _visit(pair: str | None) -> str:
    return "the key {} with the value {}".format(*pair.split(":")) if pair else "no visit"


class TreeChecker(RunChecker):
    scenarios = "labs/btree/scenarios.txt"
    sizes = ("fail", "stop")

    def judge(self, exercise: Exercise, run: Run, reports: list[str]) -> None:
        if not reports:
            return
        judge = Judge(run[0], read_report(reports[0]))
        for index, (call, report) in enumerate(zip(run[1:-1], reports[1:]), 1):
            for message in judge.faults(call, read_report(report)):
                raise Wrong(index, message)

    def random_runs(self, exercise: Exercise, check: Check, dice: Dice) -> list[Run]:
        name, kind = exercise.name, check.name.partition(".random_")[2]
        if kind == "small":
            return small_runs(name, dice, "", 100)
        if kind == "large":
            return large_runs(name, dice, "")
        if kind in ("pool", "cost"):
            return small_runs(name, dice, kind, 70) + large_runs(name, dice, kind)
        return small_runs(name, dice, "pool", 40, fail=True) if kind == "failures" else []

    def disguise(self, run: Run, dice: Dice) -> Run:
        """The keys and the pages get other numbers."""
        first, step = dice.between(-5000, 5000), dice.between(1, 99)
        table = [first + key * step for key in range(_HIGHEST_WRITTEN_KEY + 1)]
        start = f"{run[0]} ids={id_mask(dice, run[0].count('['))}"
        return tuple(move_keys(call, table) for call in (start, *run[1:]))

    def summarise(self, facts: dict[str, str]) -> str:
        return facts.get("status", "")

    def illustrate(self, exercise: Exercise, fault: Fault) -> str:
        index = min(fault.index, len(fault.run) - 2)
        if index == 0:
            return ""
        tree = ReportedTree(int(option(fault.run[0], "order", "4")))
        for report in fault.reports[:index]:
            tree.update(read_report(report))
        key = int(fault.run[index].split()[1])
        lines = ["The tree before the last call:", *tree.draw((), tree.path(key))]
        if index < len(fault.reports):
            facts = read_report(fault.reports[index])
            if "failed" in facts:
                return "\n".join([*lines, "The pool failed on purpose, and took all changes back."])
            root, changed = tree.root, tree.update(facts)
            if not changed and tree.root == root:
                return "\n".join([*lines, "The call did not change it."])
            lines += ["The tree after it:", *tree.draw(changed, changed | tree.path(key))]
        return "\n".join(lines)
