"""Typed access to the JSON files that teachers edit, with errors that name the place."""

from __future__ import annotations

import json
import math
from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.text import decode


class Fields:
    """One JSON object. A getter without a default requires its key."""

    def __init__(self, value: object, place: str) -> None:
        if not isinstance(value, dict):
            raise LabError(f"{place}: expected an object")
        self._values: dict[str, object] = value
        self.place = place

    @staticmethod
    def load(path: Path) -> Fields:
        try:
            return Fields(json.loads(decode(path.read_bytes())), str(path))
        except json.JSONDecodeError as error:
            raise LabError(f"{path}:{error.lineno}: {error.msg}") from error

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def allow_only(self, *keys: str) -> None:
        """Refuses a misspelt key, which would otherwise be ignored in silence."""
        for key in self._values:
            if key not in keys:
                raise LabError(f'{self.place}: unknown key "{key}"; use {", ".join(keys)}')

    def text(self, key: str, default: str | None = None) -> str:
        value = self._values.get(key, default)
        if not isinstance(value, str):
            raise self._wrong(key, "text")
        return value

    def lines(self, key: str) -> str:
        """Text that may be written as a list of lines."""
        is_list = isinstance(self._values.get(key), list)
        return "\n".join(self.texts(key)) if is_list else self.text(key)

    def number(self, key: str, default: float | None = None) -> float:
        value = self._values.get(key, default)
        if type(value) is bool or not isinstance(value, (int, float)) or not 0 <= value < math.inf:
            raise self._wrong(key, "a number that is not negative")
        return value

    def flag(self, key: str) -> bool:
        value = self._values.get(key, False)
        if not isinstance(value, bool):
            raise self._wrong(key, "true or false")
        return value

    def texts(self, key: str) -> list[str]:
        """An absent list is empty."""
        value = self._values.get(key, [])
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise self._wrong(key, "a list of texts")
        return value

    def child(self, key: str) -> Fields:
        """An absent object is empty."""
        return Fields(self._values.get(key, {}), f"{self.place}: {key}")

    def children(self, key: str) -> list[Fields]:
        """An absent list is empty."""
        value = self._values.get(key, [])
        if not isinstance(value, list):
            raise self._wrong(key, "a list of objects")
        return [Fields(item, f"{self.place}: {key}[{index}]") for index, item in enumerate(value)]

    def _wrong(self, key: str, kind: str) -> LabError:
        return LabError(f'{self.place}: "{key}" must be {kind}')
