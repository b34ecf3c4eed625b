"""Where a handout leaves the method open, every valid method gets full marks.

A lab's alternatives.json changes its answer into others that are built differently."""

import os
from functools import partial

from support import expect, run_tests, teachers_setting

from labs.grader.fields import Fields
from labs.grader.grading import grade_exercise, start_job
from labs.grader.kit import write_files
from labs.grader.report import format_exercise
from labs.grader.rubric import lab_names, load_lab
from labs.teacher.answers import answer_files, apply_edits, read_edits


def check_alternative(lab, entry, directory):
    """Each has its own hidden runs."""
    entry.allow_only("name", "file", "exercise", "replace", "by", "edits")
    file, exercise = entry.text("file"), lab.exercise(entry.text("exercise"))
    write_files({file: apply_edits(answer_files(lab)[file], read_edits(entry))}, directory / "own")
    setting = teachers_setting(lab, seed=entry.text("name"))
    checkers = start_job(lab, directory / "own", directory / "work", setting)
    graded = grade_exercise(checkers[exercise.name], exercise)
    expect(graded.score == graded.points, format_exercise(graded))


def main():
    tests = {}
    for lab in map(load_lab, lab_names()):
        path = lab.directory / "alternatives.json"
        for entry in Fields.load(path).children("alternatives") if path.exists() else []:
            tests[f"{lab.name}: {entry.text('name')}"] = partial(check_alternative, lab, entry)
    run_tests(tests, workers=os.cpu_count())


main()
