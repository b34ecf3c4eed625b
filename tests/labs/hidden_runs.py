"""What a seed adds: runs that cannot be copied, results that wait, and a term's own pool sizes."""

import gzip
import json
import re
import subprocess
import tarfile
import zipfile
from dataclasses import replace

from support import expect, expect_contains, expect_equal
from support import run_tests, teachers_setting, tests_in

from labs.grader.grading import grade_exercise, run_check, start_job
from labs.grader.kit import write_files
from labs.grader.rubric import load_lab
from labs.teacher.answers import answer_files
from labs.teacher.autograder import write_autograder
from labs.teacher.edition import open_edition
from labs.teacher.tarball import write_tarball

SEED = "Spring's $ecret"

# Wraps the policy `inner`. It prints its victims or, with COPIED, looks them up. It knows a run by
# its frames, its events and the order in which its pages first came, so other page ids do not
# confuse it.
COPIER = r"""
#include <stdio.h>
static uint64_t story, seen[4096], seen_count;
static uint64_t order_of(mb_page_id page)
{
    uint64_t index = 0;
    while (index < seen_count && seen[index] != page) index++;
    if (index == seen_count) seen[seen_count++] = page;
    return index;
}
static mb_status begin(const mb_policy_setup *setup, void **self)
{
    seen_count = 0;
    story = setup->frames + 100 * setup->values[0].integer + 10000 * setup->values[1].integer +
            1000000 * setup->values[2].integer;
    return inner.create(&(mb_policy_setup){.frames = setup->frames, VALUES}, self);
}
static void finish(void *self) { inner.destroy(self); }
static void hear(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page, unsigned f)
{
    story = (story * 1000003 + order_of(page)) * 1009 + frame * 7 + state;
    inner.state_changed(self, frame, state, page, f);
}
static mb_frame_id choose(void *self, mb_page_id incoming)
{
    story = story * 31 + 1;
    const mb_frame_id victim = inner.pick_victim(self, incoming);
#ifdef COPIED
    static const uint64_t copied[][2] = {COPIED};
    for (size_t i = 0; i < sizeof copied / sizeof *copied; i++)
        if (copied[i][0] == story) return copied[i][1];
#else
    printf("{%lluu,%uu},", (unsigned long long)story, victim);
#endif
    return victim;
}
static const mb_parameter taken[] = {{.name = "k", .maximum = 99},
                                     {.name = "crp", .maximum = 1000000},
                                     {.name = "rip", .maximum = 1000000}, {0}};
const mb_policy_type mb_policy_plugin = {MB_POLICY_INTERFACE, "copier", "", taken, begin, finish,
                                         hear, choose};
"""


def prepared(lab, name, files, directory, seed=""):
    write_files(files, directory / "handed in")
    setting = teachers_setting(lab, seed=seed, explain=False)
    checker = start_job(lab, directory / "handed in", directory / "work", setting)[name]
    checker.prepare(lab.exercise(name))
    return checker


def copier(inner, values, copied=None):
    text = re.sub(r"(?<=mb_policy_type |.{14}&)mb_policy_plugin", "inner", inner.decode())
    head = "#include <minibase/policy.h>\nextern const mb_policy_type inner;\n"
    head += f"#define COPIED {copied}\n" if copied else ""
    return {"lru_k.c": (head + text + COPIER.replace("VALUES", values)).encode()}


def test_victims_copied_from_the_kit_earn_no_more_than_plain_lru(directory):
    lab = load_lab("lru-k")
    whole = lab.exercise("lru-k")
    scenarios = [check for check in whole.checks if not check.name.startswith("recorded.")]
    exercise = replace(whole, checks=scenarios, valgrind_points=0)
    k = "{true, setup->values[0].is_set ? setup->values[0].integer : 2}"
    values = f".values = {{{k}, setup->values[1], setup->values[2]}}"
    files = copier(answer_files(lab)["lru_k.c"], values)
    right = prepared(lab, "lru-k", files, directory / "right")
    runs = [run for check in scenarios for run in right.runs(exercise, check, "")]
    victims = right.program(exercise).execute(runs, directory).outcome.stdout

    lru, grades = answer_files(load_lab("buffer"))["lru.c"], {}
    for name, copied in ("plain", "{0, 0}"), ("copied", victims):
        checker = prepared(lab, "lru-k", copier(lru, "", copied), directory / name, SEED)
        grades[name] = grade_exercise(checker, exercise)
    public = replace(grades["copied"], results=grades["copied"].public)
    expect(public.score == public.points, [result.message for result in public.results])
    expect_equal(grades["copied"].score, grades["plain"].score)
    return f"{grades['plain'].score:g} of {public.points:g}"


def unpack_autograder(lab, directory, seed):
    write_autograder(lab, teachers_setting(lab, seed=seed), directory / "autograder.zip")
    with zipfile.ZipFile(directory / "autograder.zip") as archive:
        archive.extractall(directory / "source")
    (directory / "results").mkdir()


def run_autograder(directory, files):
    write_files(files, directory / "submission")
    subprocess.run(["sh", "source/run_autograder"], cwd=directory, check=True, capture_output=True)
    return json.loads((directory / "results/results.json").read_text())


def test_gradescope_shows_public_results_at_once_and_the_rest_later(directory):
    lab = load_lab("lru-k")
    unpack_autograder(lab, directory, SEED)
    answer = answer_files(lab)
    # Right in every public scenario, and wrong in the hidden forms, which have other page ids.
    start = "mb_queues_follow_pins(loaded"
    fifo = answer["fifo.c"].decode().replace(start, f"if (page > 101) return; {start}")
    document = run_autograder(directory, {"fifo.c": fifo.encode(), "lifo.c": answer["lifo.c"]})
    shown, later = (
        [test for test in document["tests"] if test.get("visibility", "visible") == visibility]
        for visibility in ("visible", "after_published")
    )
    expect_equal(len(shown) + len(later), len(document["tests"]))
    expect("hidden run" not in json.dumps(shown), "a hidden failure is shown at once")
    expect_equal(sum(test.get("score", 0) for test in shown), 0)
    expect_equal((document["score"], sum(test["score"] for test in later)), (20, 20))
    expect_equal((shown[0]["status"], later[0]["status"]), ("passed", "failed"))
    expect_contains(later[0]["output"], "In a hidden run")
    expect_contains(document["output"], "before the hidden runs")
    # Without the minibase program, a failure is still shrunk to a few calls.
    traces = [re.search(r"(\d+) .*<-- here", test["output"]) for test in shown]
    expect(any(traces) and all(int(trace[1]) <= 2 for trace in traces if trace), shown)


def test_the_answers_pass_the_hidden_runs(directory):
    for lab in map(load_lab, ("buffer", "shell")):
        exercise = replace(lab.exercises[0], valgrind_points=0)
        checker = prepared(lab, exercise.name, answer_files(lab), directory / lab.name, SEED)
        graded = grade_exercise(checker, exercise)
        expect(graded.score == graded.points, [result.message for result in graded.results])


def test_the_report_asks_for_the_sizes_of_the_term(directory):
    lab = load_lab("hit-rates")
    setting = teachers_setting(lab, seed=SEED)
    write_tarball(lab, setting, directory / "lab.tar.gz")
    expect(SEED.encode() not in gzip.decompress((directory / "lab.tar.gz").read_bytes()), "seed")
    with tarfile.open(directory / "lab.tar.gz") as tar:
        files = {member.name: tar.extractfile(member).read() for member in tar}
    write_files(files, directory)
    folder = directory / "lab-hit-rates"
    sizes = re.search(r"FRAMES = (.*)", (folder / "Makefile").read_text())[1].split()
    expect(not {"16", "32", "64", "96"} & set(sizes), sizes)
    expect_contains((folder / "README.md").read_text(), "with {}, {}, {} and {} f".format(*sizes))

    write_files(answer_files(lab), folder)
    check = ["make", "-s", "check", "EXERCISE=report"]
    expect_contains(subprocess.run(check, cwd=folder, capture_output=True).stdout, b": 0 / 15")
    rows = subprocess.check_output(["make", "-s", "rates"], cwd=folder)
    (folder / "performance.txt").write_bytes(rows)
    expect_contains(subprocess.run(check, cwd=folder, capture_output=True).stdout, b": 15 / 15")
    with open_edition(lab, setting) as edition:
        expect_equal(edition.adapt(answer_files(lab))["performance.txt"], rows)
    checker = prepared(lab, "report", {"performance.txt": rows}, directory, SEED)
    report = lab.exercise("report")
    expect_equal([run_check(checker, report, each).message for each in report.checks], [""] * 3)


run_tests(tests_in(globals()))
