"""Packs a lab for students. The same sources always give the same bytes."""

from __future__ import annotations

import gzip
import io
import tarfile
from pathlib import Path

from labs.grader.kit import file_mode, kit_files
from labs.grader.rubric import Lab
from labs.teacher.answers import starter_files

# Any fixed time would do, but zip, which students may use to hand in, knows none before 1980.
_TIMESTAMP = 1_000_000_000


def write_tarball(lab: Lab, build_directory: Path, path: Path) -> None:
    files = starter_files(lab)
    files["README.md"] = (lab.directory / "handout.md").read_bytes()
    files["Makefile"] = _makefile(lab)
    files.update((f"kit/{name}", data) for name, data in kit_files(lab, build_directory).items())
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w", format=tarfile.USTAR_FORMAT) as tar:
        for name, data in sorted(files.items()):
            member = tarfile.TarInfo(f"lab-{lab.name}/{name}")
            member.size = len(data)
            member.mtime = _TIMESTAMP
            member.mode = file_mode(data)
            tar.addfile(member, io.BytesIO(data))
    # Unlike gzip.compress, this writes the same header in every version of Python.
    with path.open("wb") as file, gzip.GzipFile("", "wb", fileobj=file, mtime=0) as compressed:
        compressed.write(archive.getvalue())


def _makefile(lab: Lab) -> bytes:
    """The common rules, then the lab's own if it has any."""
    text = Path(__file__).with_name("student.mk").read_text()
    text = text.replace("@LAB@", lab.name).replace("@PACKAGES@", " ".join(lab.packages))
    own_rules = lab.directory / "student.mk"
    return (f"{text}\n{own_rules.read_text()}" if own_rules.exists() else text).encode()
