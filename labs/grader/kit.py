"""The kit: the part of the source tree that a student needs to build and grade one lab.

The teacher's grader also builds from a copy of the kit, so it runs what the student can run, and a
submission cannot #include its way to the answer.
"""

from __future__ import annotations

import gzip
import io
import json
from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.rubric import ROOT, Lab

Recording = dict[str, list[str]]


def kit_files(lab: Lab, build_directory: Path) -> dict[str, bytes]:
    """Contents by relative path."""
    own = f"labs/{lab.name}"
    patterns = ["labs/__init__.py", "labs/grader/*.py", f"{own}/rubric.json"]
    for entry in lab.kit:
        patterns += _listed_in(entry[1:]) if entry.startswith("@") else [entry]
    files: dict[str, bytes] = {}
    for root, chosen in (ROOT, patterns), (build_directory, lab.generated):
        for pattern in chosen:
            paths = [path for path in root.glob(pattern) if path.is_file()]
            if not paths:
                raise LabError(f"the lab {lab.name} needs {pattern}, which is not in {root}")
            files.update((path.relative_to(root).as_posix(), path.read_bytes()) for path in paths)
    return files


def _listed_in(name: str) -> list[str]:
    """The patterns in a file that several rubrics share, and that file itself."""
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    return [name, *(line for line in lines if line and not line.startswith("#"))]


def recording_file(lab: Lab, recording: Recording) -> dict[str, bytes]:
    text = json.dumps(recording, sort_keys=True, separators=(",", ":"))
    return {_recording_name(lab): compress(text.encode())}


def load_recording(lab: Lab) -> Recording:
    """Empty in the source tree, which has the answer itself."""
    path = ROOT / _recording_name(lab)
    recording: Recording = json.loads(gzip.decompress(path.read_bytes())) if path.exists() else {}
    return recording


def _recording_name(lab: Lab) -> str:
    return f"labs/{lab.name}/recording.json.gz"


def compress(data: bytes) -> bytes:
    """Unlike gzip.compress, this writes the same header in every version of Python."""
    result = io.BytesIO()
    with gzip.GzipFile("", "wb", compresslevel=6, fileobj=result, mtime=0) as file:
        file.write(data)
    return result.getvalue()


def write_files(files: dict[str, bytes], directory: Path) -> None:
    for name, data in files.items():
        path = directory / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        path.chmod(file_mode(data))


def file_mode(data: bytes) -> int:
    return 0o755 if data.startswith(b"#!") else 0o644
