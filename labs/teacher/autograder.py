"""Packs a lab's grader as the zip file that Gradescope builds an autograder from. It holds the kit
and what the checkers need in order to shrink a run, so it is not for students."""

from __future__ import annotations

import os
import shlex
import stat
import zipfile
from pathlib import Path

from labs.grader.grading import Setting
from labs.grader.kit import file_mode
from labs.grader.rubric import Lab
from labs.teacher.edition import open_edition

_SETUP = """#!/bin/sh -e
apt-get update
DEBIAN_FRONTEND=noninteractive apt-get install -y {packages}
"""

_RUN = """#!/bin/sh -e
# Gradescope starts this in /autograder.
cd source
export MB_LAB_SEED={seed}
exec python3 -B -m labs.grader {lab} ../submission --results ../results/results.json
"""


def write_autograder(lab: Lab, setting: Setting, path: Path) -> None:
    with open_edition(lab, setting) as edition:
        files = edition.kit(hidden=True)
    files["setup.sh"] = _SETUP.format(packages=" ".join(lab.packages)).encode()
    files["run_autograder"] = os.fsencode(_RUN.format(lab=lab.name, seed=shlex.quote(setting.seed)))
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in sorted(files.items()):
            member = zipfile.ZipInfo(name)
            member.external_attr = (stat.S_IFREG | file_mode(data)) << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
