"""`minibase shell` is an answer to this lab. A submission that starts it has not done the work."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path

from labs.grader.kit import write_files
from labs.grader.process_group import Process

REFUSAL = "expected a program of your own, but the submission starts the minibase program"

# Every build of the program holds this name, because it looks for it in a plug-in.
SIGNATURE = b"mb_policy_plugin"


def environment_without_minibase(directory: Path) -> dict[str, str]:
    """Puts a script of that name first on the PATH, in the new folder `directory`."""
    write_files({"minibase": f"#!/bin/sh\necho '{REFUSAL}' >&2\nexit 1\n".encode()}, directory)
    return {"PATH": f"{directory}{os.pathsep}{os.environ.get('PATH', os.defpath)}"}


def is_minibase(process: Process) -> bool:
    """Finds it under any name and in any place."""
    with contextlib.suppress(OSError):
        return SIGNATURE in process.executable.read_bytes()
    return False
