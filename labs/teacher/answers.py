"""A lab's starter, its right answer, and the mistakes that are seeded into the answer."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.fields import Fields
from labs.grader.rubric import ROOT, Lab


@dataclass(frozen=True)
class Edit:
    old: str
    new: str
    place: str  # where the edit is written down

    def apply(self, text: str) -> str:
        """Fails when the code has moved on, rather than leave it as it was."""
        count = text.count(self.old)
        if count != 1:
            raise LabError(f"{self.place}: this occurs {count} times, not once:\n{self.old}")
        return text.replace(self.old, self.new)


@dataclass(frozen=True)
class Mistake:
    name: str
    file: str
    edits: list[Edit]
    exercise: str  # which must lose points
    check: str  # which must fail; empty for any


def read_folder(directory: Path) -> dict[str, bytes]:
    """Contents by relative path."""
    return {
        path.relative_to(directory).as_posix(): path.read_bytes()
        for path in directory.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


def read_edits(fields: Fields) -> list[Edit]:
    """One "replace" and "by", or a list of them under "edits"."""
    entries = [fields] if "replace" in fields else fields.children("edits")
    return [Edit(entry.lines("replace"), entry.lines("by"), entry.place) for entry in entries]


def apply_edits(data: bytes, edits: list[Edit]) -> bytes:
    text = data.decode()
    for edit in edits:
        text = edit.apply(text)
    return text.encode()


def starter_files(lab: Lab) -> dict[str, bytes]:
    return _files_of(lab, "starter")


def answer_files(lab: Lab) -> dict[str, bytes]:
    return starter_files(lab) | _files_of(lab, "answer")


def _files_of(lab: Lab, part: str) -> dict[str, bytes]:
    """Those in the folder `part`, and those that borrowed.json takes from elsewhere in the tree."""
    files = read_folder(lab.directory / part)
    if (lab.directory / "borrowed.json").exists():
        for entry in Fields.load(lab.directory / "borrowed.json").children(part):
            entry.allow_only("file", "from", "replace", "by", "edits")
            original = (ROOT / entry.text("from")).read_bytes()
            files[entry.text("file")] = apply_edits(original, read_edits(entry))
    return files


def load_mistakes(lab: Lab) -> list[Mistake]:
    mistakes = []
    for entry in Fields.load(lab.directory / "mistakes.json").children("mistakes"):
        entry.allow_only("name", "file", "replace", "by", "edits", "exercise", "check")
        mistakes.append(
            Mistake(
                name=entry.text("name"),
                file=entry.text("file"),
                edits=read_edits(entry),
                exercise=entry.text("exercise"),
                check=entry.text("check", ""),
            )
        )
    return mistakes


def mistaken_files(lab: Lab, mistake: Mistake) -> dict[str, bytes]:
    files = answer_files(lab)
    files[mistake.file] = apply_edits(files[mistake.file], mistake.edits)
    return files
