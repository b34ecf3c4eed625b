"""Compiles a student's file, and the kit's files that it is tested with."""

from __future__ import annotations

import hashlib
import os
import shlex
import tempfile
from collections.abc import Sequence
from pathlib import Path

from labs.grader.errors import Failure, LabError
from labs.grader.process import BUILD_LIMITS, NOT_STARTED, Outcome, run
from labs.grader.text import excerpt

# Unoptimised, so that a debugger and Valgrind see the code as it was written. Valgrind before 3.20
# cannot read the DWARF 5 of Clang.
_FLAGS = ["-std=gnu11", "-O0", "-gdwarf-4", "-fPIC", "-D_GNU_SOURCE", "-D_FILE_OFFSET_BITS=64"]
_STUDENT_FLAGS = ["-Wall", "-Wextra", "-Wno-unused-parameter", "-Werror=implicit"]

_KIT_FLAGS = ['-DPACKAGE_VERSION="lab"', "-I.", "-Iinclude"]


class Compiler:
    def __init__(self, kit: Path, cache: Path, flags: Sequence[str] = ()) -> None:
        self._kit = kit
        self._cache = cache
        self._command = [*shlex.split(os.environ.get("CC") or "cc"), *_FLAGS, *flags]
        # All that a kit's object depends on, but for its own source.
        self._shared_digest = hashlib.sha256(repr(self._command + _KIT_FLAGS).encode())
        for header in sorted(kit.rglob("*.h")):
            self._shared_digest.update(header.read_bytes())

    def kit_objects(self, patterns: Sequence[str]) -> list[Path]:
        sources = sorted({path for pattern in patterns for path in self._kit.glob(pattern)})
        return [self._cached_object(source) for source in sources]

    def answer_program(self, source: bytes, patterns: Sequence[str]) -> Path:
        """Links a file of the answer with files of the kit. The source is on the disk only while
        it is compiled, so that no submission can include it."""
        objects = self.kit_objects(patterns)
        digest = hashlib.sha256(source + " ".join(path.name for path in objects).encode())
        target = self._cache / f"answer-{digest.hexdigest()[:16]}.test"
        if not target.exists():
            with tempfile.TemporaryDirectory(dir=self._cache) as scratch:
                file, program = Path(scratch, "answer.c"), Path(scratch, "answer")
                file.write_bytes(source)
                try:
                    self.compile(file, file.with_suffix(".o"))
                    self.link([file.with_suffix(".o"), *objects], program)
                except Failure as failure:
                    raise LabError(f"the lab's own answer is wrong: {failure}") from failure
                program.replace(target)
        return target

    def compile(self, source: Path, target: Path, flags: Sequence[str] = ()) -> str:
        """Compiles a student's file, and returns the warnings."""
        flags = [*_STUDENT_FLAGS, *flags, f"-I{self._kit}", f"-I{self._kit / 'include'}"]
        outcome = self._run(source.parent, *flags, "-c", source.name, "-o", target)
        if not outcome.succeeded:
            raise Failure(f"expected {source.name} to compile, but:\n{self._message(outcome)}")
        return self._message(outcome) if outcome.stderr else ""

    def link(self, inputs: Sequence[str | Path], target: Path) -> None:
        outcome = self._run(target.parent, "-o", target.name, *inputs, "-lm", "-pthread")
        if "cannot find -l" in outcome.stderr:
            raise LabError(f"a library is not installed:\n{self._message(outcome)}")
        if not outcome.succeeded:
            raise Failure(f"expected your file to link, but:\n{self._message(outcome)}")

    def _cached_object(self, source: Path) -> Path:
        digest = self._shared_digest.copy()
        digest.update(source.read_bytes())
        target = self._cache / f"{source.stem}-{digest.hexdigest()[:16]}.o"
        if not target.exists():
            # Another grader may be filling the same cache, so the file appears whole or not at all.
            with tempfile.TemporaryDirectory(dir=self._cache) as scratch:
                name, partial = source.relative_to(self._kit), Path(scratch, target.name)
                outcome = self._run(self._kit, *_KIT_FLAGS, "-c", name, "-o", partial)
                if not outcome.succeeded:
                    message = self._message(outcome)
                    raise LabError(f"the lab's own {name} does not compile:\n{message}")
                partial.replace(target)
        return target

    def _run(self, directory: Path, *arguments: str | Path) -> Outcome:
        command = [*self._command, *arguments]
        outcome = run(command, directory, BUILD_LIMITS, environment={"LC_ALL": "C"})
        if outcome.status in NOT_STARTED:
            raise LabError(f"cannot run the compiler: {outcome.stderr.strip()}")
        return outcome

    def _message(self, outcome: Outcome) -> str:
        text = outcome.stderr.replace(f"{self._kit}/", "kit/").replace(f"{self._cache}/", "")
        return excerpt(f"{text}the compiler {outcome.problem}" if outcome.problem else text)
