"""The kit: the part of the source tree that a student needs to build and grade one lab.

The teacher's grader also builds from a copy of the kit, so it runs what the student can run, and a
submission cannot #include its way to the answer.
"""

from __future__ import annotations

from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.rubric import ROOT, Lab


def kit_files(lab: Lab, build_directory: Path) -> dict[str, bytes]:
    """Contents by relative path."""
    own = f"labs/{lab.name}"
    patterns = ["labs/__init__.py", "labs/grader/*.py", f"{own}/rubric.json", *lab.kit]
    files: dict[str, bytes] = {}
    for root, chosen in (ROOT, patterns), (build_directory, lab.generated):
        for pattern in chosen:
            paths = [path for path in root.glob(pattern) if path.is_file()]
            if not paths:
                raise LabError(f"the lab {lab.name} needs {pattern}, which is not in {root}")
            files.update((path.relative_to(root).as_posix(), path.read_bytes()) for path in paths)
    return files


def write_files(files: dict[str, bytes], directory: Path) -> None:
    for name, data in files.items():
        path = directory / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        if data.startswith(b"#!"):
            path.chmod(0o755)
