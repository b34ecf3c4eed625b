"""Finds memory errors and leaks: with Valgrind, or with AddressSanitizer where there is none."""

from __future__ import annotations

import re
from dataclasses import replace

from labs.common.driver_program import DriverProgram, Execution
from labs.grader.text import excerpt

SANITIZER_FLAGS = ["-fsanitize=address", "-fno-omit-frame-pointer", "-DLAB_WITH_SANITIZER"]

_SLOWDOWN = 12
_VALGRIND = [
    "valgrind",
    "--quiet",
    "--vgdb=no",
    "--error-exitcode=99",
    "--exit-on-first-error=yes",
    "--leak-check=full",
    "--num-callers=6",
    "--read-inline-info=no",
]
_SANITIZER_OPTIONS = "detect_leaks=0:abort_on_error=0:quarantine_size_mb=32"


def under_valgrind(program: DriverProgram) -> DriverProgram:
    return replace(_slowed(program), wrapper=_VALGRIND)


def under_sanitizer(program: DriverProgram) -> DriverProgram:
    """`program` was built with SANITIZER_FLAGS."""
    return replace(_slowed(program), environment={"ASAN_OPTIONS": _SANITIZER_OPTIONS})


def _slowed(program: DriverProgram) -> DriverProgram:
    seconds, output_kib = program.limits.seconds * _SLOWDOWN, program.limits.output_kib * 16
    return replace(program, limits=replace(program.limits, seconds=seconds, output_kib=output_kib))


def findings(execution: Execution) -> str:
    """What either tool has found, if anything."""
    errors = execution.outcome.stderr
    if "ERROR: AddressSanitizer" in errors:
        said = errors.partition("ERROR: ")[2].partition("SUMMARY")[0]
        return f"AddressSanitizer says:\n{excerpt(said, most_lines=20)}"
    said = "\n".join(re.findall(r"==\d+== ?(.*)", errors)).partition("Exit program on first")[0]
    if said and not execution.outcome.succeeded:
        return f"Valgrind says:\n{excerpt(said, most_lines=20)}"
    return ""


def growth(execution: Execution) -> str:
    """For runs that were made twice under the sanitizer. What is allocated once and kept, such as
    the buffer of printf, is no leak."""
    in_use = [int(text) for text in re.findall(r"bytes in use: (\d+)", execution.outcome.stderr)]
    lost = in_use[-1] - in_use[len(in_use) // 2 - 1] if in_use else 0
    said = f"{lost} bytes were allocated and never freed, in {len(in_use) // 2} runs"
    return f"AddressSanitizer says:\n{said}" if lost > 0 else ""
