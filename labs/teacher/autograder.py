"""Packs a lab's grader as the zip file that Gradescope builds an autograder from. Like a student's
tarball it holds only the kit, so a submission that looks around finds no answer."""

from __future__ import annotations

import stat
import zipfile
from pathlib import Path

from labs.grader.kit import file_mode, kit_files
from labs.grader.rubric import Lab

_SETUP = """#!/bin/sh -e
apt-get update
DEBIAN_FRONTEND=noninteractive apt-get install -y {packages}
"""

_RUN = """#!/bin/sh -e
# Gradescope starts this in /autograder.
cd source
exec python3 -B -m labs.grader {lab} ../submission --results ../results/results.json
"""


def write_autograder(lab: Lab, build_directory: Path, path: Path) -> None:
    files = kit_files(lab, build_directory)
    files["setup.sh"] = _SETUP.format(packages=" ".join(lab.packages)).encode()
    files["run_autograder"] = _RUN.format(lab=lab.name).encode()
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in sorted(files.items()):
            member = zipfile.ZipInfo(name)
            member.external_attr = (stat.S_IFREG | file_mode(data)) << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
