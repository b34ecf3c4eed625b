"""Looks at the processes that a program has started: in /proc where there is one, else with ps."""

from __future__ import annotations

import contextlib
import os
import re
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

PROC = Path("/proc")

# Ready to run, or waiting for the disk (which macOS calls U).
_BUSY_STATES = (b"R", b"D", b"U")
_BUSY_WEIGHT = 0.05
_LONGEST_STEP = 0.25  # seconds; after a longer one, it is the grader that was kept waiting


@dataclass(frozen=True)
class Process:
    resident_bytes: int  # what it really uses: not what it has reserved, nor, on Linux, its code
    executable: Path
    is_busy: bool  # one of its threads is in one of the _BUSY_STATES


class ProcessGroup:
    """The processes of a group that leads a session of its own."""

    def __init__(self, leader: int) -> None:
        self._leader = leader
        self._strangers: set[str] = set()  # a process of another session cannot join the group

    def members(self) -> list[Process]:
        return list(self._from_proc() if (PROC / "self/stat").exists() else self._from_ps())

    def _from_proc(self) -> Iterator[Process]:
        for name in set(filter(str.isdigit, os.listdir(PROC))) - self._strangers:
            with contextlib.suppress(OSError):  # it has just ended
                fields = _stat(PROC / name)
                if fields and int(fields[3]) == self._leader:
                    yield _describe(PROC / name, pages=int(fields[21]))
                elif fields:
                    self._strangers.add(name)

    def _from_ps(self) -> Iterator[Process]:
        """On macOS, `comm` is the whole path."""
        command = ["ps", "-A", "-o", "pgid=", "-o", "rss=", "-o", "state=", "-o", "comm="]
        for line in subprocess.run(command, capture_output=True).stdout.splitlines():
            fields = line.split(None, 3)
            if len(fields) == 4 and int(fields[0]) == self._leader:
                is_busy = fields[2].startswith(_BUSY_STATES)
                yield Process(int(fields[1]) * 1024, Path(os.fsdecode(fields[3])), is_busy)


def _stat(task: Path) -> list[bytes]:
    """The fields after the name, from the state on. There are none if the task has ended."""
    with contextlib.suppress(OSError):
        return (task / "stat").read_bytes().rpartition(b") ")[2].split()
    return []


def _describe(process: Path, pages: int) -> Process:
    """Pages of mapped files do not count, because the system takes them back when it needs room."""
    files = re.search(rb"RssFile:\s*(\d+)", (process / "status").read_bytes())
    size = pages * os.sysconf("SC_PAGE_SIZE") - (int(files[1]) * 1024 if files else 0)
    states = (state for task in (process / "task").iterdir() for state in _stat(task)[:1])
    return Process(max(size, 0), process / "exe", any(each in _BUSY_STATES for each in states))


class SleepClock:
    """Measures how long a program has slept, which does not depend on the machine's load.

    While the program works or waits for a processor, the clock runs very slowly. It does not stop,
    because a script that starts short programs without end never uses up its processor time."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._last_look = time.monotonic()

    def advance(self, members: list[Process]) -> None:
        """Call it often, with the processes as they are now."""
        now = time.monotonic()
        weight = _BUSY_WEIGHT if any(member.is_busy for member in members) else 1
        self.seconds += min(now - self._last_look, _LONGEST_STEP) * weight
        self._last_look = now
