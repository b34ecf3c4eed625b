"""Looks at the processes that a program has started: in /proc where there is one, else with ps."""

from __future__ import annotations

import contextlib
import os
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

PROC = Path("/proc")


@dataclass(frozen=True)
class Process:
    resident_bytes: int  # the memory that it really uses, not what it has reserved
    executable: Path


class ProcessGroup:
    """The processes of a group that leads a session of its own."""

    def __init__(self, leader: int) -> None:
        self._leader = leader
        self._strangers: set[str] = set()  # a process of another session cannot join the group

    def members(self) -> list[Process]:
        return list(self._from_proc() if (PROC / "self/stat").exists() else self._from_ps())

    def _from_proc(self) -> Iterator[Process]:
        for name in set(filter(str.isdigit, os.listdir(PROC))) - self._strangers:
            with contextlib.suppress(OSError, IndexError):  # it has just ended
                fields = (PROC / name / "stat").read_bytes().rpartition(b") ")[2].split()
                session, pages = int(fields[3]), int(fields[21])
                if session == self._leader:
                    yield Process(pages * os.sysconf("SC_PAGE_SIZE"), PROC / name / "exe")
                else:
                    self._strangers.add(name)

    def _from_ps(self) -> Iterator[Process]:
        """On macOS, `comm` is the whole path."""
        command = ["ps", "-A", "-o", "pgid=", "-o", "rss=", "-o", "comm="]
        for line in subprocess.run(command, capture_output=True).stdout.splitlines():
            fields = line.split(None, 2)
            if len(fields) == 3 and int(fields[0]) == self._leader:
                yield Process(int(fields[1]) * 1024, Path(os.fsdecode(fields[2])))
