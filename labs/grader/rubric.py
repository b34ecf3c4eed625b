"""A lab's rubric.json: what is handed out, what is handed in, and what earns points."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from labs.grader.errors import LabError
from labs.grader.fields import Fields
from labs.grader.process import Limits

# The source tree or, in a student's tarball, the part of it that was handed out.
ROOT = Path(__file__).resolve().parents[2]

_SUITE_CHECKER = "labs.common.suite:SuiteChecker"
_RATES_CHECKER = "labs.common.rates:RatesChecker"
_RECORDINGS_OF_1_0 = ("labs/recorded_test.c", "labs/rate-digests.txt")


@dataclass(frozen=True)
class Check:
    """One test, passed or failed as a whole."""

    name: str
    title: str  # what must hold, in words for the student
    points: float


@dataclass(frozen=True)
class Exercise:
    name: str
    title: str
    checks: list[Check]
    valgrind_points: float  # for running the checks without a memory error or a leak
    manual_points: float  # given by the teacher, so no part of the grader's score
    settings: Fields  # for its checker
    checker: str  # "module:Class", a subclass of Checker


@dataclass(frozen=True)
class Lab:
    name: str
    title: str
    files: list[str]  # what is taken from a submission
    other_files: bool  # also take all that lies beside and below those
    packages: list[str]  # what a student must install, by Debian's names
    kit: list[str]  # patterns for the source files that students need; "@FILE" for a list of them
    generated: list[str]  # the same for files of the build tree
    limits: Limits  # of each check
    exercises: list[Exercise]

    @property
    def directory(self) -> Path:
        return ROOT / "labs" / self.name

    def exercise(self, name: str) -> Exercise:
        for exercise in self.exercises:
            if exercise.name == name:
                return exercise
        names = ", ".join(exercise.name for exercise in self.exercises)
        raise LabError(f'the lab {self.name} has no exercise "{name}"; it has {names}')


def lab_names() -> list[str]:
    return sorted(path.parent.name for path in ROOT.glob("labs/*/rubric.json"))


def load_lab(name: str) -> Lab:
    if name not in lab_names():
        fault = f'there is no lab "{name}"' if name else "no lab was named"
        raise LabError(f'{fault}; the labs are {", ".join(lab_names())}')
    fields = Fields.load(ROOT / "labs" / name / "rubric.json")
    fields.allow_only(
        *"title checker files other_files packages kit generated limits exercises".split()
    )
    exercises = [
        _read_exercise(entry, fields.text("checker")) for entry in fields.children("exercises")
    ]
    _require_unique(fields, (exercise.name for exercise in exercises))
    lab = Lab(
        name=name,
        title=fields.text("title"),
        files=fields.texts("files"),
        other_files=fields.flag("other_files"),
        packages=fields.texts("packages"),
        kit=fields.texts("kit"),
        generated=fields.texts("generated"),
        limits=_read_limits(fields.child("limits")),
        exercises=exercises,
    )
    return _upgraded(lab)


def _upgraded(lab: Lab) -> Lab:
    """A rubric of release 1.0 does not name all the files that its checker needs today."""
    generated = [name for name in lab.generated if name not in _RECORDINGS_OF_1_0]
    exercises = [
        replace(each, checker=_SUITE_CHECKER)
        if each.checker == _RATES_CHECKER and "report" not in each.settings
        else each
        for each in lab.exercises
    ]
    if generated == lab.generated and all(each.checker != _SUITE_CHECKER for each in exercises):
        return lab
    kit = [*lab.kit, *(f"@labs/common/{part}kit.txt" for part in ("", "policy_", "suite_"))]
    if "labs/buffer/*.[ch]" in kit:
        kit += ["labs/buffer/*.py", "labs/buffer/scenarios.txt"]
    return replace(lab, kit=kit, generated=generated, exercises=exercises)


def _read_limits(fields: Fields) -> Limits:
    presets = vars(Limits())
    fields.allow_only(*presets)
    return Limits(**{key: fields.number(key, preset) for key, preset in presets.items()})


def _read_exercise(fields: Fields, checker: str) -> Exercise:
    fields.allow_only(*"name title checks valgrind_points manual_points settings checker".split())
    checks = [_read_check(entry) for entry in fields.children("checks")]
    _require_unique(fields, (check.name for check in checks))
    return Exercise(
        name=fields.text("name"),
        title=fields.text("title"),
        checks=checks,
        valgrind_points=fields.number("valgrind_points", 0),
        manual_points=fields.number("manual_points", 0),
        settings=fields.child("settings"),
        checker=fields.text("checker", checker),
    )


def _read_check(fields: Fields) -> Check:
    fields.allow_only("name", "title", "points")
    return Check(fields.text("name"), fields.text("title"), fields.number("points"))


def _require_unique(fields: Fields, names: Iterable[str]) -> None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise LabError(f'{fields.place}: the name "{name}" is used twice')
        seen.add(name)
