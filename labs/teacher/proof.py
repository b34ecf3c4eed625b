"""Finds out whether a wrong answer loses points, as cheaply as that can be done."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path

from labs.grader.fields import Fields
from labs.grader.grading import (
    VALGRIND_CHECK,
    CheckResult,
    Setting,
    Verdict,
    check_memory,
    run_check,
    start_job,
)
from labs.grader.kit import write_files
from labs.grader.rubric import Lab
from labs.teacher.answers import answer_files
from labs.teacher.mutants import Mutant, make_mutants


def first_loss(
    lab: Lab, files: dict[str, bytes], changed: str, setting: Setting, check: str = ""
) -> CheckResult | None:
    """The first check that fails, of the exercises that use the file `changed`. With `check`, only
    checks of that name are tried. Raises Failure if the files do not compile."""
    with tempfile.TemporaryDirectory(prefix="minibase-proof-") as scratch:
        write_files(files, Path(scratch, "submission"))
        checkers = start_job(lab, Path(scratch, "submission"), Path(scratch, "work"), setting)
        for exercise in lab.exercises:
            own_file = exercise.settings.text("file", exercise.settings.text("report", changed))
            if own_file != changed or not exercise.checks:
                continue
            checker = checkers[exercise.name]
            checker.prepare(exercise)
            for each in exercise.checks:
                if check in ("", each.name) and each.points > 0:
                    if (result := run_check(checker, exercise, each)).verdict is Verdict.FAILED:
                        return result
            if check in ("", VALGRIND_CHECK) and exercise.valgrind_points > 0:
                result = check_memory(checker, exercise, exercise.checks)
                if result.verdict is Verdict.FAILED:
                    return result
    return None


@dataclass(frozen=True)
class MutantList:
    """What a lab's mutants.json says of one file of its answer."""

    file: str
    mutants: list[Mutant]
    reasons: dict[str, str]  # why a mutant is as right as the answer, by its name


def load_mutants(lab: Lab) -> list[MutantList]:
    answer, lists = answer_files(lab), []
    for entry in Fields.load(lab.directory / "mutants.json").children("files"):
        entry.allow_only("file", "left_out", "equivalent")
        left_out = _reasons(entry.children("left_out"), "functions")
        mutants = make_mutants(answer[entry.text("file")].decode())
        chosen = [mutant for mutant in mutants if mutant.function not in left_out]
        reasons = _reasons(entry.children("equivalent"), "mutants")
        lists.append(MutantList(entry.text("file"), chosen, reasons))
    return lists


def _reasons(groups: list[Fields], key: str) -> dict[str, str]:
    for group in groups:
        group.allow_only("reason", key)
    return {name: group.text("reason") for group in groups for name in group.texts(key)}
