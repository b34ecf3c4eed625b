"""The random runs of the B+-tree lab: a valid tree of some shape, and calls on it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from labs.btree.reported_tree import HIGHEST_KEY, LOWEST_KEY
from labs.grader.dice import Dice
from labs.grader.runs import Run, make_run

_ERRORS = (3, 4, 6, 10)  # MB_ERR_IO, MB_ERR_CORRUPT, MB_ERR_NO_SPACE and MB_ERR_POOL_FULL
_LARGEST_HEIGHT = 12  # BTREE_LARGEST_HEIGHT
_SPACING = 10  # of the keys of a tree, before they are moved

# The order and height of a tree, how full its nodes are, and the number of calls. With "first path"
# only the nodes above the first key are full, so that one insert splits every level of a high tree.
Plan = tuple[int, int, str, int]

# Nodes that are full split, and those with the fewest keys merge.
_FILLS = {
    "search": ("any", "any", "fewest", "most"),
    "insert": ("any", "edges", "most", "most"),
    "delete": ("any", "edges", "edges", "fewest"),
}


def small_runs(exercise: str, dice: Dice, watch: str, count: int, fail: bool = False) -> list[Run]:
    """The smallest trees come first, because a failure is easiest to read in them."""
    shapes = [(4, 0), (4, 1), (5, 1), *[(4, 2), (5, 2), (6, 2), (7, 2), (4, 3), (4, 3)] * 2]
    shapes += [(5, 3), (6, 3), (6, 3), (7, 3), (4, 4)]
    plans = [(*dice.pick(shapes), dice.pick(_FILLS[exercise]), 8) for _ in range(count)]
    runs = [_run(exercise, dice, watch, plan, fail) for plan in plans]
    return sorted(runs, key=lambda run: run[0].count("["))


def large_runs(exercise: str, dice: Dice, watch: str) -> list[Run]:
    """High trees, wide nodes, and trees that grow from nothing or shrink to nothing. A check that
    watches something gets only the first few, to save time."""
    plans: list[Plan] = [(4, 9, "fewest", 8), (4, 5, "most", 12), (8, 4, "fewest", 30)]
    plans += [(order, 2, fill, 12) for order in (29, 30) for fill in ("most", "edges")]
    plans += [(30, 3, "fewest", 20), (dice.between(9, 28), 3, "fewest", 30)]
    if exercise == "insert":
        plans += [(4, 0, "any", 120), (5, 0, "any", 120), (dice.between(6, 9), 0, "any", 150)]
    if exercise == "delete":
        plans += [(4, 4, "edges", 150), (5, 3, "any", 100), (6, 3, "edges", 150)]
    plans.append((4, _LARGEST_HEIGHT, "fewest", 4))
    if exercise == "insert":
        plans.append((4, _LARGEST_HEIGHT - 2, "first path", 3))
    return [_run(exercise, dice, watch, plan, False) for plan in (plans[:3] if watch else plans)]


def _tree(dice: Dice, plan: Plan, keys: Iterator[int], is_root: bool = True) -> str:
    """As the driver reads it."""
    order, height, fill, _ = plan
    fewest, most = 1 if is_root else order // 2 - 1, order - 1
    counts = {"fewest": [fewest], "most": [most], "edges": [fewest, fewest, fewest + 1, most]}
    counts["first path"] = [most]
    count = dice.pick(counts.get(fill, range(fewest, most + 1)))
    if height == 1:
        return f"[{','.join(str(next(keys)) for _ in range(count))}]"
    text = _tree(dice, (order, height - 1, fill, 0), keys, False)
    below = (order, height - 1, "fewest" if fill == "first path" else fill, 0)
    for _ in range(count):
        child = _tree(dice, below, keys, False)
        first = int(child.lstrip("[").partition("]")[0].partition(",")[0])
        text += f"{first - dice.pick((0, 0, _SPACING // 2, _SPACING - 1))}{child}"
    return f"[{text}]"


def _run(exercise: str, dice: Dice, watch: str, plan: Plan, fail: bool) -> Run:
    order, height, fill, steps = plan
    counter = itertools.count(_SPACING, _SPACING)
    tree = _tree(dice, plan, counter) if height else ""
    keys = list(range(_SPACING, next(counter), _SPACING))
    top = keys[-1] + _SPACING if keys else steps * _SPACING
    calls = _CALLS[exercise](dice, keys, top, steps)
    if fill == "first path":
        calls.insert(0, f"insert {_SPACING + 1}")
    if fail:  # each call fails at one place after another, and is then made without a failure
        places = range(1, 2 * height + 4)
        calls = [f"{call}{f' fail={n}' * (n > 0)}" for call in calls[:2] for n in (*places, 0)]
    table = _key_table(dice, top)
    start = f"order={order} ids={id_mask(dice, tree.count('['))} junk={dice.pick((0, 219))}"
    start += f" error={dice.pick(_ERRORS)}" * fail + f" watch={watch}" * bool(watch)
    start += f" tree={move_keys(tree, table)}" * bool(tree)
    return make_run(start, [move_keys(call, table) for call in calls])


def id_mask(dice: Dice, pages: int) -> int:
    """Page 0 is the root, another of the tree's `pages`, or one of the next that are made."""
    zero = dice.pick((0, dice.between(0, pages), pages + dice.between(0, 2)))
    return zero + dice.pick((0, 0, 0, 0, 2**32, 2**63))


def _key_table(dice: Dice, top: int) -> list[int]:
    """What the keys from 0 to `top` become. Most runs keep them small, and so easy to read."""
    kind = dice.between(0, 9)
    if kind == 0:  # negative keys, and often the key 0
        return [key - top // 2 // _SPACING * _SPACING for key in range(top + 1)]
    if kind == 1:  # keys that are alike in their low 32 bits
        return [(key - top // 2) * 2**32 for key in range(top + 1)]
    if kind == 2:  # keys at both ends of the range, whose differences overflow
        return [LOWEST_KEY + k if k <= top // 2 else HIGHEST_KEY - top + k for k in range(top + 1)]
    if kind == 3:  # the first and last key of the tree are the ends of the range themselves
        ends = [LOWEST_KEY] * (_SPACING + 1), [HIGHEST_KEY] * (_SPACING + 1)
        return [*ends[0], *range(_SPACING + 1, top - _SPACING), *ends[1]]
    return list(range(top + 1))


def move_keys(text: str, table: list[int]) -> str:
    """Replaces each key of a tree or a call, but not the numbers of its options."""
    return re.sub(r"(?<![=\d])\d+", lambda key: str(table[int(key[0])]), text)


def _some_key(dice: Dice, top: int) -> int:
    """One of the tree, one that may be a separator, or one beside those."""
    if dice.chance(0.15):
        return dice.pick((0, _SPACING, top - _SPACING, top))
    step = dice.pick((0, 0, 0, 1, _SPACING // 2, _SPACING - 1))
    return dice.between(0, top // _SPACING - 1) * _SPACING + step


def _searches(dice: Dice, keys: list[int], top: int, steps: int) -> list[str]:
    calls = []
    for _ in range(steps - 1):
        low = _some_key(dice, top)
        high = dice.pick((low, min(low + dice.between(1, 6) * _SPACING, top), _some_key(dice, top)))
        stop = f" stop={dice.between(1, 6)}" * dice.chance(0.3)
        calls.append(dice.pick((f"find {low}", f"scan {low} {high}{stop}")))
    return [*calls, f"scan 0 {top}"]


def _inserts(dice: Dice, keys: list[int], top: int, steps: int) -> list[str]:
    calls = []
    for key in _ordered(dice, [dice.between(0, top) for _ in range(steps)]):
        if dice.chance(0.25):
            key = dice.pick(keys) if keys and dice.chance(0.5) else _some_key(dice, top)
        value = dice.pick((0, 7, 2**32, 2**64 - 1))
        calls.append(f"insert {key}" + f" value={value}" * (key in keys or dice.chance(0.1)))
        keys.append(key)
    return calls


def _deletes(dice: Dice, keys: list[int], top: int, steps: int) -> list[str]:
    first = dice.between(0, max(len(keys) - steps, 0))
    chosen = keys[first:first + steps] if dice.chance(0.5) else dice.shuffled(keys)[:steps]
    calls = []
    for key in _ordered(dice, chosen):
        calls += [f"delete {_some_key(dice, top)}"] * dice.chance(0.15) + [f"delete {key}"]
    return [*calls, f"delete {_some_key(dice, top)}"]


def _ordered(dice: Dice, keys: list[int]) -> list[int]:
    return dice.shuffled(keys) if dice.chance(0.6) else sorted(keys, reverse=dice.chance(0.5))


_CALLS = {"search": _searches, "insert": _inserts, "delete": _deletes}
