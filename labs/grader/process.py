"""Runs a program in a process group of its own, with limits on time, memory and output.

The limits contain accidents. They are not a sandbox: the program has the grader's rights.
"""

from __future__ import annotations

import contextlib
import math
import os
import selectors
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from labs.grader.process_group import Process, ProcessGroup, SleepClock

# Time is processor time, so that a busy machine fails nobody. A program that sleeps uses none, and
# is stopped when it has slept for this many times its limit.
_SLEEP_FACTOR = 4
_POLL_SECONDS = 0.02
_LAST_WORDS_SECONDS = 0.1
_LAST_WORDS_MIB = 64  # beyond the limit
_READ_SIZE = 1 << 16

# The shell sets the limits, as Python cannot safely do between fork and exec while it has threads.
# The soft limit on time comes first so that the signal is SIGXCPU, which names the cause. Memory is
# watched instead: macOS does not enforce a limit on it, and on Linux a limit counts what Java, Go
# and Valgrind only reserve.
_APPLY_LIMITS = (
    'ulimit -c 0; ulimit -S -t "$1"; ulimit -H -t "$(($1 + 1))"; ulimit -f "$2"; shift 2; exec "$@"'
)

# Settings of whoever runs the grader that would change a test, reach a student's own make, or give
# the hidden runs away.
_WITHHELD_VARIABLES = tuple(
    "MB_ MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES VALGRIND_OPTS PYTHONUNBUFFERED SEED".split()
)


@dataclass(frozen=True)
class Limits:
    seconds: float = 10  # of processor time
    memory_mib: float = 512  # in use by all its processes together
    output_kib: float = 256  # standard output and standard error together
    file_mib: float = 256  # the size of any one file that it writes


BUILD_LIMITS = Limits(seconds=60, output_kib=1024)

# The statuses of a command that is missing, or cannot be executed.
NOT_STARTED = (126, 127)


@dataclass(frozen=True)
class Outcome:
    status: int  # the exit code, or minus the number of the signal that ended it
    stdout: str
    stderr: str
    problem: str  # empty if it ended by itself; else a phrase such as "crashed with SIGSEGV"

    @property
    def succeeded(self) -> bool:
        return self.status == 0 and not self.problem

    @property
    def ending(self) -> str:
        """Completes the sentence "The program ..."."""
        return self.problem or f"exited with status {self.status}"


def run(
    command: Sequence[str | Path],
    directory: Path,
    limits: Limits,
    stdin: bytes = b"",
    environment: Mapping[str, str] | None = None,
    on_start: Callable[[int], None] = lambda process_id: None,
) -> Outcome:
    """Runs `command` in `directory`, with `environment` added to ours. When it returns, the whole
    process group is gone."""
    variables = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(_WITHHELD_VARIABLES)
    }
    variables.update(environment or {})
    ulimits = (limits.seconds, limits.file_mib * 2048)
    shell = ["/bin/sh", "-c", _APPLY_LIMITS, "sh", *(str(math.ceil(value)) for value in ulimits)]
    with tempfile.TemporaryFile() as input_file:
        input_file.write(stdin)
        input_file.seek(0)
        with subprocess.Popen(
            [*shell, *command],
            cwd=directory,
            env=variables,
            stdin=input_file,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        ) as child:
            stdout, stderr = bytearray(), bytearray()
            try:
                on_start(child.pid)
                problem = _watch(child, limits, stdout, stderr)
                if problem:
                    _wait_for_last_words(child, limits)
            finally:
                _signal_group(child, signal.SIGKILL)
    return Outcome(
        child.returncode,
        stdout.decode(errors="replace"),
        stderr.decode(errors="replace"),
        problem or _describe_signal(child.returncode, limits),
    )


def _watch(
    child: subprocess.Popen[bytes], limits: Limits, stdout: bytearray, stderr: bytearray
) -> str:
    """Collects output until the child ends or passes a limit, which is then described."""
    assert child.stdout is not None and child.stderr is not None
    clock, most_sleep = SleepClock(), limits.seconds * _SLEEP_FACTOR
    group, next_look = ProcessGroup(child.pid), time.monotonic() + _POLL_SECONDS
    with selectors.DefaultSelector() as pipes:
        pipes.register(child.stdout, selectors.EVENT_READ, stdout)
        pipes.register(child.stderr, selectors.EVENT_READ, stderr)
        while clock.seconds < most_sleep:
            # The end of output is no sign of the end: a forked child may keep the pipes open.
            has_ended = child.poll() is not None
            if has_ended:
                _signal_group(child, signal.SIGKILL)
            ready = pipes.select(0 if has_ended else _POLL_SECONDS if pipes.get_map() else 0.001)
            for pipe, _ in ready:
                data = os.read(pipe.fd, _READ_SIZE)
                pipe.data.extend(data)
                if not data:
                    pipes.unregister(pipe.fileobj)
            if len(stdout) + len(stderr) > limits.output_kib * 1024:
                return f"printed more than {limits.output_kib:g} KiB"
            if has_ended and not ready:
                return ""
            if time.monotonic() >= next_look:
                members = group.members()
                clock.advance(members)
                if _mib_in_use(members) > limits.memory_mib:
                    return f"used more than {limits.memory_mib:g} MiB of memory"
                next_look = time.monotonic() + _POLL_SECONDS
    return f"was still running after {most_sleep:g} s"


def _wait_for_last_words(child: subprocess.Popen[bytes], limits: Limits) -> None:
    """A driver says where it was when it gets SIGXCPU. Other programs may ignore that signal."""
    _signal_group(child, signal.SIGXCPU)
    clock, group = SleepClock(), ProcessGroup(child.pid)
    while child.poll() is None and clock.seconds < _LAST_WORDS_SECONDS:
        members = group.members()
        clock.advance(members)
        if _mib_in_use(members) > limits.memory_mib + _LAST_WORDS_MIB:
            return
        time.sleep(_POLL_SECONDS / 4)


def _mib_in_use(members: list[Process]) -> float:
    return sum(member.resident_bytes for member in members) / 2**20


def _signal_group(child: subprocess.Popen[bytes], number: signal.Signals) -> None:
    """For a group whose members have all ended, macOS reports a lack of permission."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, number)


def _describe_signal(status: int, limits: Limits) -> str:
    if status >= 0:
        return ""
    if -status == signal.SIGXCPU:
        return f"used up its {limits.seconds:g} s of processor time"
    if -status == signal.SIGXFSZ:
        return f"wrote a file of more than {limits.file_mib:g} MiB"
    return f"crashed with signal {-status} ({signal.strsignal(-status)})"
