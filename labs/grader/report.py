"""Shows results: as text for a terminal, and as Gradescope's results.json."""

from __future__ import annotations

import json
import textwrap
from dataclasses import replace
from pathlib import Path

from labs.grader.grading import ExerciseResult, Verdict
from labs.grader.text import printable

NOT_A_SANDBOX = "The grader is not a sandbox: the submission runs with your rights."
HIDDEN_RUNS = "A check earns its points only if it also passes the teacher's hidden runs."


def format_exercise(graded: ExerciseResult) -> str:
    exercise = graded.exercise
    lines = []
    if graded.results:
        lines.append(f"{exercise.title}: {graded.score:g} / {graded.points:g}")
    if graded.obstacle:
        lines.append(_indent(graded.obstacle, 2))
    else:
        for result in graded.results:
            points = f"{result.score:g}/{result.check.points:g}"
            lines.append(f"  {result.verdict.value:<7} {points:>9}  {result.check.title}")
            if result.message:
                lines.append(_indent(result.message, 6))
    if graded.remarks:
        lines += ["", _indent(graded.remarks, 2)]
    if exercise.manual_points > 0:
        lines.append(_manual_note(graded))
    return printable("\n".join(lines))


def format_total(graded: list[ExerciseResult]) -> str:
    points = sum(each.points for each in graded)
    manual = sum(each.exercise.manual_points for each in graded)
    rest = f" (and up to {manual:g} from the teacher)" if manual > 0 else ""
    return f"Total: {_total_score(graded):g} / {points:g}{rest}"


def write_gradescope(
    path: Path, graded: list[ExerciseResult], notes: list[str], seconds: float
) -> None:
    """By https://gradescope-autograders.readthedocs.io/en/latest/specs/. Every format is "text", so
    that nothing a student prints is read as markup. The teacher's points are no part of it."""
    manual_notes = [_manual_note(each) for each in graded if each.exercise.manual_points > 0]
    public = [replace(each, results=each.public or each.results) for each in graded]
    has_hidden_runs = any(each.public for each in graded)
    total = format_total(public) + ", before the hidden runs" * has_hidden_runs
    tests: list[dict[str, object]] = []
    for number, (final, shown) in enumerate(zip(graded, public), 1):
        if final.public:
            tests += map(_as_preview, _gradescope_tests(shown, number))
            tests += map(_as_hidden, _gradescope_tests(final, number))
        else:
            tests += _gradescope_tests(final, number)
    document = {
        "score": _total_score(graded),
        "execution_time": round(seconds),
        "output": printable("\n".join([*notes, *manual_notes, total])),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "tests": tests,
    }
    if has_hidden_runs:
        document["stdout_visibility"] = "hidden"
    path.write_text(json.dumps(document, indent=2) + "\n", encoding="utf-8")


def _as_preview(test: dict[str, object]) -> dict[str, object]:
    """The public runs of a check are shown at once. Its points count in the hidden test alone."""
    name = f"{test['name']} (public runs: {test.pop('score'):g}/{test.pop('max_score'):g})"
    return test | {"name": name, "visibility": "visible"}


def _as_hidden(test: dict[str, object]) -> dict[str, object]:
    return test | {"number": f"{test['number']}.1", "visibility": "after_published"}


def _gradescope_tests(graded: ExerciseResult, number: int) -> list[dict[str, object]]:
    tests: list[dict[str, object]] = []
    remarks = graded.remarks
    for index, result in enumerate(graded.results, 1):
        output = graded.obstacle or result.message
        if result.verdict is Verdict.FAILED and remarks:
            output, remarks = f"{output}\n\n{remarks}", ""
        tests.append(
            {
                "name": f"{graded.exercise.title}: {result.check.title}",
                "number": f"{number}.{index}",
                "score": result.score,
                "max_score": result.check.points,
                "status": "passed" if result.verdict is Verdict.PASSED else "failed",
                "output": printable(output),
                "tags": [graded.exercise.name],
            }
        )
    return tests


def _total_score(graded: list[ExerciseResult]) -> float:
    return round(sum(each.score for each in graded), 2)


def _manual_note(graded: ExerciseResult) -> str:
    return f"{graded.exercise.title}: up to {graded.exercise.manual_points:g} from the teacher"


def _indent(text: str, columns: int) -> str:
    return textwrap.indent(text, " " * columns)
