"""The teacher's command line: python3 -m labs.teacher."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.grading import Setting
from labs.grader.kit import write_files
from labs.grader.rubric import ROOT, load_lab
from labs.teacher.answers import answer_files
from labs.teacher.autograder import write_autograder
from labs.teacher.edition import open_edition
from labs.teacher.tarball import write_tarball


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python3 -m labs.teacher", description="Writes a lab's files in the current folder."
    )
    parser.add_argument("what", choices=["tarball", "autograder", "answer"])
    parser.add_argument("lab")
    parser.add_argument("--build-directory", type=Path, default=ROOT)
    arguments = parser.parse_args()
    try:
        lab = load_lab(arguments.lab)
        build_directory, seed = arguments.build_directory.resolve(), os.environ.get("MB_LAB_SEED")
        setting = Setting(build_directory, build_directory / "labs/cache", seed=seed or "")
        if arguments.what == "tarball":
            path = Path(f"lab-{lab.name}.tar.gz")
            write_tarball(lab, setting, path)
        elif arguments.what == "autograder":
            path = Path(f"autograder-{lab.name}.zip")
            write_autograder(lab, setting, path)
        else:
            path = Path(f"answer-{lab.name}")
            with open_edition(lab, setting) as edition:
                write_files(edition.adapt(answer_files(lab)), path)
    except (LabError, OSError) as error:
        print(f"labs: {error}", file=sys.stderr)
        return 2
    print(f"Wrote {path.resolve()}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
