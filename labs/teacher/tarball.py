"""Packs a lab for students. The same sources always give the same bytes."""

from __future__ import annotations

import io
import tarfile
from pathlib import Path

from labs.grader.grading import Setting
from labs.grader.kit import compress, file_mode
from labs.grader.rubric import Lab
from labs.teacher.answers import starter_files
from labs.teacher.edition import open_edition

# Any fixed time would do, but zip, which students may use to hand in, knows none before 1980.
_TIMESTAMP = 1_000_000_000


def write_tarball(lab: Lab, setting: Setting, path: Path) -> None:
    files = starter_files(lab)
    files["README.md"] = (lab.directory / "handout.md").read_bytes()
    files["Makefile"] = _from_template(lab, "student.mk")
    files["Dockerfile"] = _from_template(lab, "student.Dockerfile")
    files[".devcontainer/devcontainer.json"] = _from_template(lab, "student.devcontainer.json")
    with open_edition(lab, setting) as edition:
        files = edition.adapt(files)
        files.update((f"kit/{name}", data) for name, data in edition.kit(hidden=False).items())
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w", format=tarfile.USTAR_FORMAT) as tar:
        for name, data in sorted(files.items()):
            member = tarfile.TarInfo(f"lab-{lab.name}/{name}")
            member.size = len(data)
            member.mtime = _TIMESTAMP
            member.mode = file_mode(data)
            tar.addfile(member, io.BytesIO(data))
    path.write_bytes(compress(archive.getvalue()))


def _from_template(lab: Lab, name: str) -> bytes:
    """The common text, then the lab's own if its folder has a file of that name."""
    text = Path(__file__).with_name(name).read_text()
    text = text.replace("@LAB@", lab.name).replace("@PACKAGES@", " ".join(lab.packages))
    own = lab.directory / name
    return (f"{text}\n{own.read_text()}" if own.exists() else text).encode()
