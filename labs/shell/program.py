"""A student's program while it runs: commands go in one by one, and answers are picked out of what
it prints. The grader's process runner starts it, limits it and ends it."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import dropwhile, islice
from pathlib import Path

from labs.grader.process import Limits, Outcome, run
from labs.shell.facts import read_facts

_FIRST_PAUSE = 0.0005  # seconds
_LONGEST_PAUSE = 0.05
_REDIRECT = 'exec "$1" "$2" >"$3" <"$4"'

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_GREETING = re.compile(r"\bready\b", re.IGNORECASE)
_PROMPT = re.compile(r"\bready\b|\b(?:enter|next|type)\b.*\bcommand|^[\W_]*$", re.IGNORECASE)
_ECHO = re.compile(r'\W*(?:\w+[:>] *)?(?:GET|SET|PIN|UNPIN) \d+(?: ".*")?', re.IGNORECASE)


class Program:
    def __init__(self, script: Path, frames: int, directory: Path, limits: Limits) -> None:
        """`directory` is where it runs. Call `finish` in the end, whatever happens."""
        self._most_bytes = int(limits.output_kib * 1024)
        self._pause = _FIRST_PAUSE
        self._output = directory / ".answers"
        self._output.touch()
        pipe = directory / ".commands"
        os.mkfifo(pipe)
        command: list[str | Path] = ["/bin/sh", "-c", _REDIRECT, "sh", script, str(frames)]
        runner = ThreadPoolExecutor(1)
        self._outcome = runner.submit(run, [*command, self._output, pipe], directory, limits)
        runner.shutdown(wait=False)

        # A blocking open would never return if the program could not be started.
        self._input: int | None = None
        while self._input is None and self._is_running():
            with contextlib.suppress(OSError):
                self._input = os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)

    def send(self, line: str) -> None:
        """A program that has ended or stopped reading shows by the answers that it lacks."""
        if self._input is not None:
            with contextlib.suppress(BrokenPipeError, BlockingIOError):
                os.write(self._input, f"{line}\n".encode())

    def answer(self, index: int) -> str | None:
        """Waits for an answer, counted from 0. None if the program ends without it."""
        is_running = True
        while (answer := next(islice(self._answers(), index, None), None)) is None and is_running:
            is_running = self._is_running()
        return answer

    def has_greeted(self) -> bool:
        return any(map(_GREETING.search, self._lines()))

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

    def _lines(self) -> list[str]:
        """Those that are complete."""
        has_ended = self._outcome.done()
        data = b""
        with contextlib.suppress(FileNotFoundError), self._output.open("rb") as file:
            data = file.read(self._most_bytes)
        lines = _COLOUR.sub("", data.decode(errors="replace")).split("\n")
        return [line.strip() for line in (lines if has_ended else lines[:-1])]

    def _answers(self) -> Iterator[str]:
        """Every line but the banner, prompts, rules and echoed commands."""
        for line in dropwhile(_is_banner, self._lines()):
            is_prompt = _PROMPT.search(line) and read_facts(line).is_empty
            if not is_prompt and not _ECHO.fullmatch(line):
                yield line


def _is_banner(line: str) -> bool:
    return not _GREETING.search(line) and read_facts(line).is_empty
