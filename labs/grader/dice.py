"""Random choices that a seed fixes, on every machine and in every version of Python."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Dice:
    def __init__(self, *seed: str) -> None:
        # Of the methods of Random, only `random` is promised to give the same numbers for ever.
        self._random = random.Random("\0".join(seed).encode(errors="surrogateescape")).random

    def between(self, lowest: int, highest: int) -> int:
        """Both ends are included."""
        return lowest + int(self._random() * (highest - lowest + 1))

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def pick(self, choices: Sequence[T]) -> T:
        return choices[int(self._random() * len(choices))]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return sorted(items, key=lambda _: self._random())
