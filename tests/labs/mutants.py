"""Every mechanical mutant of an answer loses points, or mutants.json says why it is right.

MUTANTS=N in the environment tries a sample of N, which SEED chooses. Arguments choose mutants by a
part of their name, such as "buffer: clock.c"."""

import os
from functools import partial

from support import Skip, expect, run_tests, teachers_setting

from labs.grader.dice import Dice
from labs.grader.errors import Failure
from labs.grader.rubric import lab_names, load_lab
from labs.teacher.answers import answer_files
from labs.teacher.proof import first_loss, load_mutants


def check_mutant(lab, listed, mutant, directory):
    files = answer_files(lab) | {listed.file: mutant.text.encode()}
    try:
        lost = first_loss(lab, files, listed.file, teachers_setting(lab, explain=False))
    except Failure as failure:
        raise Skip("it does not compile") from failure
    if mutant.name in listed.reasons:
        expect(lost is None, f"it is listed as equivalent, but: {lost and lost.message}")
        return f"equivalent: {listed.reasons[mutant.name]}"
    expect(lost is not None, "it loses no points")
    return f"loses {lost.check.points:g} in {lost.check.name}"


def check_list(listed, directory):
    unknown = set(listed.reasons) - {mutant.name for mutant in listed.mutants}
    expect(listed.mutants and not unknown, f"mutants.json is out of date: {sorted(unknown)}")


def main():
    tests, lists = {}, {}
    for lab in map(load_lab, lab_names()):
        for listed in load_mutants(lab):
            lists[f"{lab.name}: {listed.file}: the list is current"] = partial(check_list, listed)
            for mutant in listed.mutants:
                name = f"{lab.name}: {listed.file}: {mutant.name}"
                tests[name] = partial(check_mutant, lab, listed, mutant)
    if count := os.environ.get("MUTANTS"):
        sample = Dice(os.environ.get("SEED", "")).shuffled(list(tests))[: int(count)]
        tests = {name: test for name, test in tests.items() if name in sample}
    run_tests(lists | tests, workers=os.cpu_count())


main()
