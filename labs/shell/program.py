"""A student's program while it runs, so that the grader can look at the files between commands.
The grader's process runner starts it, limits it and ends it."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from labs.grader.process import Limits, Outcome, run
from labs.grader.process_group import Process, ProcessGroup, SleepClock
from labs.shell.output import Habits, Output

_FIRST_PAUSE = 0.0005  # seconds
_LONGEST_PAUSE = 0.05
_PATIENCE = 2  # seconds of its sleep, with a program that does not flush its first answer
_REDIRECT = 'exec "$1" "$2" >"$3" <"$4"'


class Program:
    def __init__(
        self,
        script: Path,
        frames: int,
        directory: Path,
        limits: Limits,
        environment: Mapping[str, str],
    ) -> None:
        """`directory` is where it runs. Call `finish` in the end, whatever happens."""
        self._most_bytes = int(limits.output_kib * 1024)
        self._pause = _FIRST_PAUSE
        self._answers: list[str] = []  # so far
        self._leader: list[int] = []  # its process id, once it is started
        self._output = directory / ".answers"
        self._output.touch()
        pipe = directory / ".commands"
        os.mkfifo(pipe)
        command: list[str | Path] = ["/bin/sh", "-c", _REDIRECT, "sh", script, str(frames)]
        runner = ThreadPoolExecutor(1)
        self._outcome = runner.submit(
            run,
            [*command, self._output, pipe],
            directory,
            limits,
            environment=environment,
            on_start=self._leader.append,
        )
        runner.shutdown(wait=False)

        # A blocking open would never return if the program could not be started.
        self._input: int | None = None
        while self._input is None and self._is_running():
            with contextlib.suppress(OSError):
                self._input = os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)

    def send(self, line: str) -> None:
        """A program that has ended or stopped reading shows by the answers that it lacks."""
        while self._input is not None:
            try:
                os.write(self._input, f"{line}\n".encode())
                return
            except BrokenPipeError:
                return
            except BlockingIOError:  # the pipe is full
                if not self._is_running():
                    return

    def answer(self, index: int, habits: Habits) -> str | None:
        """Waits for an answer, counted from 0. None if the program ends without it."""
        is_running = True
        while index >= len(self._answers):
            self._answers = list(self.output().answers(habits))
            if index >= len(self._answers):
                if not is_running:
                    return None
                is_running = self._is_running()
        return self._answers[index]

    def processes_at_work(self) -> list[Process]:
        """Those that run when the program has printed its first record."""
        clock = SleepClock()
        while "-Rec" not in self.output().text and clock.seconds < _PATIENCE and self._is_running():
            clock.advance(self._processes())
        return self._processes()

    def _processes(self) -> list[Process]:
        return [member for leader in self._leader for member in ProcessGroup(leader).members()]

    def output(self) -> Output:
        """So far."""
        has_ended = self._outcome.done()
        data = b""
        with contextlib.suppress(FileNotFoundError), self._output.open("rb") as file:
            data = file.read(self._most_bytes)
        return Output(data.decode(errors="replace"), has_ended)

    def finish(self) -> Outcome:
        """Ends the input, and waits for the program's end. It may be called again."""
        if self._input is not None:
            os.close(self._input)
            self._input = None
        return self._outcome.result()

    def _is_running(self) -> bool:
        """Waits a moment, a longer one each time, so that it can pace a loop."""
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        return not wait([self._outcome], self._pause).done
