"""Takes a lab's files out of whatever a student handed in."""

from __future__ import annotations

import os
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from labs.grader.errors import Failure, LabError
from labs.grader.kit import file_mode
from labs.grader.rubric import Lab
from labs.grader.text import decode

_SKIPPED_FOLDERS = {"kit", "build", "__MACOSX", "__pycache__"}
_ARCHIVES = (".zip", ".tar", ".tgz", ".gz", ".bz2", ".xz", ".zst", ".7z", ".rar")
_MOST_FILES = 20_000
_MOST_FILE_MIB = 4
_MOST_TOTAL_MIB = 256
_LONG_AGO = 1_000_000_000  # in the year 2001


@dataclass
class Submission:
    """A private copy of the files. Those that hold text are in UTF-8 with LF line ends."""

    directory: Path
    faults: dict[str, str] = field(default_factory=dict)  # why a named file could not be taken
    notes: list[str] = field(default_factory=list)  # choices that the student should know of

    def require(self, name: str) -> Path:
        """One of the files that the lab names, or a Failure that says why it is not there."""
        if name in self.faults:
            raise Failure(self.faults[name])
        return self.directory / name


def collect(lab: Lab, source: Path, target: Path) -> Submission:
    """Copies from the folder `source`, which is never changed, to the new folder `target`."""
    if not source.is_dir():
        advice = "unpack it, and name the folder" if source.exists() else "no such folder"
        raise LabError(f"{source}: {advice}")
    target.mkdir(parents=True)
    submission = Submission(target)
    paths = _list_files(source)
    named: dict[str, Path] = {}
    candidates = paths
    for name in lab.files:
        try:
            named[name] = _find(name, candidates)
            if lab.other_files:  # the folder is taken as it is, so no file may come from another
                candidates = [path for path in paths if path.parent == named[name].parent]
            (target / name).write_text(_read(source, named[name]), encoding="utf-8")
            if named[name] != Path(name):
                submission.notes.append(f"{name} was taken from {named[name]}")
        except Failure as failure:
            submission.faults[name] = str(failure)
    if lab.other_files and paths:
        folders = [path.parent for path in named.values()]
        top = folders[0] if folders else Path(os.path.commonpath([path.parent for path in paths]))
        others = [path for path in paths if top in path.parents and path not in named.values()]
        _copy(source / top, [path.relative_to(top) for path in others], target)
    for name, path in named.items():
        if name not in submission.faults and os.access(source / path, os.X_OK):
            (target / name).chmod(0o755)
    return submission


def _list_files(source: Path) -> list[Path]:
    """Relative paths, shallowest first. Links are left out: one could lead to the answer."""
    paths: list[Path] = []
    for parent, folders, names in os.walk(source):
        folders[:] = [
            name for name in folders if name not in _SKIPPED_FOLDERS and not name.startswith(".")
        ]
        for name in names:
            path = Path(parent, name)
            if path.is_file() and not path.is_symlink():
                paths.append(path.relative_to(source))
        if len(paths) > _MOST_FILES:
            raise LabError(f"{source} holds more than {_MOST_FILES} files; name one submission")
    return sorted(paths, key=lambda path: (len(path.parts), path))


def _find(name: str, paths: list[Path]) -> Path:
    """The shallowest file of that name. Letter case matters only to choose between two."""
    matches = [path for path in paths if path.name.lower() == name.lower()]
    if not matches:
        archives = [path for path in paths if path.suffix.lower() in _ARCHIVES]
        hint = f"; {archives[0]} must be unpacked first" if archives else ""
        raise Failure(f"expected a file named {name}, but the submission has none{hint}")
    nearest = [path for path in matches if len(path.parts) == len(matches[0].parts)]
    best = [path for path in nearest if path.name == name] or nearest
    if len(best) > 1:
        raise Failure(f"expected one file named {name}, but found {best[0]} and {best[1]}")
    return best[0]


def _read(source: Path, path: Path) -> str:
    if (source / path).stat().st_size > _MOST_FILE_MIB << 20:
        raise Failure(f"expected {path} to have at most {_MOST_FILE_MIB} MiB, but it has more")
    text = decode((source / path).read_bytes())
    if "\0" in text:
        raise Failure(f"expected {path} to be text, but it holds zero bytes; save it as UTF-8")
    return text


def _copy(source: Path, paths: list[Path], target: Path) -> None:
    if sum((source / path).stat().st_size for path in paths) > _MOST_TOTAL_MIB << 20:
        raise LabError(f"{source} holds more than {_MOST_TOTAL_MIB} MiB; name one submission")
    for path in paths:
        if not (target / path).exists():
            _copy_file(source, path, target / path)


def _copy_file(source: Path, path: Path, copy: Path) -> None:
    """A script becomes executable, because an upload or a zip file often loses that right. A
    binary file becomes old, so that a student's make builds it again: it may be out of date, or
    come from another kind of machine."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        data = _read(source, path).encode()
        copy.write_bytes(data)
        mode = file_mode(data)
    except Failure:  # it is not a file of text
        shutil.copyfile(source / path, copy)
        os.utime(copy, (_LONG_AGO, _LONG_AGO))
        mode = 0o644
    copy.chmod(0o755 if os.access(source / path, os.X_OK) else mode)
