"""The table that a program is graded on. `python3 -m labs.shell.table FOLDER` writes a copy."""

from __future__ import annotations

import os
import sys
from functools import cache
from pathlib import Path

from labs.grader.errors import Failure

RECORD_SIZE = 40
BLOCK_RECORDS = 100
FEWEST_BLOCKS = 12

# Files are dated in the past, so that any later write shows, however coarse the clock is.
_CREATION_TIME = 10**9


def block_of(record: int) -> int:
    return (record - 1) // BLOCK_RECORDS + 1


def records_of(block: int) -> range:
    return range((block - 1) * BLOCK_RECORDS + 1, block * BLOCK_RECORDS + 1)


def first_text(record: int) -> str:
    """Unlike those of `minibase sample`, the fields differ, so a program has to read the files."""
    name, address, age = (record * factor % 997 for factor in (389, 541, 733))
    return (
        f"F{block_of(record) % 100:02}-Rec{record % 1000:03}, "
        f"Name{name:03}, address{address:03}, age{age % 100:03}."
    )


@cache
def _first_block(block: int) -> str:
    return "".join(map(first_text, records_of(block)))


class Table:
    """A new folder of block files."""

    def __init__(self, folder: Path, blocks: int = FEWEST_BLOCKS) -> None:
        self._folder = folder
        folder.mkdir()
        for block in range(1, blocks + 1):
            self._write(block, [_first_block(block)])

    def name(self, block: int) -> str:
        return f"{self._folder.name}/{self._path(block).name}"

    def read(self, block: int) -> dict[int, str]:
        """Texts by record number. Line ends that a program has added are forgiven."""
        path = self._path(block)
        if not path.is_file():
            raise Failure(f"expected {self.name(block)} to stay, but it is gone")
        text = path.read_bytes().decode("latin-1").replace("\r", "").replace("\n", "")
        size = BLOCK_RECORDS * RECORD_SIZE
        if len(text) != size:
            raise Failure(f"expected {size} bytes in {self.name(block)}, but it has {len(text)}")
        texts = (text[start : start + RECORD_SIZE] for start in range(0, size, RECORD_SIZE))
        return dict(zip(records_of(block), texts))

    def change(self, record: int, text: str) -> None:
        block = block_of(record)
        self._write(block, list((self.read(block) | {record: text}).values()))

    def was_written(self, block: int) -> bool:
        """By the program."""
        path = self._path(block)
        return not path.is_file() or path.stat().st_mtime != _CREATION_TIME

    def _path(self, block: int) -> Path:
        return self._folder / f"F{block}.txt"

    def _write(self, block: int, texts: list[str]) -> None:
        self._path(block).write_text("".join(texts), encoding="latin-1")
        os.utime(self._path(block), (_CREATION_TIME, _CREATION_TIME))


if __name__ == "__main__":
    try:
        Table(Path(sys.argv[1]))
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}")
