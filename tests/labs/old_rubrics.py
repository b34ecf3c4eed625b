"""A lab that a teacher wrote for release 1.0 can still be set and graded."""

import json
import subprocess
import sys

from support import CACHE, SOURCE, expect, expect_contains, expect_equal, run_tests, tests_in

from labs.grader.kit import write_files
from labs.grader.rubric import load_lab
from labs.teacher.answers import answer_files

OWN_TEST = b"""#include "tests/support/harness.h"
int twice(int number);
TEST(own, doubles) { CHECK_EQUAL(twice(21), 42); }
"""
OWN_POLICY_TEST = b"""#include "tests/course/policy_rig.h"
#include "tests/support/harness.h"
TEST(own, has_a_name) { CHECK_TEXT(mb_policy_plugin.name, "lru"); }
"""


def exercise(name, settings, checks, **more):
    listed = [{"name": check, "title": check, "points": 1} for check in checks]
    return {"name": name, "title": name, "settings": settings, "checks": listed, **more}


RUBRIC = {
    "title": "A teacher's own",
    "checker": "labs.common.suite:SuiteChecker",
    "files": ["twice.c", "lru.c", "buffer_manager.c"],
    "kit": [
        "@labs/common/kit.txt",
        "include/minibase/buffer.h",
        "include/minibase/storage.h",
        "labs/buffer/*.[ch]",
        "labs/own/*.c",
    ],
    "generated": ["labs/recorded_test.c"],
    "exercises": [
        exercise("twice", {"file": "twice.c", "sources": ["labs/own/test.c"]}, ["own.doubles"]),
        exercise(
            "lru",
            {"file": "lru.c", "policies": ["lru"], "sources": ["labs/own/policy_test.c"]},
            ["lru.a_hit_saves_a_page", "recorded.lru_held_pins", "own.has_a_name"],
            valgrind_points=1,
        ),
        exercise(
            "pool",
            {"file": "buffer_manager.c", "sources": ["labs/buffer/*.c", "storage/**/*.c"]},
            ["events.pins_and_unpins"],
        ),
    ],
}


def python(directory, *arguments, cwd):
    command = [sys.executable, "-B", "-m", *arguments]
    outcome = subprocess.run(command, cwd=directory / cwd, capture_output=True, text=True)
    expect(outcome.returncode == 0, outcome.stderr)
    return outcome.stdout


def test_the_tarball_of_an_old_rubric_runs_own_tests_and_ours(directory):
    answer = answer_files(load_lab("buffer"))
    answer = {name: answer[name] for name in ("lru.c", "buffer_manager.c")}
    answer["twice.c"] = b"int twice(int number) { return 2 * number; }\n"
    files = {f"labs/own/answer/{name}": data for name, data in answer.items()}
    files["labs/own/rubric.json"] = json.dumps(RUBRIC).encode()
    files["labs/own/handout.md"] = b""
    files["labs/own/test.c"], files["labs/own/policy_test.c"] = OWN_TEST, OWN_POLICY_TEST
    for folder in "base", "include", "labs", "policy", "tests/course", "tests/support":
        for path in (SOURCE / folder).rglob("*"):
            if path.suffix in (".c", ".h", ".py", ".txt", ".mk", ".json", ".Dockerfile"):
                files[path.relative_to(SOURCE).as_posix()] = path.read_bytes()
    write_files(files, directory / "tree")
    python(directory, "labs.teacher", "tarball", "own", cwd="tree")
    subprocess.run(["tar", "-xf", "tree/lab-own.tar.gz"], cwd=directory, check=True)

    grade = ["labs.grader", "own", "..", "--cache", CACHE]
    write_files(answer, directory / "lab-own")
    expect_equal(python(directory, *grade, cwd="lab-own/kit").split("\n")[-2], "Total: 6 / 6")
    write_files({"twice.c": answer["twice.c"].replace(b"2 *", b"2 +")}, directory / "lab-own")
    report = python(directory, *grade, "--exercise", "twice", cwd="lab-own/kit")
    expect_contains(report, "twice(21)")
    expect_contains(report, "Total: 0 / 1")


run_tests(tests_in(globals()))
